"""The sheets of a workbook (.xlsx, .xls, .ods), as grids."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from imports.readers import limits
from imports.readers.cells.column_cells import tidy
from imports.readers.cells.numerals import BareSheetNumber, SheetNumber
from imports.readers.containers.grid import Grid, Record
from imports.readers.report import refuse
from leafkit.scratch import scratch_folder


def is_workbook(start: bytes) -> bool:
    """For a document that `archives` has handed on, so that a zip can only be a workbook."""
    return start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _records(path: Path) -> Iterator[Record]:
    with path.open(encoding="ascii") as lines:
        for number, values in map(json.loads, lines):
            cells = [
                tidy(value)
                if isinstance(value, str)
                else (SheetNumber if value[1] else BareSheetNumber)(value[0])
                for value in values
            ]
            if any(cells):
                yield number, cells


def sheet_grids(path: Path, name: str) -> Iterator[tuple[str, bool, Grid]]:
    """Each sheet's name, whether it is visible, and its grid."""
    if path.stat().st_size > limits.WORKBOOK_BYTES:
        refuse(name, f"is a workbook over the limit of {limits.size_text(limits.WORKBOOK_BYTES)}")
    search_path = os.pathsep.join([str(Path(__file__).parents[3]), *filter(None, sys.path)])
    with scratch_folder() as folder:
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-m", f"{__package__}.sheet_worker", str(path), folder],
                env=os.environ | {"PYTHONPATH": search_path},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=limits.WORKBOOK_SECONDS,
            )
        except subprocess.TimeoutExpired:
            refuse(name, f"is a workbook that takes over {limits.WORKBOOK_SECONDS} s to open")
        if done.returncode:
            refuse(name, "is a workbook that is damaged or too large to open; save it as CSV")
        answer = json.loads(done.stdout)
        if "errno" in answer:
            raise OSError(answer["errno"], os.strerror(answer["errno"]))
        if "refusal" in answer:
            refuse(name, answer["refusal"])
        for number, (title, visible) in enumerate(answer["sheets"]):
            yield title, visible, Grid("spreadsheet", partial(_records, Path(folder, str(number))))
