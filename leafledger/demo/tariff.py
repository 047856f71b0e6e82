"""The demo's changes to the tariff, all made up: a revision that adds lines, and a statement."""

from collections.abc import Iterable, Sequence

from leafkit.spans import Span

REVISED_MONTHS = 3
_MADE_UP = "Made up for the demo"
_LINES = {
    "ancillary_charge": "metered_kwh * prorated(ancillary)",
    "total_supply_charge": "rounded(supply_charge) + rounded(ancillary_charge)",
}


def tariff_changes(
    months: Sequence[str], groups: Iterable[tuple[str, str, int, str, str]]
) -> dict[str, tuple[str, Sequence[Sequence[object]]]]:
    """By table, its header and rows. The revision is in force for the last few months."""
    revised = [Span.of_month(month) for month in months[-REVISED_MONTHS:]]
    return {
        "revisions": (
            "leaf,revision,parameter,value,effective_date",
            [("rge-204.6", 1, "", "", revised[0].first_day)],
        ),
        "formulas": (
            "leaf,revision,rule,line,formula,unit",
            [("rge-204.6", 1, "hourly-supply", *line, "$") for line in _LINES.items()],
        ),
        "rates": (
            "rate,first_day,value,last_day,source",
            [
                ("ancillary", month.first_day, rate, month.last_day, _MADE_UP)
                for month, rate in zip(revised, ("0.00212", "0.00187", "0.00254"), strict=True)
            ],
        ),
        "factors": (
            "group,effective_date,billed_mpc_factor,mpa_factor,misc_factor,peak_hours,side,source",
            [
                (name, f"{months[1]}-11", "0.06914", "0.00021", "0.00046", hours, side, _MADE_UP)
                for name, _, _, hours, side in groups
            ],
        ),
    }
