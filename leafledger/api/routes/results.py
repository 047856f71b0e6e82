"""Results, their versions, and why one differs from an earlier period's."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django.db.models import QuerySet
from rest_framework.serializers import Serializer

from billing.models import Decision, Result, Standing, State
from billing.queries.result_list import ResultList
from billing.queries.results import KnownResults
from billing.queries.variance import AGAINST, PREVIOUS, variance_of
from billing.reports.lines import AccountPeriod
from billing.reports.series import Series
from leafkit.sheets import BINARY_TYPES
from leafledger.api import fields, lists, shapes
from leafledger.api.endpoints import Call, Endpoint, one, operation
from leafledger.api.fields import Strict
from leafledger.api.reports import query_of, report_operation
from tariffs.rules import all_rules

ResultQuery = query_of(ResultList, lists.Listed)


class AsFile(Strict):
    format = fields.choice("The kind of file.", ["csv", *BINARY_TYPES], default="csv")


class BilledAs(Serializer):
    billed_on = fields.day("When the other system billed it.")
    bill = fields.text("That system's number, if it was given.", "B-1")
    file_name = fields.text("Blank if it was entered directly.", "history.csv")
    line = fields.integer("Of that file.", 2)


class ResultDetail(shapes.Result):
    of_record = fields.flag("Whether this is the version to bill.")
    summary = fields.text("The result in a sentence.", "NYPA supplies 25% of the load.")
    run_by = fields.text("Who asked for the run.", "analyst")
    computed_at = fields.time("When it was stored.")
    rule_version = fields.integer("The version of the rule's code.", 1)
    pin = fields.integer("The last event whose inputs it read.", 9)
    reviews = shapes.Review(many=True)
    billed_as = BilledAs(many=True, help_text="For each line of version 0, and else empty.")


class PeriodAcrossRules(Serializer):
    results = shapes.Result(many=True)
    lacking = fields.texts("The rules that are blocked, or not yet approved.", "hourly-supply")
    charges = fields.decimal(
        "Their sum. Null where there are none, or a rule is lacking.", "23176.00", allow_null=True
    )


def _listed(call: Call, name: str, report: ResultList, results: QuerySet[Result]) -> Any:
    if lists.wants_file(call):
        return lists.table_file(call, name, *report.sheet(results))
    # By period and not by id, so that one which is recomputed between pages comes once.
    order = ("subject", "rule", "first_day")
    # Every page gives the first one's, or a change behind the cursor would be missed for good.
    [report.as_of] = lists.place_reached(call)[len(order) :] or [report.as_of]

    def present(page: list[Result]) -> Iterator[dict[str, Any]]:
        for result, item in zip(page, shapes.results(report.known, page), strict=True):
            yield report.shown(result, item | {"lines": [line._asdict() for line in item["lines"]]})

    return lists.page(call, results, order, present, [report.as_of] if report.as_of else [])


class Results(Endpoint):
    @operation(
        "list_results", lists.page_of(shapes.Result), query=ResultQuery, files=lists.TABLE_TYPES
    )
    def get(self, call: Call) -> Any:
        """List results.

        The latest version of each, void ones aside. To bill, follow the feed instead.
        """
        report = ResultList(call.query)
        return _listed(call, report.name, report, report.items())


class PriceStatements(Endpoint):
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
        report = ResultList(call.query)
        rules = [rule.id for rule in all_rules().values() if not rule.schedule.of_accounts]
        subjects = Standing.objects.filter(state__in=State.values, rule__in=rules).values("subject")
        statements = report.items().filter(rule__in=rules, subject__in=subjects)
        return _listed(call, "price_statements", report, statements)


class ManySeries(Endpoint):
    @operation("export_series", query=query_of(Series, AsFile), files=lists.TABLE_TYPES)
    def get(self, call: Call) -> Any:
        """Download the interval series of many results.

        It takes the filters of the list of results, and refuses if they select over 1,200.
        """
        report = Series(call.query)
        return lists.table_file(call, report.name, *report.sheet())


class OnePeriod(Endpoint):
    @report_operation("get_account_period", AccountPeriod, PeriodAcrossRules, lists.Formatted)
    def get(self, call: Call, report: AccountPeriod) -> Any:
        """Get an account's period under all its rules, with the sum of its charges."""
        return {
            "results": shapes.results(report.known, report.items()),
            "lacking": report.lacking,
            "charges": None if report.amount is None else f"{report.amount:f}",
        }


class OneResult(Endpoint):
    @operation("get_result", ResultDetail)
    def get(self, call: Call, id: int) -> Any:
        """Get any version of a result, with its reviews."""
        result = one(Result.objects.select_related("event", "working"), id)
        [shown] = shapes.results(KnownResults(), [result])
        return shown | {
            "of_record": Standing.objects.filter(record=result).exists(),
            "summary": result.document.get("summary", ""),
            "billed_as": result.billed_as,
            "computed_at": result.event.at,
            "reviews": result.reviews.exclude(decision=Decision.BILLED)
            .select_related("event", "carried_from__event", "carried_from__result")
            .order_by("id"),
        }


class Versions(Endpoint):
    @operation("list_result_versions", lists.page_of(shapes.Result), query=lists.Paged)
    def get(self, call: Call, id: int) -> Any:
        """List every version of a result, oldest first."""
        versions = one(Result.objects.all(), id).versions()
        return lists.page(call, versions, ["id"], partial(shapes.results, KnownResults()))


class VarianceQuery(fields.Strict):
    against = fields.choice("The period to compare with.", AGAINST, default=PREVIOUS)


class DriverEffect(Serializer):
    driver = fields.text("One of the rule's drivers, `revision` or `other`.", "demand")
    label = fields.text("The driver in words.", "The highest demand")  # type: ignore[assignment]
    before = fields.text("The driver in the earlier period.", "400.000")
    after = fields.text("The driver in this period.", "500.000")
    unit = fields.text("Of the driver.", "kW")
    effect = fields.decimal("Its part of the line's change, in the line's unit.", "-3600.000")


class LineVariance(Serializer):
    name = fields.text("The line's name.", "nypa_kwh")
    part = fields.text("A statement's group, and else blank.", "")
    label = fields.text("The line in words.", "Energy from NYPA")  # type: ignore[assignment]
    unit = fields.text("Of the line.", "kWh")
    before = fields.text("Blank if the earlier result lacks the line.", "18000.000")
    after = fields.text("Blank if this result lacks the line.", "14400.000")
    change = fields.text("Blank if it is not known.", "-3600.000")
    effects = DriverEffect(many=True, help_text="If it has any, they add up exactly to `change`.")


class Variance(Serializer):
    against = fields.text("As it was asked.", PREVIOUS)
    result = fields.integer("The id of the earlier result.", 7)
    first_day = fields.day("Of the earlier period.")
    last_day = fields.day("Of the earlier period.", "2025-03-31")
    sentence = fields.text("The main change and its cause.", "NYPA's share stayed at 25.0%.")
    lines = LineVariance(many=True)


class ResultVariance(Endpoint):
    @operation("get_result_variance", Variance, query=VarianceQuery)
    def get(self, call: Call, id: int) -> Any:
        """Say why a result differs from an earlier period's.

        The earlier period counts with its version in effect, or else its latest.
        """
        return variance_of(KnownResults(), one(Result.objects.all(), id), call.query["against"])
