"""Writes a workbook's sheets as lines of JSON. Run by `documents` as a process of its own.

A damaged or hostile workbook can make calamine abort or ask for gigabytes, and neither may
reach the server. A line is [row number, cells], where a number cell is [text, format is known].
"""

import json
import sys
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from zipfile import ZipFile, is_zipfile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from imports.readers import limits
from imports.readers.containers.sheet_marks import Marks, TooLarge, ods_marks, xlsx_marks
from imports.readers.containers.xml_walk import BadXml
from leafkit.scratch import is_disk_full

_HALF_SECOND = timedelta(milliseconds=500)
_DAY_ONE = datetime.combine(date(1900, 1, 1), time())


def _clock_text(since_midnight: timedelta) -> str:
    minutes, seconds = divmod((since_midnight + _HALF_SECOND) // timedelta(seconds=1), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _cell(value: object, mark: str, formats_known: bool) -> object:
    if mark.startswith("#"):
        return mark
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A spreadsheet keeps 15 digits; the rest is the noise of binary fractions.
        text = f"{value:.15g}"
        if mark == "%":
            text = f"{Decimal(text).scaleb(2):f}%"
        elif mark and text.isdigit():
            return text.zfill(len(mark))
        return [text, formats_known]
    if isinstance(value, time):
        value = datetime.combine(_DAY_ONE, value) - _DAY_ONE
    if isinstance(value, timedelta):
        return _clock_text(value)
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        if moment <= _DAY_ONE and moment.time() == time():
            return "24:00"  # a whole day, in a cell that shows a time
        return (moment + _HALF_SECOND).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


def _marks(path: Path) -> Marks | None:
    with path.open("rb") as file:
        if file.read(2) != b"PK" or not is_zipfile(file):
            return None
    with ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return xlsx_marks(archive)
        return ods_marks(archive) if "content.xml" in archive.namelist() else None


def write_sheets(path: Path, folder: Path) -> list[tuple[str, bool]]:
    """The name of each sheet, and whether it is visible. Sheet n is written to the file `n`."""
    marks = _marks(path)
    sheets: list[tuple[str, bool]] = []
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > limits.SHEET_CELLS:
            raise TooLarge
        of_sheet = (marks or {}).get(about.name, {})
        rows = sheet.to_python(skip_empty_area=False)
        for row, column in of_sheet:
            rows.extend([] for _ in range(len(rows), row + 1))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
        with (folder / str(len(sheets))).open("w", encoding="ascii") as lines:
            for row, values in enumerate(rows):
                cells = [
                    _cell(value, of_sheet.get((row, column), ""), marks is not None)
                    for column, value in enumerate(values)
                ]
                print(json.dumps([row + 1, cells]), file=lines)
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible))
    return sheets


def main() -> None:
    limits.hold_memory("RLIMIT_AS", limits.WORKBOOK_MEMORY)
    answer: dict[str, object]
    try:
        answer = {"sheets": write_sheets(Path(sys.argv[1]), Path(sys.argv[2]))}
    except TooLarge:
        answer = {"refusal": f"has a sheet that spans more than {limits.SHEET_CELLS:,} cells"}
    except PasswordError:
        answer = {"refusal": "is locked with a password; save it without one"}
    except BadXml as error:
        answer = {"refusal": f"is a workbook that cannot be read: {error}"}
    except OSError as error:
        if not is_disk_full(error):
            raise
        answer = {"errno": error.errno}
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
