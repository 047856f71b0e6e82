"""Lakeside Power's jobs credit. The utility, its program and its leaf are all made up."""

from leafkit import Package
from leafledger_lakeside.discounts import DISCOUNTS
from leafledger_lakeside.jobs_credit import PROGRAM, RULE

PACKAGE = Package(
    rules=[RULE],
    utilities={"lakeside": "Lakeside Power (made up)"},
    programs={PROGRAM: "Lakeside Jobs Power (made up)"},
    tables=[DISCOUNTS],
)
