import numpy as np
import pytest

from imports.readers.buffers import grouper as spill
from imports.readers.buffers.spool import Spool
from imports.readers.pieces import IntervalChunk, Origin
from leafkit.book import READINGS
from leafkit.errors import Refused

JULY = 1719806400  # 2024-07-01 00:00 in New York


def chunk(starts, seconds=900, values=1, *, names=("M",), index=0, file="a", withdrawn=False):
    columns = np.broadcast_arrays(index, starts, seconds, values, 0, np.arange(len(starts)) + 2)
    return IntervalChunk(Origin(file, "hash"), READINGS, list(names), *columns, withdrawn=withdrawn)


def months_of(*chunks):
    with Spool() as spool:
        for each in chunks:
            spool.add(each)
        return list(spool.months())


def test_months_are_cut_at_new_york_midnight_and_keep_their_sources():
    june, july = months_of(chunk([JULY + 900, JULY - 900]), chunk([JULY, JULY + 900], file="b"))
    assert (june.month, june.intervals.start.tolist()) == ("2024-06", [JULY - 900])
    found = july.intervals
    assert found.start.tolist() == [JULY, JULY + 900]
    assert [found.origins[at] for at in found.origin] == ["hash:b", "hash:a"]


def test_shuffled_rows_come_back_whole_from_disk(monkeypatch):
    for name, size in (("_RUN_ROWS", 400), ("_BATCH_ROWS", 300), ("_HELD_BYTES", 5000)):
        monkeypatch.setattr(spill, name, size)
    names = [f"M{number}" for number in range(20)]
    parts = np.split(np.random.default_rng(1).permutation(20 * 200), 25)
    months = months_of(
        *(
            chunk(JULY + (part % 200 - 100) * 900, 900, part << 33, names=names, index=part // 200)
            for part in parts
        )
    )
    assert len(months) == 40
    for month in months:
        first = names.index(month.name) * 200 + (100 if month.month == "2024-07" else 0)
        assert month.intervals.value.tolist() == [at << 33 for at in range(first, first + 100)]


@pytest.mark.parametrize(
    ("chunks", "cause"),
    [
        ([chunk([JULY]), chunk([JULY], values=2, file="b")], "^b, line 2: .*on line 2 of a and"),
        ([chunk([JULY, JULY + 1800], [3600, 900])], "overlap: 60 minutes.*line 2.*line 3"),
        ([chunk([JULY]), chunk([JULY], withdrawn=True)], "both given and withdrawn"),
        ([chunk([JULY + 300])], "does not start where"),
        ([chunk([JULY], 420)], "must divide an hour"),
        ([chunk([JULY], 5400)], "whole hours"),
        ([chunk([JULY], 0)], "must divide an hour"),
        ([chunk([JULY - 3600], 7200)], "runs into the next month"),
        ([chunk([10**11 * 9])], "outside the years"),
    ],
)
def test_refusals(chunks, cause):
    with pytest.raises(Refused, match=cause):
        months_of(*chunks)


def test_a_reading_may_be_withdrawn_from_within_its_longer_replacement():
    (month,) = months_of(chunk([JULY], 3600), chunk([JULY + 900], withdrawn=True))
    assert month.intervals.seconds.tolist() == [3600]
    assert month.withdrawn_starts.tolist() == [JULY + 900]
