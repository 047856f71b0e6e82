"""A workbook that keeps little in memory, and fails cleanly. It is slow to import."""

from contextlib import ExitStack, suppress
from io import BytesIO
from typing import IO

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from leafkit.scratch import scratch_folder


class Workbook(xlsxwriter.Workbook):
    """For a `with` block. A full disk raises OSError, and no temporary file is left."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._scratch = ExitStack()
        # The library leaves a zip that it could not write open, to fail again as Python exits.
        self._stream, self._packed = stream, BytesIO()
        folder = self._scratch.enter_context(scratch_folder())
        super().__init__(self._packed, {"constant_memory": True, "tmpdir": folder})

    def __exit__(self, kind: type[BaseException] | None, *error: object) -> None:
        with self._scratch:
            try:
                if kind is None:
                    self.close()
                    self._stream.write(self._packed.getvalue())
            except FileCreateError as failure:
                raise failure.args[0] from None
            finally:
                for sheet in self.worksheets():
                    with suppress(OSError):
                        sheet.row_data_fh.close()
