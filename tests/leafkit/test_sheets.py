import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from leafkit import sheets


def test_a_carriage_return_stays_in_its_cell():
    text = "".join(sheets.csv_text(["reason", "n"], [["late\r=1+1", "2"], ["plain", "3"]]))
    assert text == 'reason,n\n"late\r=1+1",2\nplain,3\n'


@given(st.lists(st.lists(st.text("a=\r\n\t\",' "), min_size=2, max_size=2), max_size=4))
def test_any_text_is_read_back_as_one_inert_cell(rows):
    text = "".join(sheets.csv_text(["a", "b"], rows))
    _, *read = csv.reader(io.StringIO(text, newline=""))
    assert [list(map(sheets.unguarded, row)) for row in read] == rows
    assert not any(cell.lstrip().startswith("=") for row in read for cell in row)
