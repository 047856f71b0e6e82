"""How the site itself is run: policies, settings, holds, parties and saved layouts."""

from dataclasses import replace

from leafkit import policies
from leafkit.book.columns import ACCOUNT, FIRST_DAY, LAST_DAY, OF_ACCOUNTS
from leafkit.tables import Column, Kind, Table

POLICIES = Table(
    "policies",
    ("policy",),
    (
        Column("policy", help=f"One of {', '.join(policies.ALL)}.", example="backbill_months"),
        Column(
            "value",
            Kind.VALUE,
            keeps_percent=True,
            help="A number, or yes or no.",
            example="24",
        ),
    ),
    title="Policies",
    noun="policy",
    about="Limits on review, and what the daily run may do. "
    "None is in force until it is on file. Only an admin changes them.",
    for_admins=True,
)
PARTIES = Table(
    "parties",
    ("party", "sees_account", "first_day"),
    (
        Column("party", help="As its logins name it.", example="Made-up Advisers"),
        Column("sees_account", Kind.ACCOUNT),
        FIRST_DAY,
        replace(LAST_DAY, help="Included. Blank leaves it open."),
    ),
    first="first_day",
    last="last_day",
    title="Parties",
    noun="party's access",
    about="Which accounts a customer, supplier, consultant or NYPA sees in the portal. "
    "A period shows only if all of it lies within the party's days. "
    "Only an admin changes them.",
    for_admins=True,
    section=OF_ACCOUNTS,
)
SETTINGS = Table("settings", ("name",), (Column("name"), Column("value")))
HOLDS = Table("holds", ("account",), (ACCOUNT,))
# `header` is the digest by which a file finds it, and `description` is JSON.
LAYOUTS = Table(
    "layouts",
    ("layout",),
    (Column("layout"), Column("header", optional=True), Column("description", longest=100_000)),
    title="Saved layouts",
    noun="layout",
)
