"""A large part, kept as it is in the zip file: it takes little memory, and is saved without being packed again."""

import struct
import zipfile
import zlib
from collections.abc import Iterator

from xlsolver.xlsx.markup import Damaged

GARBLED = "it is cut short or garbled"

_LENGTHS_IN_HEADER = struct.Struct("<26xHH")
_PIECE_BYTES = 1 << 20
_FED_BYTES = 1 << 16


class Zipped:
    def __init__(self, file: bytes, entry: zipfile.ZipInfo) -> None:
        """The entry is a deflated one."""
        start = entry.header_offset + _LENGTHS_IN_HEADER.size
        start += sum(_LENGTHS_IN_HEADER.unpack_from(file, entry.header_offset))
        self._packed = memoryview(file)[start : start + entry.compress_size]
        self._size, self._checksum = entry.file_size, entry.CRC
        self._is_proven = False

    def pieces(self) -> Iterator[bytes]:
        """The content, a megabyte at most at a time, and never more in all than the file declared."""
        inflater, size, checksum = zlib.decompressobj(-zlib.MAX_WBITS), 0, 0
        for start in range(0, len(self._packed), _FED_BYTES):
            fed: bytes | memoryview = self._packed[start : start + _FED_BYTES]
            try:
                while piece := inflater.decompress(fed, _PIECE_BYTES):
                    fed, size, checksum = inflater.unconsumed_tail, size + len(piece), zlib.crc32(piece, checksum)
                    if size > self._size:
                        raise Damaged(GARBLED)
                    yield piece
            except zlib.error:
                raise Damaged(GARBLED) from None
        if (size, checksum) != (self._size, self._checksum):
            raise Damaged(GARBLED)
        self._is_proven = True

    def __bytes__(self) -> bytes:
        return b"".join(self.pieces())

    def copy_into(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> None:
        """zipfile cannot take packed data, so it stores them as they are, and is then told what they hold."""
        assert archive.fp is not None
        for _ in () if self._is_proven else self.pieces():
            pass
        archive.writestr(entry, self._packed, zipfile.ZIP_STORED)
        entry.compress_type, entry.file_size, entry.CRC = zipfile.ZIP_DEFLATED, self._size, self._checksum
        end = archive.fp.tell()
        archive.fp.seek(entry.header_offset)
        archive.fp.write(entry.FileHeader())
        archive.fp.seek(end)


Part = bytes | Zipped
