"""A whole month of the Statement of Market Price Charges on one form."""

from datetime import date
from typing import Any

from django.forms import BoundField
from django.urls import reverse

from audit import ledger
from audit.snapshots import Snapshot
from imports.operations import withdrawing
from imports.staging import Edit
from leafkit.book import GROUPS, STATEMENTS, Row
from leafkit.spans import ONE_DAY, Span, add_months, months_before
from leafledger.forms.base import OpenedForm
from leafledger.forms.changes import ChangeForm
from leafledger.forms.fields import cell
from tariffs.rules.market_price_statement import MPA_LAG_MONTHS

_ACTUALS = ("actual_cost", "actual_recovery")
_OF_GROUP = [name for name in GROUPS.column if name not in ("month", *_ACTUALS)]
_OF_MONTH = [name for name in STATEMENTS.column if name != "month"]
_FIRST_GROUPS = 8


class StatementForm(ChangeForm, OpenedForm):
    intro = "The month, its groups, and the actuals that its MPA needs."
    event = "statement.entered"
    template = "calendar/statement_form.html"
    attachment_help = "Such as the workpapers."

    def __init__(self, data: Any, month: str) -> None:
        super().__init__(data)
        self.month, self.actuals_month = month, add_months(month, -MPA_LAG_MONTHS)
        self.title = f"Statement for {Span.of_month(month).first_day:%B %Y}"
        now = Snapshot(ledger.head_seq())
        earlier = [row for row in now.rows(STATEMENTS) if row["month"] <= month]
        start = max(earlier, key=lambda row: row["month"], default={})
        self.started_from = start.get("month", month)
        self.initial = dict(start) if self.started_from == month else _carried_on(start, month)
        self.fields |= {name: cell(STATEMENTS, name) for name in _OF_MONTH}
        groups = now.rows(GROUPS, "month", month) or now.rows(GROUPS, "month", self.started_from)
        self.group_count = len(groups) + 1 if groups else _FIRST_GROUPS
        for place in range(self.group_count):
            for name in _OF_GROUP:
                self._add(f"{name}_{place}", name, f"Group {place + 1}")
        for place, row in enumerate(sorted(groups, key=lambda row: row["group"])):
            self.initial |= {f"{name}_{place}": row.get(name, "") for name in _OF_GROUP}
        lagged = sorted(now.rows(GROUPS, "month", self.actuals_month), key=lambda row: row["group"])
        self.lagged = [row["group"] for row in lagged]
        for row in lagged:
            for name in _ACTUALS:
                self._add(_actual(name, row["group"]), name, row["group"])
                self.initial[_actual(name, row["group"])] = row.get(name, "")

    def _add(self, field: str, column: str, of: str) -> None:
        label = f"{of}: {GROUPS.column[column].title}"
        self.fields[field] = cell(GROUPS, column, label=label, required=False, help_text="")

    def month_fields(self) -> list[BoundField]:
        return [self[name] for name in _OF_MONTH]

    def group_headings(self) -> list[str]:
        return [GROUPS.column[name].title for name in _OF_GROUP]

    def group_rows(self) -> list[list[BoundField]]:
        places = range(self.group_count)
        return [[self[f"{name}_{place}"] for name in _OF_GROUP] for place in places]

    def actual_rows(self) -> list[tuple[str, list[BoundField]]]:
        return [(group, [self[_actual(name, group)] for name in _ACTUALS]) for group in self.lagged]

    def clean(self) -> None:
        entered, named = self.cleaned_data, set()
        for place in range(self.group_count):
            # Clearing a group's name takes it out, but a new row's figures must not be lost.
            is_new = f"group_{place}" not in self.initial
            typed = any(entered.get(f"{name}_{place}") for name in _OF_GROUP)
            group = entered.get(f"group_{place}")
            if group and group in named:
                self.add_error(f"group_{place}", f"{group} is listed twice.")
            named.add(group)
            for name in _OF_GROUP if group or (is_new and typed) else ():
                if GROUPS.column[name].needs_value and entered.get(f"{name}_{place}") == "":
                    self.add_error(f"{name}_{place}", "This field is required.")
        for group in self.lagged:
            fields = [_actual(name, group) for name in _ACTUALS]
            blank = [field for field in fields if entered.get(field) == ""]
            if len(blank) == 1:
                self.add_error(blank[0], "Give the cost and the recovery, or neither.")

    def plan(self, base: Snapshot) -> list[Edit]:
        entered, month = self.cleaned_data, {"month": self.month}
        groups = [
            month | {name: entered[f"{name}_{place}"] for name in _OF_GROUP}
            for place in range(self.group_count)
            if entered[f"group_{place}"]
        ]
        names = {row["group"] for row in groups}
        dropped = [
            row for row in base.rows(GROUPS, "month", self.month) if row["group"] not in names
        ]
        actuals = [
            {"month": self.actuals_month, "group": group}
            | {name: entered[_actual(name, group)] for name in _ACTUALS}
            for group in self.lagged
        ]
        return [
            Edit(STATEMENTS, month | {name: entered[name] for name in _OF_MONTH}),
            *(Edit(GROUPS, cells) for cells in groups + actuals),
            *(withdrawing(GROUPS, row) for row in dropped),
        ]

    def back(self) -> str:
        return reverse("statements")


def _actual(column: str, group: str) -> str:
    """By name and not by place, so that a figure cannot land on another group."""
    return f"{column}_{group.encode().hex()}"


def _carried_on(last: Row, month: str) -> dict[str, str]:
    """Its days move on. The total cost is always new, so it is never offered."""
    first_days = [Span.of_month(each).first_day for each in (last["month"], month)]
    months = (
        (first_days[1].year - first_days[0].year) * 12 + first_days[1].month - first_days[0].month
    )
    days = {
        name: months_before(date.fromisoformat(last[name]), -months)
        for name in ("effective_date", "shape_first_day")
    }
    # By the day after it, so that a window that ends with a month still does.
    after = date.fromisoformat(last["shape_last_day"]) + ONE_DAY
    days["shape_last_day"] = months_before(after, -months) - ONE_DAY
    return {**last, "total_cost": "", "number": ""} | {name: str(day) for name, day in days.items()}
