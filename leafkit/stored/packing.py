"""Stored bytes are Zstandard frames, each with its size and a checksum."""

from threading import local

from zstandard import ZstdCompressionParameters, ZstdCompressor, ZstdDecompressor


class _Codecs(local):
    """Making one takes longer than packing a result's trace, and threads may not share it."""

    def __init__(self) -> None:
        self.compressor = ZstdCompressor(level=1, write_checksum=True)
        # A table's rows repeat those just above them, so a short memory is quicker and no larger.
        near = ZstdCompressionParameters.from_level(1, hash_log=8, write_checksum=True)
        self.file_compressor = ZstdCompressor(compression_params=near)
        self.decompressor = ZstdDecompressor()


_codecs = _Codecs()


def pack(data: bytes) -> bytes:
    return _codecs.compressor.compress(data)


def pack_file(piece: bytes) -> bytes:
    return _codecs.file_compressor.compress(piece)


def unpack(frame: bytes) -> bytes:
    return _codecs.decompressor.decompress(frame)
