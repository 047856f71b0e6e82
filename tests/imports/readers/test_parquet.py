import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow as pa
import pytest
from pyarrow import parquet

from leafkit.errors import Refused


def written(**columns):
    data = io.BytesIO()
    parquet.write_table(pa.table(columns), data)
    return data.getvalue()


@pytest.mark.parametrize("kind", [pa.float32(), pa.float64()])
@pytest.mark.parametrize("zone", ["UTC", "America/New_York"])
def test_readings_keep_their_instants_and_their_digits(read, kind, zone):
    starts = [datetime(2024, 11, 3, hour, tzinfo=UTC) for hour in (5, 6, 7)]
    content = written(
        meter=pa.array(["007"] * 3).dictionary_encode(),
        start=pa.array(starts, pa.timestamp("ns", zone)),
        minutes=[60] * 3,
        kwh=pa.array([1234.1, 1.234, None], kind),
    )
    assert read(content).by_start == {
        "2024-11-03 05:00": Decimal("1234.1"),
        "2024-11-03 06:00": Decimal("1.234"),
    }


def test_a_strange_extract_takes_the_same_layout(read):
    content = written(
        ID=[417], OPENED=[date(2025, 9, 15)], READ_ON=[date(2025, 10, 15)], USE=[Decimal("9.50")]
    )
    with pytest.raises(Refused, match="--column"):
        read(content)
    columns = {"account": "ID", "first_day": 2, "last_day": "READ_ON", "kwh": "USE"}
    assert read(content, layout={"columns": columns, "pad": {"account": 5}}).cells == [
        {"account": "00417", "first_day": "2025-09-15", "last_day": "2025-10-15", "kwh": "9.5"}
    ]


def test_a_damaged_file_is_refused(read):
    with pytest.raises(Refused, match="Parquet file that is damaged"):
        read(written(holiday=[date(2025, 7, 4)])[:-9])
