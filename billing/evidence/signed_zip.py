"""A zip whose every file is under one signature.

signed.txt is a signed note that lists each file's SHA-256. manifest.sha256 lists them again, with
signed.txt, for `sha256sum -c`.
"""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Self
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from imports.readers import limits
from leafkit import notes
from leafkit.errors import Code, Refused
from leafkit.notes import PublicKey, Signer
from leafkit.sheets import csv_text

MANIFEST = "manifest.sha256"
SIGNED = "signed.txt"
# Its second line is no number, so the text can never pass for a checkpoint.
_TITLE = "leafledger signed files 1\n"
# Of one file that is held in memory, and of the one that is read before anything is trusted.
LARGEST_READ = 512 * limits.MEGABYTE
_LARGEST_SIGNED = 64 * limits.MEGABYTE
MOST_FILES = 500_000


def _listing(hashes: Mapping[str, str]) -> str:
    return "".join(f"{sha256}  {name}\n" for name, sha256 in sorted(hashes.items()))


class SignedZip:
    def __init__(self, stream: IO[bytes]) -> None:
        self._archive = ZipFile(stream, "w", ZIP_DEFLATED)
        self._hashes: dict[str, str] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._archive.close()

    def add(self, name: str, data: bytes) -> None:
        if len(self._hashes) >= MOST_FILES or len(data) > LARGEST_READ:
            raise Refused(
                "That is more than one signed file can hold. Ask for fewer results.",
                code=Code.TOO_LARGE,
            )
        self._archive.writestr(name, data)
        self._hashes[name] = hashlib.sha256(data).hexdigest()

    def add_table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        self.add(name, b"".join(map(str.encode, csv_text(header, rows))))

    def sign(self, signer: Signer) -> str:
        """Nothing may be added after it. Gives the manifest's SHA-256."""
        self.add(SIGNED, signer.sign(_TITLE + _listing(self._hashes)).encode())
        self.add(MANIFEST, _listing(self._hashes).encode())
        return self._hashes[MANIFEST]


class OpenedZip:
    """Opens only if one of the keys signed exactly these files. Nothing goes to disk."""

    def __init__(self, file: IO[bytes], keys: Sequence[PublicKey]) -> None:
        try:
            self._archive = ZipFile(file)
        except BadZipFile:
            raise Refused("It is not a zip file, or is cut short.") from None
        members = [
            member for member in self._archive.infolist() if member.file_size or not member.is_dir()
        ]
        _refuse_excess(members)
        self._members = {member.filename: member for member in members}
        if len(self._members) < len(members):
            raise Refused("It holds two files of one name.")
        if SIGNED not in self._members:
            raise Refused(f"It has no {SIGNED}, so it is not a signed proof or pack.")
        note = self.read(SIGNED, _LARGEST_SIGNED).decode()
        text = notes.opened(note, keys)
        if len(notes.split(note)[1]) > 1 or not text.startswith(_TITLE):
            raise Refused(f"{SIGNED} is not a list of files with one signature.")
        hashes = {line[66:]: line[:64] for line in text.splitlines()[1:]}
        hashes[SIGNED] = hashlib.sha256(note.encode()).hexdigest()
        hashes[MANIFEST] = hashlib.sha256(_listing(hashes).encode()).hexdigest()
        for name in sorted(hashes.keys() | self._members.keys(), key=lambda name: name == MANIFEST):
            self._check(name, hashes.get(name))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._archive.close()

    def read(self, name: str, most: int = LARGEST_READ) -> bytes:
        if name not in self._members:
            raise Refused(f"{name} is missing.")
        if (size := self._members[name].file_size) > most:
            raise Refused(f"{name} is over {limits.size_text(most)}.")
        with self._archive.open(self._members[name]) as member:
            return member.read(size)

    def _check(self, name: str, signed: str | None) -> None:
        if not signed or name not in self._members:
            raise Refused(f"{name} was {'removed' if signed else 'added'} after it was signed.")
        with self._archive.open(self._members[name]) as member:
            digest = hashlib.file_digest(member, "sha256")  # type: ignore[call-overload]
        if digest.hexdigest() != signed:
            raise Refused(f"{name} was changed after it was signed.")


def _refuse_excess(members: list[ZipInfo]) -> None:
    unpacked = sum(member.file_size for member in members)
    packed = sum(member.compress_size for member in members)
    allowed = max(limits.FREELY_UNPACKED_BYTES, packed * limits.PACKING_RATIO)
    if len(members) > MOST_FILES + 2 or unpacked > min(allowed, limits.UNPACKED_BYTES):
        raise Refused("It has too many files, or would unpack to too much.")
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        raise Refused("It is packed by another method than deflate.")
