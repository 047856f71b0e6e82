"""The inputs that a proof shows, as a source that rules and traces can read."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from leafkit.book import TABLES, Row
from leafkit.intervals import Intervals
from leafkit.reader import Reader
from leafkit.sources import Overlay, Upstream

# A file's name may be another customer's.
_NO_ORIGIN = (":not shown",)


class ShownInputs:
    def __init__(self) -> None:
        # By table and key. A row has only the columns that are shown.
        self.rows: dict[tuple[str, str], Row] = {}
        # By table and meter or zone: arrays whose rows are start, seconds, value and quality.
        self.intervals: dict[tuple[str, str], list[np.ndarray]] = defaultdict(list)
        self.results: dict[tuple[str, str], list[Upstream]] = defaultdict(list)

    def reader(self) -> Reader:
        source = Overlay(changed_results=dict(self.results))
        for (table, key), row in self.rows.items():
            source.changed_rows.setdefault(table, {})[key] = row
        for (table, name), parts in self.intervals.items():
            rows = np.concatenate(parts)
            found = Intervals.of(*rows[rows[:, 0].argsort()].T)
            if (found.end[:-1] > found.start[1:]).any() or (found.seconds <= 0).any():
                raise ValueError(f"the {table} of {name} overlap")
            source.put_intervals(TABLES[table], name, replace(found, origins=_NO_ORIGIN))
        return Reader(source)
