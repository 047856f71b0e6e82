"""What calamine does not tell of a cell: an error, a percent sign, or zeros that pad it.

Each changes what the cell means, so the XML of .xlsx and .ods files is searched for them.
"""

import posixpath
import re
from collections import defaultdict
from zipfile import ZipFile

from imports.readers import limits
from imports.readers.containers.xml_walk import walk_xml

# By sheet, then by row and column from 0: "%", "000000", or an error such as "#REF!".
Marks = dict[str, dict[tuple[int, int], str]]
NOT_CALCULATED = "#NOT CALCULATED"
_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}
_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]+)")


class TooLarge(Exception):
    """A sheet spans more cells than the limit."""


def _local(attributes: dict[str, str]) -> dict[str, str]:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def _elements(archive: ZipFile, part: str, *tails: str) -> dict[str, list[dict[str, str]]]:
    """The attributes of the elements whose path ends as each "parent/name" does."""
    found: dict[str, list[dict[str, str]]] = {tail: [] for tail in tails}

    def start(path: list[str], attributes: dict[str, str], _line: int) -> None:
        if (tail := "/".join(path[-2:])) in found:
            found[tail].append(_local(attributes))

    if part in archive.namelist():
        with archive.open(part) as file:
            walk_xml(file, start, lambda *_: None)
    return found


def _style_marks(archive: ZipFile) -> dict[str, str]:
    styles = _elements(archive, "xl/styles.xml", "numFmts/numFmt", "cellXfs/xf")
    custom = {each["numFmtId"]: each["formatCode"] for each in styles["numFmts/numFmt"]}
    marks = {}
    for number, style in enumerate(styles["cellXfs/xf"]):
        code = (_BUILT_IN_PERCENT | custom).get(style.get("numFmtId", ""), "")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):
            marks[str(number)] = "%"
        elif re.fullmatch("00+", code):
            marks[str(number)] = code
    return marks


class _XlsxSheet:
    def __init__(self, styles: dict[str, str], recalculates: bool) -> None:
        self.marks: dict[tuple[int, int], str] = {}
        self._styles = styles
        self._recalculates = recalculates
        self._row = self._column = -1
        self._rows = self._columns = 0
        self._cell: dict[str, str] = {}

    def start(self, path: list[str], attributes: dict[str, str], _line: int) -> None:
        if path[-1] == "c":
            self._cell = attributes
            self._column += 1
            if found := _REFERENCE.fullmatch(attributes.get("r", "")):
                self._row, self._column = int(found[2]) - 1, -1
                for letter in found[1]:
                    self._column = (self._column + 1) * 26 + ord(letter) - ord("A")
        elif path[-1] == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1

    def end(self, path: list[str], text: str) -> None:
        cell = self._cell
        if path[-1] in ("v", "f", "is"):
            cell[path[-1]] = text
        elif path[-1] == "c" and cell.keys() & {"v", "f", "is"}:
            self._rows = max(self._rows, self._row + 1)
            self._columns = max(self._columns, self._column + 1)
            if self._rows * self._columns > limits.SHEET_CELLS:
                raise TooLarge
            mark, value = self._styles.get(cell.get("s", "0")), cell.get("v", "")
            # Libraries that write formulas store no result, or a zero.
            is_blank = not value and cell.get("t") != "str"
            unworked = is_blank or (self._recalculates and value == "0")
            if cell.get("t") == "e":
                mark = value if value.startswith("#") else "#ERROR!"
            elif "f" in cell and unworked:
                mark = NOT_CALCULATED
            if mark:
                self.marks[self._row, self._column] = mark


def xlsx_marks(archive: ZipFile) -> Marks:
    book = _elements(archive, "xl/workbook.xml", "sheets/sheet", "workbook/calcPr")
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationships/Relationship")
    parts = {each["Id"]: each["Target"] for each in links["Relationships/Relationship"]}
    recalculates = any(
        each.get("fullCalcOnLoad") in ("1", "true") for each in book["workbook/calcPr"]
    )
    styles, marks = _style_marks(archive), {}
    for entry in book["sheets/sheet"]:
        sheet = _XlsxSheet(styles, recalculates)
        if target := parts.get(entry.get("id", "")):
            with archive.open(posixpath.normpath(posixpath.join("/xl", target))[1:]) as file:
                walk_xml(file, sheet.start, sheet.end)
        marks[entry["name"]] = sheet.marks
    return marks


def ods_marks(archive: ZipFile) -> Marks:
    marks: Marks = defaultdict(dict)
    sheet, rows, columns, widest = "", range(0), range(0), 0

    def start(path: list[str], attributes: dict[str, str], _line: int) -> None:
        nonlocal sheet, rows, columns, widest
        if path[-1] == "table":
            sheet, rows, widest = _local(attributes).get("name", ""), range(0), 0
        elif path[-1] == "table-row":
            count = int(_local(attributes).get("number-rows-repeated", 1))
            rows, columns = range(rows.stop, rows.stop + count), range(0)
        elif path[-1] in ("table-cell", "covered-table-cell"):
            count = int(_local(attributes).get("number-columns-repeated", 1))
            columns = range(columns.stop, columns.stop + count)
            kinds = {value for name, value in attributes.items() if name.endswith("value-type")}
            if kinds:
                widest = max(widest, columns.stop)
                if rows.stop * widest > limits.SHEET_CELLS:
                    raise TooLarge
            if mark := "#ERROR!" if "error" in kinds else "%" if "percentage" in kinds else "":
                marks[sheet].update({(row, column): mark for row in rows for column in columns})

    with archive.open("content.xml") as file:
        walk_xml(file, start, lambda *_: None)
    return marks
