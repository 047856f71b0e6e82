"""Two billing systems, which check each step that they are told to take."""

import csv
import io
from collections import Counter
from decimal import Decimal


def _figures(result):
    return {
        (line["part"] or result["ref"], result["rule"], result["first_day"], line["name"]): Decimal(
            line["value"]
        )
        for line in result["lines"]
    }


def figures_of(results):
    """By ref, rule, first day and line, from results as the API lists them. Zeros are left out."""
    return not_zero({key: value for result in results for key, value in _figures(result).items()})


def by_program(entries):
    """A NYPA report's kW and kWh, in thousandths."""
    totals = {}
    for entry in entries:
        kw, kwh = totals.get(entry.program, (0, 0))
        totals[entry.program] = (kw + entry.kw, kwh + entry.kwh)
    return totals


def not_zero(sums):
    return {key: value for key, value in sums.items() if value}


class FeedFollower:
    def __init__(self):
        self.cursor = 0
        self.of_record = {}  # results, by id
        self.bills = {}  # figures, by the id under which they were billed
        self.sums = Counter()
        self.kinds = Counter()

    def start_from(self, before, after):
        """What another system billed for a period, as it was and is now. Either may be None."""
        if before:
            del self.of_record[before["id"]]
            self.sums.subtract(self.bills.pop(before["id"]))
        if after:
            self.of_record[after["id"]], self.bills[after["id"]] = after, _figures(after)
            self.sums.update(_figures(after))

    def take(self, page):
        for entry in page["results"]:
            assert entry["cursor"] > self.cursor
            self.cursor = entry["cursor"]
            self._apply(entry, entry["kind"], entry["result"])
        assert page["cursor"] == self.cursor

    def _apply(self, entry, kind, result):
        self.kinds[kind] += 1
        # A revocation names a version that the follower has seen.
        assert entry["revoked"] or result["id"] not in self.of_record
        billed_as = entry["billed_as"] or entry["replaces"]
        if kind != "bill":
            replaced = self.of_record.pop(entry["replaces"])
            assert self.bills[billed_as] == _figures(replaced)
            assert (replaced["version"] == 0) == (entry["billed_as"] is None) == bool(entry["bill"])
        if kind in ("rebill", "reversal"):
            del self.bills[billed_as]
        if kind in ("bill", "rebill"):
            assert result["id"] not in self.bills
            self.bills[result["id"]] = _figures(result)
        if kind != "reversal":
            self.of_record[result["id"]] = result
        for change in entry["changes"]:
            key = (
                change["part"] or result["ref"],
                result["rule"],
                result["first_day"],
                change["name"],
            )
            self.sums[key] += Decimal(change["change"])

    def assert_holds(self, results, but=()):
        """`but` has the ref and rule of figures that the feed may be withholding."""
        billed = {key: value for bill in self.bills.values() for key, value in bill.items()}
        assert not_zero(billed) == not_zero(self.sums) == figures_of(self.of_record.values())
        ours, theirs = (
            [result for result in side if (result["ref"], result["rule"]) not in but]
            for side in (self.of_record.values(), results)
        )
        assert {result["id"] for result in ours} == {result["id"] for result in theirs}
        assert figures_of(ours) == figures_of(theirs)


class FileAdder:
    def __init__(self):
        self.batch = 0
        self.sums = Counter()
        self.sent = set()
        self.open = {}

    def start_from(self, before, after):
        for key, value in _figures(before).items() if before else ():
            assert self.open.pop(key) == (str(before["id"]), value)
            self.sums[key] -= value
        for key, value in _figures(after).items() if after else ():
            assert key not in self.open
            self.open[key] = (str(after["id"]), value)
            self.sums[key] += value

    def take(self, contents):
        """Gives the rows of results and reversals."""
        self.batch += 1
        *rows, end = csv.DictReader(io.StringIO(contents.decode(), newline=""))
        assert {row["batch"] for row in [*rows, end]} == {str(self.batch)}
        details = [row for row in rows if row["record"] != "total"]
        assert (end["record"], int(end["rows"])) == ("end", len(details))
        totals = {}
        for row in details:
            self._apply(row, Decimal(row["value"]))
            count, total = totals.get(line := (row["rule"], row["name"], row["unit"]), (0, 0))
            totals[line] = (count + 1, total + Decimal(row["value"]))
        assert totals == {
            (row["rule"], row["name"], row["unit"]): (int(row["rows"]), Decimal(row["value"]))
            for row in rows[len(details) :]
        }
        return details

    def _apply(self, row, value):
        key = (row["ref"], row["rule"], row["first_day"], row["name"])
        self.sums[key] += value
        if row["record"] == "reversal":
            assert self.open.pop(key) == (row["id"], -value)
        else:
            assert key not in self.open
            assert (row["id"], key) not in self.sent
            self.sent.add((row["id"], key))
            self.open[key] = (row["id"], value)
