"""How results, reviews and changes look, wherever the API shows them."""

from collections.abc import Iterable
from typing import Any

from rest_framework.serializers import Serializer

from accounts.details import CustomerNames
from accounts.numbers import Numbers
from audit.models import Version
from billing import models
from billing.exceptions.status import exceptions_of
from billing.models import Decision, State
from billing.queries.result_list import REMOVED
from billing.queries.results import KnownResults, utility_of
from leafkit.book import TABLES
from leafkit.lines import BillLine, Role
from leafkit.outcome import Status
from leafledger.api import fields

_PART = "The group, in a statement. Blank in an account's result."


def account_filter() -> fields.Value:
    return fields.identifier("Any number that the account has had.", "007", required=False)


class Line(Serializer):
    name = fields.text("Its name within the rule.", "nypa_kwh")
    value = fields.decimal("As billed, with all its places.", "18000.000")
    unit = fields.text("Such as $, kWh, kW, $/kWh or ratio.", "kWh")
    part = fields.text(_PART, "")
    role = fields.choice("Only a `charge` goes on the bill. A `total` repeats charges.", Role)
    label = fields.text("In the customer's words.", "Energy from NYPA")  # type: ignore[assignment]
    code = fields.text("The billing system's, from the `codes` table, or blank.", "")
    quantity = fields.text("A decimal: what a charge is priced on. Blank in other lines.", "")
    quantity_unit = fields.text("Its unit, which is `each` for a flat fee.", "")
    rate = fields.text("A decimal: the filed factor, or else the amount over the quantity.", "")


class LineChange(Serializer):
    name = fields.text("Its name within the rule.", "nypa_kwh")
    unit = fields.text("Such as $, kWh, kW, $/kWh or ratio.", "kWh")
    part = fields.text(_PART, "")
    before = fields.text("A decimal. Blank where that side lacks the line.", "18000.000")
    after = fields.text("A decimal. Blank where that side lacks the line.", "20000.000")
    change = fields.text("After less before, exactly.", "2000.000")


class CorrectionTotal(Serializer):
    rule = fields.text("The rule's id.", "recharge-ny")
    name = fields.text("The line, or `all_charges` for the sum of the charges.", "balance_kwh")
    unit = fields.text("Its unit: $, kWh or kW.", "kWh")
    before = fields.decimal("The sum before the change.", "54000.000")
    after = fields.decimal("The sum after it.", "60000.000")
    change = fields.decimal("After less before.", "6000.000")
    is_customers = fields.flag("Whether a rise in this line is against the customer.")
    label = fields.text("In the customer's words.", "Supply")  # type: ignore[assignment]


class Period(Serializer):
    subject = fields.text("The account's current number, or a statement's name.", "007")
    rule = fields.text("The rule's id.", "recharge-ny")
    first_day = fields.day("The period's first day.")
    last_day = fields.day("Its last day, inclusive.", "2025-03-31")


class Figures(Period):
    id = fields.integer("One version of one result. Its figures never change.", 1)
    ref = fields.text("The subject's first number, which a renumbering leaves as it is.", "007")
    version = fields.integer(
        "From 1, within ref, rule and first day. 0 is what another system billed.", 1
    )
    status = fields.choice("What the calculation gave. Only `computed` has lines.", Status)
    leaf = fields.text("The tariff leaf.", "chge-163.5.31")
    revision = fields.integer("The leaf's revision.", 2, allow_null=True)
    effective_day = fields.day("When a statement takes effect.", allow_null=True)
    lines = Line(many=True)


class Acceptance(Serializer):
    reviewer = fields.text("Who accepted it.", "reviewer")
    comment = fields.text("Their reason.", "The plant tested a new furnace")
    at = fields.time("When.", source="event.at")
    event = fields.event(source="event_id")
    until = fields.day("The last day on which the meter's zeros are accepted.", allow_null=True)
    own_work = fields.flag("The reviewer ran a result or entered an input, in single-person use.")


class BillException(Serializer):
    # Its source is a `Judged`.

    key = fields.text("Of its cause.", "5d41402abc4b2a76", source="exception.key")
    kind = fields.text("Such as spike, zeros or no MPA.", "spike", source="exception.kind")
    message = fields.text("What was found.", "Meter M-1 has a spike.", source="exception.message")
    remedy = fields.text("How it is mended.", "Correct the value.", source="exception.remedy")
    acceptance = Acceptance(allow_null=True, help_text="Null while the exception is open.")


class Result(Figures):
    customer = fields.text("The account's, on the period's last day.", "Made-up Mill")
    utility = fields.text("The utility whose leaf it is.", "chge")
    state = fields.choice(
        f"Where it stands in review. Only `changed_since` gives `{REMOVED}`.",
        [*State.values, REMOVED],
    )
    as_of = fields.text(
        "Only with `changed_since`: what to send as that next time.",
        "912-5d41402abc4b",
        required=False,
    )
    reason = fields.text("Why it is blocked, such as missing-readings.", "")
    message = fields.text("What is missing, and where.", "")
    warnings = fields.texts("What a reviewer should look at.", "Holds estimated readings.")
    objections = fields.texts("The messages of its open exceptions.", "Meter M-1 has a spike.")
    exceptions = BillException(many=True, help_text="Those that stop it, and those accepted.")
    estimates = fields.anything("The `kwh` that are estimated, and `peaks` set by estimates.")


class Review(Serializer):
    result = fields.integer("The result's id.", 1, source="result_id")
    decision = fields.choice("What was decided.", Decision.values)
    reviewer = fields.text("Who decided: a user, or `policy approve_within`.", "reviewer")
    comment = fields.text("Their reason.", "Checked against the meter shop's report")
    at = fields.time("When the reviewer decided.", source="original.event.at")
    event = fields.event(source="original.event_id")
    version = fields.integer("The version that they saw.", 1, source="original.result.version")
    own_work = fields.flag("The reviewer ran it or entered an input, in single-person use.")
    kept_from = fields.integer(
        "The result on which it was decided, if a recomputation then changed nothing.",
        1,
        source="carried_from.result_id",
        allow_null=True,
    )
    door = fields.text(
        "How it came: page, api, command, or daily for a policy.",
        "page",
        source="original.event.door",
    )
    token_maker = fields.text(
        "Who made the token that it came by, if any.", "reviewer", source="original.token_maker"
    )
    limit_passed = fields.text(
        "The back-billing limit that it went beyond, if any.", "", source="original.limit_passed"
    )


class InputVersion(Serializer):
    id = fields.integer("One change to one row.", 31)
    table = fields.choice("The row's table.", TABLES)
    record = fields.text("The row, in words.", "account 007, first_day 2025-03-01")
    verb = fields.choice("What was done.", ["added", "changed", "withdrawn"])
    before = fields.anything("The row as it was, without blank cells.", allow_null=True)
    after = fields.anything("The row as it was left.", allow_null=True)
    event = fields.event(source="event.seq")
    at = fields.time("When it was changed.", source="event.at")
    actor = fields.text("By whom.", "analyst", source="event.actor")
    reason = fields.text("Why.", "Corrected by the meter shop", source="event.reason")
    file_name = fields.text("The file that it came from, if any.", "periods.csv")
    file_sha256 = fields.sha256("Finds that file under /files/.")
    line = fields.integer("Its line there.", 2)


def input_versions(versions: Iterable[Version]) -> list[dict[str, Any]]:
    """Select the versions with their events."""
    numbers, shown = Numbers.known_at(), []
    for version in versions:
        table = TABLES[version.table]
        before, after = (
            row and numbers.as_shown(table, row) for row in (version.before, version.after)
        )
        names = ("id", "table", "verb", "event", "file_name", "file_sha256", "line")
        shown.append(
            {name: getattr(version, name) for name in names}
            | {"record": table.describe(after or before or {}), "before": before, "after": after}
        )
    return shown


def figures(result: models.Result, numbers: Numbers, lines: list[BillLine]) -> dict[str, Any]:
    return vars(result) | {
        "subject": numbers.current(result.subject),
        "ref": result.subject,
        "lines": lines,
    }


def results(known: KnownResults, versions: Iterable[models.Result]) -> list[dict[str, Any]]:
    page = list(versions)
    states, judged = known.states(page), exceptions_of(page, known.seq if known.is_past else None)
    customers = CustomerNames(result.subject for result in page)
    return [
        figures(result, known.numbers, lines)
        | {
            "customer": customers.on(result.subject, result.last_day),
            "utility": utility_of(result),
            "state": states[result.id],
            "message": result.current_message,
            "warnings": result.warnings,
            "objections": [
                exception.message
                for exception, accepted in judged.get(result.id, ())
                if not accepted
            ],
            "exceptions": judged.get(result.id, []),
            "estimates": result.estimates,
        }
        for result, lines in known.catalogue.describe_each(page)
    ]
