from dataclasses import fields as members
from functools import partial
from typing import Any

from django.db.models import QuerySet

from billing.models import Result, Standing, State
from billing.reports.queries import RESULT_COLUMNS, KnownResults, Selection
from leafledger.api import fields, lists, shapes
from leafledger.api.endpoints import Call, Endpoint, one, operation
from leafledger.api.fields import Strict
from tariffs.rules import all_rules


class ResultFilters(Strict):
    account = shapes.account_filter()
    rule = shapes.rule_filter()
    month = fields.month("The month of the period's last day.", required=False)
    day = fields.day("A day that the period covers.", "2025-03-15", required=False)
    revision = fields.integer("A revision of the leaf.", 2, 0, 9999, required=False)
    state = fields.choice(
        "Where it stands in review.",
        (state for state in State.values if state != State.SUPERSEDED),
        required=False,
    )
    of_record = fields.flag("The latest approved versions, and not the latest.", default=False)
    with_voids = fields.flag("Also periods that no longer have a result.", default=False)
    as_known_at = fields.as_known_at()


class ResultQuery(ResultFilters, lists.Listed):
    pass


class ResultDetail(shapes.Result):
    of_record = fields.flag("Whether this is the version to bill.")
    summary = fields.text("The result in a sentence.", "NYPA supplies 25% of the load.")
    run_by = fields.text("Who asked for the run.", "analyst")
    computed_at = fields.time("When it was stored.")
    rule_version = fields.integer("The version of the rule's code.", 1)
    pin = fields.integer("The last event whose inputs it read.", 9)
    reviews = shapes.Review(many=True)


def selected(call: Call) -> tuple[KnownResults, QuerySet[Result]]:
    known = KnownResults(call.query.get("as_known_at"))
    names = {member.name for member in members(Selection)} & call.query.keys()
    return known, known.select(Selection(**{name: call.query[name] for name in names}))


def _listed(call: Call, name: str, known: KnownResults, results: QuerySet[Result]) -> Any:
    if lists.wants_file(call):
        rows = known.rows(results.iterator(2000))
        return lists.table_file(call, name, RESULT_COLUMNS, rows, ["value"])
    # By period and not by id, so that one which is recomputed between pages comes once.
    order = ("subject", "rule", "first_day")
    return lists.page(call, results, order, partial(shapes.results, known))


class Results(Endpoint):
    tag = "Results"

    @operation(
        "list_results", lists.page_of(shapes.Result), query=ResultQuery, files=lists.TABLE_TYPES
    )
    def get(self, call: Call) -> Any:
        """List results.

        The latest version of each, void ones aside. To bill, follow the feed instead.
        """
        return _listed(call, "results", *selected(call))


class PriceStatements(Endpoint):
    tag = "Results"

    @operation(
        "list_price_statements",
        lists.page_of(shapes.Result),
        query=ResultQuery,
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call) -> Any:
        """List computed statements.

        These are the results that belong to no account. Each line's `part` is its group.
        """
        known, results = selected(call)
        rules = [rule.id for rule in all_rules().values() if not rule.schedule.of_accounts]
        subjects = Standing.objects.filter(state__in=State.values, rule__in=rules).values("subject")
        statements = results.filter(rule__in=rules, subject__in=subjects)
        return _listed(call, "price_statements", known, statements)


class OneResult(Endpoint):
    tag = "Results"

    @operation("get_result", ResultDetail, errors=[404])
    def get(self, call: Call, id: int) -> Any:
        """Get any version of a result, with its reviews."""
        result = one(Result.objects.select_related("event", "working"), id)
        [shown] = shapes.results(KnownResults(), [result])
        return shown | {
            "of_record": Standing.objects.filter(record=result).exists(),
            "summary": result.document.get("summary", ""),
            "computed_at": result.event.at,
            "reviews": result.reviews.select_related(
                "event", "carried_from__event", "carried_from__result"
            ).order_by("id"),
        }


class Versions(Endpoint):
    tag = "Results"

    @operation(
        "list_result_versions", lists.page_of(shapes.Result), query=lists.Paged, errors=[404]
    )
    def get(self, call: Call, id: int) -> Any:
        """List every version of a result, oldest first."""
        versions = one(Result.objects.all(), id).versions()
        return lists.page(call, versions, ["version"], partial(shapes.results, KnownResults()))
