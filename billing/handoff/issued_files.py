"""Which issued file this is, and which checkpoint goes with it.

A file is told by its contents, since a database that went back may not know it.
"""

import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from codecs import BOM_UTF8
from datetime import datetime
from enum import StrEnum
from io import BytesIO
from typing import Any

import orjson

from audit import canonical, ledger
from billing.handoff import settlement
from billing.issued import bill_file_format
from billing.models import BillFile, IssuedSettlement, IssuedStatement, Letter
from leafkit.errors import Code, Refused

LARGEST_FILE = 256 * 2**20
# The ending of the checkpoint that lies beside such a file.
CHECKPOINT = ".checkpoint"
_DAY = r"[A-Z][a-z]+ \d+, \d{4}"
_OPENING = re.compile(
    rf"{_DAY} Letter (?P<number>\d+) (?P<customer>.*) Account (?P<account>.+?) "
    r"We have corrected your billing This letter is about your electric service for "
    rf"(?P<days>{_DAY}[^.]*)\."
)


class IssuedKind(StrEnum):
    BILL_FILE = "bill file"
    # One that is not issued yet looks the same.
    SETTLEMENT = "settlement"
    LETTER = "letter"
    STATEMENT = "statement"


def pdf_mark(kind: IssuedKind, particulars: dict[str, Any]) -> str:
    """For a letter's or statement's keywords, by which a site that has lost it takes it back."""
    encoded = urlsafe_b64encode(canonical.to_json(particulars).encode()).decode()
    return f"leafledger-{kind}:{encoded}"


def particulars_of(kind: IssuedKind, pdf: bytes) -> dict[str, Any]:
    mark = _mark_in(kind, pdf)
    return orjson.loads(urlsafe_b64decode(mark)) if mark else _printed_particulars(pdf)


def _mark_in(kind: IssuedKind, pdf: bytes) -> bytes:
    match = re.search(rf"/Keywords \(leafledger-{kind}:([A-Za-z0-9_=-]+)\)".encode(), pdf)
    return match[1] if match else b""


def kind_of(data: bytes) -> IssuedKind | None:
    start = data[:200].removeprefix(BOM_UTF8).replace(b'"', b"")
    headers = {
        IssuedKind.BILL_FILE: bill_file_format.COLUMNS,
        IssuedKind.SETTLEMENT: settlement.COLUMNS,
    }
    for kind, columns in headers.items():
        if start.startswith(",".join(columns[:4]).encode()):
            return kind
    if not start.startswith(b"%PDF"):
        return None
    if _mark_in(IssuedKind.STATEMENT, data):
        return IssuedKind.STATEMENT
    is_letter = _mark_in(IssuedKind.LETTER, data) or _printed_particulars(data)
    return IssuedKind.LETTER if is_letter else None


def is_kept(sha256: str) -> bool:
    models = (BillFile, IssuedSettlement, IssuedStatement, Letter)
    return any(model.objects.filter(file_id=sha256).exists() for model in models)


def _printed_particulars(pdf: bytes) -> dict[str, Any]:
    """Opens format 2: its letters have no mark, so the opening is read. Empty for another PDF."""
    if b"/Creator (Leafledger)" not in pdf:
        return {}
    from pypdf import PdfReader  # slow to import
    from pypdf.errors import PyPdfError

    try:
        reader = PdfReader(BytesIO(pdf))
        text = " ".join(" ".join(page.extract_text() for page in reader.pages[:3]).split())
    except PyPdfError:
        return {}
    if not (opening := _OPENING.search(text)):
        return {}
    named = re.findall(_DAY, opening["days"])
    days = [datetime.strptime(day, "%B %d, %Y").date() for day in named]  # noqa: DTZ007
    return opening.groupdict() | {
        "first_day": str(min(days)),
        "last_day": str(max(days)),
        "has_working": "The detailed calculation is at the end of this letter." in text,
    }


def issuing_event(
    batch: int | None = None, settlement: str | None = None, event: int | None = None
) -> int | None:
    """The event with which its checkpoint ends, or None where nothing is named."""
    if batch is not None:
        if not (bill_file := BillFile.objects.filter(id=batch).first()):
            raise Refused(f"There is no bill file {batch}.", code=Code.NOT_FOUND)
        return bill_file.event_id
    if settlement:
        if not (issued := IssuedSettlement.objects.filter(month=settlement).first()):
            raise Refused(f"No NYPA report has been issued for {settlement}.", code=Code.NOT_FOUND)
        return issued.event_id
    if event is not None and not 0 < event <= ledger.head_seq():
        raise Refused(f"There is no event {event}.", code=Code.NOT_FOUND)
    return event
