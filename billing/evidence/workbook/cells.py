"""The workbook's look, and its cells. Only a `Live` cell is ever written as a formula."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from io import BytesIO
from textwrap import wrap
from typing import Any, NamedTuple

from leafkit.errors import Code, Refused

# Rows are numbered as a spreadsheet shows them. A sheet's first table starts here.
FIRST_ROW = 5
_LONGEST_FORMULA = 8192
_LONGEST_TEXT = 32_767
_MOST_COLUMNS = 16_384
_LINE_HEIGHT = 13
_HIGHEST_ROW = 409
_SCREEN_WIDTH = 150
_WIDEST_ON_ONE_PAGE = 260
_INK, _RULE = "#1F3A4D", "#D5DBE0"
_BASE = {"font_name": "Arial", "font_size": 10, "valign": "top"}
_CELL = {"bottom": 1, "bottom_color": _RULE}
_TEXT = {"num_format": "@", "align": "left", "indent": 1}
_LINK = _CELL | {"font_color": "#0B5CAD", "underline": 1}
_HEAD = {"bold": True, "font_color": "#FFFFFF", "bg_color": _INK, "text_wrap": True}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": _INK},
    "heading": {"bold": True, "font_size": 11, "font_color": _INK},
    "lead": {"font_color": "#55626C", "text_wrap": True},
    "prose": {"text_wrap": True},
    "head": _HEAD | {"align": "left", "indent": 1, "valign": "bottom"},
    "number head": _HEAD | {"align": "right", "valign": "bottom"},
    # Excel shows long text as ### in a cell of the text format, so wrapped cells have none.
    "text": _CELL | {"align": "left", "indent": 1, "text_wrap": True},
    "strong": _CELL | {"align": "left", "indent": 1, "text_wrap": True, "bold": True},
    "short": _CELL | _TEXT,
    "right": _CELL | {"align": "right", "text_wrap": True},
    "hash": _CELL | _TEXT | {"font_name": "Courier New", "font_size": 9},
    "link": _LINK | {"align": "left", "indent": 1},
    "number link": _LINK | {"align": "right"},
    "verdict": _CELL | {"align": "left", "indent": 1, "bold": True, "font_color": "#1B6B3A"},
    "number": _CELL,
    "entered": _CELL | {"font_color": "#0000FF", "bg_color": "#FFFBE6"},
    "count": _CELL | {"num_format": "0"},
}
_WRAPPED = {name for name, style in _STYLES.items() if style.get("text_wrap")}


class Text(NamedTuple):
    text: str
    style: str


class Number(NamedTuple):
    value: float | Fraction
    places: int
    style: str = "number"  # "entered" for what formulas start from


class Live(NamedTuple):
    formula: str
    value: float | Fraction | str  # what a viewer shows if it does not calculate
    places: int = 0


class Link(NamedTuple):
    text: str
    target: str
    style: str = "link"


Cell = str | int | Text | Number | Live | Link | None


class Heading(NamedTuple):
    text: str
    width: int
    is_number: bool = False


def on_sheet(name: str) -> str:
    return f"{name}!" if name.isalpha() else f"'{name}'!"


def column_letters(column: int) -> str:
    """Column 0 is A."""
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def decimal(text: str, style: str = "number") -> Number | None:
    """A number's stored text, with the places that it has."""
    return Number(Fraction(text), len(text.partition(".")[2]), style) if text else None


class Workbook:
    def __init__(self, title: str) -> None:
        from leafkit import workbooks  # XlsxWriter is slow to import

        self.stream = BytesIO()
        self.writer = workbooks.Workbook(self.stream)
        self.writer.set_properties({"title": title, "author": "Leafledger"})
        self.title = title
        self.sheets: list[Sheet] = []
        self._formats: dict[tuple[str, int | None], Any] = {}

    def format(self, style: str, places: int | None = None) -> Any:
        if (style, places) not in self._formats:
            digits = {} if places is None else {"num_format": f"#,##0.{'0' * places}".rstrip(".")}
            self._formats[style, places] = self.writer.add_format(_BASE | _STYLES[style] | digits)
        return self._formats[style, places]


class Sheet:
    """Written from the top down."""

    def __init__(self, workbook: Workbook, name: str, about: str, widths: Sequence[int]) -> None:
        if len(widths) > _MOST_COLUMNS:
            raise Refused(
                f"The sheet {name} would need more columns than a spreadsheet has.",
                code=Code.TOO_LARGE,
            )
        self.workbook = workbook
        self.name = name
        self.about = about
        self.next_row = 1
        self._widths = widths
        self.worksheet = sheet = workbook.writer.add_worksheet(name)
        workbook.sheets.append(self)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(1)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        if sum(widths) < _WIDEST_ON_ONE_PAGE:
            sheet.fit_to_pages(1, 0)
        footer = workbook.title[:100].replace("&", "&&")
        sheet.set_footer(f'&L&8&"Arial,Regular"{footer}&R&8&"Arial,Regular"&A, page &P of &N')

    @classmethod
    def of_table(
        cls, workbook: Workbook, name: str, about: str, headings: Sequence[Heading], more: str = ""
    ) -> "Sheet":
        """A sheet of one table, whose header stays in view and whose rows start at FIRST_ROW."""
        sheet = cls(workbook, name, about, [heading.width for heading in headings])
        sheet.begin(name, f"{about} {more}".strip())
        sheet.next_row = FIRST_ROW - 1
        sheet.header(headings)
        sheet.worksheet.freeze_panes(FIRST_ROW - 1, 0)
        sheet.worksheet.repeat_rows(FIRST_ROW - 2)
        return sheet

    def begin(self, title: str, lead: str) -> None:
        self.worksheet.set_row(0, 24)
        self.row([Text(title, "title")])
        self.across([], Text(lead, "lead"))

    def heading(self, text: str) -> None:
        self.next_row += 1
        self.worksheet.set_row(self.next_row - 1, 17)
        self.row([Text(text, "heading")])

    def section(self, title: str, texts: Iterable[str]) -> None:
        """Left out if there is nothing to say."""
        for place, text in enumerate(texts):
            if not place:
                self.heading(title)
            self.across([], Text(text, "prose"))

    def header(self, headings: Sequence[Heading]) -> None:
        self.row([Text(text, "number head" if right else "head") for text, _, right in headings])

    def row(self, cells: Sequence[Cell], widths: Sequence[int] = ()) -> None:
        row = self.next_row - 1
        # Not every spreadsheet fits a row to its wrapped text, and none does for merged cells.
        if (lines := max(map(_lines, cells, widths or self._widths))) > 1:
            self.worksheet.set_row(row, min(lines * _LINE_HEIGHT + 2, _HIGHEST_ROW))
        for column, cell in enumerate(cells):
            self._write(row, column, cell)
        self.next_row += 1

    def across(self, cells: Sequence[Cell], last: Text | Live) -> None:
        """A row whose last cell takes the rest of the sheet, or of a screen if that is less."""
        row, first, end = self.next_row - 1, len(cells), len(self._widths)
        while sum(self._widths[first : end - 1]) > _SCREEN_WIDTH:
            end -= 1
        if end - first > 1:
            self.worksheet.merge_range(row, first, row, end - 1, "", self._format_of(last))
        self.row([*cells, last], [*self._widths[:first], sum(self._widths[first:end])])

    def warn_of(self, cells: str, beginning: str) -> None:
        alarm = self.workbook.writer.add_format({"font_color": "#A61B1B", "bg_color": "#FDE8E8"})
        self.worksheet.conditional_format(
            cells, {"type": "text", "criteria": "begins with", "value": beginning, "format": alarm}
        )

    def _format_of(self, cell: Text | Live) -> Any:
        if isinstance(cell, Text):
            return self.workbook.format(cell.style)
        if isinstance(cell.value, str):
            return self.workbook.format("verdict")
        return self.workbook.format("number", cell.places)

    def _write(self, row: int, column: int, cell: Cell) -> None:
        sheet, style = self.worksheet, self.workbook.format
        if isinstance(cell, str):
            cell = Text(cell, "text")
        if isinstance(cell, Text):
            if cell.text:
                text = cell.text[:_LONGEST_TEXT]
                sheet.write_string(row, column, text, style(cell.style))
            else:
                sheet.write_blank(row, column, None, style(cell.style))
        elif isinstance(cell, Live):
            if len(cell.formula) >= _LONGEST_FORMULA:
                raise Refused(
                    f"A formula on {self.name} is longer than a spreadsheet allows.",
                    code=Code.TOO_LARGE,
                )
            value = cell.value if isinstance(cell.value, str) else float(cell.value)
            sheet.write_formula(row, column, cell.formula, self._format_of(cell), value)
        elif isinstance(cell, Number):
            sheet.write_number(row, column, float(cell.value), style(cell.style, cell.places))
        elif isinstance(cell, Link):
            sheet.write_url(row, column, f"internal:{cell.target}", style(cell.style), cell.text)
        elif cell is None:
            sheet.write_blank(row, column, None, style("number"))
        else:
            sheet.write_number(row, column, cell, style("count"))


def _lines(cell: Cell, width: int) -> int:
    if isinstance(cell, Text) and cell.style in _WRAPPED:
        cell = cell.text
    if not isinstance(cell, str):
        return 1
    return sum(len(wrap(line, width - 1)) or 1 for line in cell[:_LONGEST_TEXT].split("\n"))
