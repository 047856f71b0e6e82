import io
import struct
from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter

from leafkit.errors import Refused
from tests.imports.readers.kit import workbook, zipped

OFFSETS = ["group", "account", "first_day", "kind", "generator", "percent"]
TAGS = ["account", "capability_year", "kw"]


def test_a_workbook_of_several_tables_is_a_book(read):
    sheets = {
        "Cover": [["Made-up utility"]],
        "Tags": [[], ["Capacity tags"], TAGS, ["A", 2024, 0.1 + 0.2]],
        "Old": [TAGS, ["A", 2024, 99]],
        "Holidays": [["holiday"], [date(2025, 7, 4)]],
    }
    result = read(workbook(sheets, hidden=["Old"]), name="book.xlsx")
    assert result.tables == {
        "tags": [(4, {"account": "A", "capability_year": "2024", "kw": "0.3"}, False)],
        "holidays": [(2, {"holiday": "2025-07-04"}, False)],
    }
    assert "book.xlsx/Cover: holds no known table" in result.notices
    assert "book.xlsx/Old: is a hidden sheet" in result.notices


def test_dates_that_count_from_1904(read):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"date_1904": True, "in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "holiday")
        serial = (date(2025, 7, 4) - date(1904, 1, 1)).days
        sheet.write("A2", serial, book.add_format({"num_format": "m/d/yy"}))
    assert read(data.getvalue()).cells == [{"holiday": "2025-07-04"}]


def test_a_format_gives_the_percent_and_the_leading_zeros(read):
    rows = [OFFSETS, ["G", 417, date(2025, 1, 1), "multi-party", 9, 0.225]]
    (cells,) = read(workbook({"S": rows}, {"B2": "000000", "F2": "0.0%"})).cells
    assert (cells["account"], cells["generator"], cells["percent"]) == ("000417", "9", "22.5")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["A", 2024, "#DIV/0!"], "line 2: kw is the spreadsheet error '#DIV/0!'"),
        (["A", 2024, "=1+1"], "formula with no result"),
        ([12345678901234567890, 2024, 1], "cut its digits"),
    ],
)
def test_cells_that_hide_their_value_are_refused(read, row, cause):
    with pytest.raises(Refused, match=cause):
        read(workbook({"S": [TAGS, row]}))


def test_times_in_their_own_column(read):
    day = date(2024, 7, 1)
    rows = [["Date", "End Time", "kWh"], [day, time(23, 45), 1], [day, timedelta(days=1), 2]]
    assert read(workbook({"S": rows})).by_start == {"2024-07-02 03:30": 1, "2024-07-02 03:45": 2}


def test_many_meters_at_midnight_do_not_hide_the_times(read):
    times = [datetime.fromisoformat(f"2024-07-01 0{hour}:00") for hour in (0, 1)]
    rows = [[f"M{meter}", at, 1] for at in times for meter in range(150)]
    result = read(workbook({"S": [["Meter", "Start", "kWh"], *rows]}))
    assert [row[:2] for row in result.series["M0", "delivered"]] == [
        ("2024-07-01 04:00", 60),
        ("2024-07-01 05:00", 60),
    ]


def ods(rows):
    def cell(text):
        kind = f'"percentage" office:value="{text[1:]}"' if text[0] == "%" else '"string"'
        return (
            f"<table:table-cell office:value-type={kind}><text:p>{text}</text:p></table:table-cell>"
        )

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def test_an_ods_workbook(read):
    (cells,) = read(ods([OFFSETS, ["G", "007", "2025-01-01", "multi-party", "9", "%0.225"]])).cells
    assert (cells["account"], cells["percent"]) == ("007", "22.5")


def xls(rows):
    """The least of BIFF8, as the one stream of a compound file with 512-byte sectors."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def begin(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def book(sheet_at):
        sheet = record(0x85, struct.pack("<IHBB", sheet_at, 0, 1, 0) + b"S")
        return begin(5) + sheet + record(0xA)

    cells = b"".join(
        record(0x204, struct.pack("<HHHHB", row, column, 0, len(value), 0) + value.encode())
        if isinstance(value, str)
        else record(0x203, struct.pack("<HHHd", row, column, 0, value))
        for row, values in enumerate(rows)
        for column, value in enumerate(values)
    )
    stream = (book(len(book(0))) + begin(0x10) + cells + record(0xA)).ljust(4096, b"\0")
    end, free = -2, -1

    def entry(name, kind, child, first, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiQ", title, len(title), kind, 1, free, free, child, first, size
        )

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16xHHHHH10xii4xiiiii109i",
        0x3E,
        3,
        0xFFFE,
        9,
        6,
        1,
        1,
        4096,
        end,
        0,
        end,
        0,
        0,
        *[free] * 108,
    )
    sectors = struct.pack("<128i", -3, end, *range(3, 10), end, *[free] * 118)
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, 4096)
    return header + sectors + directory.ljust(512, b"\0") + stream


def test_an_xls_workbook(read):
    (cells,) = read(xls([TAGS, ["007", 2024, 1361.5]])).cells
    assert cells == {"account": "007", "capability_year": "2024", "kw": "1361.5"}


def test_an_xls_number_that_may_be_a_percentage_is_refused(read):
    with pytest.raises(Refused, match=r"may be showing as 22\.5%"):
        read(xls([OFFSETS, ["G", "A", "2025-01-01", "multi-party", "B", 0.225]]))


def test_a_far_cell_is_refused_before_the_sheet_is_built(read):
    with pytest.raises(Refused, match="spans more than"):
        read(workbook({"S": [TAGS, *[[]] * 1000, {16_000: "x"}]}))


def test_a_damaged_workbook_is_refused(read):
    with pytest.raises(Refused, match="damaged"):
        read(xls([TAGS])[:600])
