"""Stored bytes are Zstandard frames, each with its size and a checksum."""

from threading import local

from zstandard import ZstdCompressor, ZstdDecompressor


class _Codecs(local):
    """Making one takes longer than packing a result's trace, and threads may not share it."""

    def __init__(self) -> None:
        self.compressor = ZstdCompressor(level=1, write_checksum=True)
        self.decompressor = ZstdDecompressor()


_codecs = _Codecs()


def pack(data: bytes) -> bytes:
    return _codecs.compressor.compress(data)


def unpack(frame: bytes) -> bytes:
    return _codecs.decompressor.decompress(frame)
