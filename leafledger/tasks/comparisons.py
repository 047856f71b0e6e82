"""Two revisions over the same periods, as a task."""

from collections.abc import Mapping
from typing import Any

from billing.reports.revisions import RevisionComparison
from leafledger.models import Task
from leafledger.tasks.work import Asked, Job
from tariffs.rules import leaf_name, rule_title

_LEVELS = ("", "account", "period")
_MOST_BLOCKED = 5


def asked(filters: Mapping[str, Any]) -> Asked:
    report = RevisionComparison({**filters, "by": ""})
    terms = report.given
    # Refuses a revision that is not on file.
    report.terms()
    pair = f"Revisions {terms['before']} and {terms['after']} of {leaf_name(terms['leaf'])}"
    whose = f", for account {terms['account']}" if "account" in terms else ""
    rule = f", {rule_title(terms['rule'])} only" if "rule" in terms else ""
    return Asked(Task.Kind.COMPARISON, pair + whose + rule, terms)


def work(job: Job) -> None:
    report = RevisionComparison(job.terms)
    report.counted, job.as_of = job.counted, report.known.seq
    job.add_result(findings(report))


def findings(report: RevisionComparison) -> dict[str, Any]:
    """All that a page or a route shows, so that a kept one needs no more work."""
    blocked = [period for period in report.compared if period.is_blocked]
    sides = (side for period in blocked for side in (period.after, period.before))
    causes = dict.fromkeys(side.message for side in sides if side and side.blocked)
    return {
        "given": report.given,
        "pair": (report.given["before"], report.given["after"]),
        "differences": report.terms(),
        "months": report.months,
        "count": len(report.compared),
        "changed": sum(period.is_change for period in report.compared),
        "blocked": len(blocked),
        "causes": list(causes)[:_MOST_BLOCKED],
        "levels": {by: report.level(by) for by in _LEVELS},
    }
