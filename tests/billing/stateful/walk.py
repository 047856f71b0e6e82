"""Random runs, decisions and handoffs, each followed by the checks that bear on it."""

from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache
from unittest.mock import patch

import pytest

from audit import ledger
from audit.actors import Actor
from billing.computing import planning, provenance, runs
from billing.computing.versions import OlderCode
from billing.exceptions import causes, status
from billing.handoff import bill_files, settlement
from billing.handoff.withholding import held_reasons
from billing.models import Batch, Decision, Result, Review, Standing, State
from billing.queries.rebills import of_approving
from billing.records import linked_periods
from billing.review import accepting, by_policy, holds, reviews
from leafkit.errors import Refused
from leafkit.spans import add_months, month_of
from tariffs.rules import all_rules
from tests.api.client import Api, token_of
from tests.billing.followers import FeedFollower, FileAdder, not_zero
from tests.billing.stateful import promises
from tests.billing.stateful.book import (
    CHARGE,
    STATEMENT,
    STATEMENT_TABLES,
    copy_of,
    day,
    figures,
    fresh_figures,
    open_exceptions,
)
from tests.support import ADMIN, ANALYST, REVIEWER, VIEWER

SECOND_REVIEWER = Actor("checker", "reviewer")
REVIEWERS = [REVIEWER] * 4 + [SECOND_REVIEWER, ADMIN, replace(REVIEWER, token_maker=ADMIN.name)]
DECISIONS = [Decision.APPROVED] * 3 + [Decision.WAIVED] * 2 + [Decision.REJECTED]

# Events never go back in time, and the database's first is stamped with the real clock.
START = datetime(2090, 3, 25, 12, tzinfo=UTC)


class Clock:
    def __init__(self):
        self.moment = START

    def __call__(self):
        self.moment += timedelta(milliseconds=1)
        return self.moment


class Walk:
    def __init__(self, edits, clock, answers):
        self.edits, self.clock, self.now = edits, clock, answers
        # Results never change, and neither does what they came from.
        self.causes_of = cache(provenance.causes_of)
        self.hands_in = cache(lambda result: promises.hands_in(result, self.causes_of(result)))
        self.site, self.rng = edits.site, edits.rng
        self.api = Api(token_of("viewer"))
        self.follower, self.adder = FeedFollower(), FileAdder()
        # By the id of each version of the statement, the tables that it was computed from.
        self.statements = {}
        # By month, the bytes and the entries of each issued settlement.
        self.settlements = {}
        # Each exception that a step of the walk has accepted.
        self.accepted = []

    def pass_time(self):
        self.clock.moment += timedelta(days=self.rng.randrange(1, 25))

    def run(self):
        due = self.site.results(state=State.STALE, with_voids=True)
        # One that stays blocked keeps its version, with a new message.
        stale = {result.id for result in due if result.status != "blocked"}
        known = set(Result.objects.values_list("id", flat=True))
        self.site.run()
        for result in Result.objects.exclude(id__in=known):
            assert any(
                subject == result.subject
                and first <= str(result.last_day)
                and str(result.first_day) <= last
                for subject, first, last in self.edits.reached
            ), f"no edit reached {result}"
            promises.says_why(self, result)
            promises.keeps_only_what_was_seen(result)
            if result.reviews.filter(decision=Decision.APPROVED):
                promises.has_no_open_exception(self, result)
            if result.rule == STATEMENT:
                tables = {name: self.edits.book[name] for name in STATEMENT_TABLES}
                self.statements[result.id] = copy_of(tables)
        # One that is still blocked is restated, and gets no new version.
        stayed = [result for result in self.site.results(with_voids=True) if result.id in stale]
        assert all(result.status == "blocked" for result in stayed)
        assert self.site.results(state=State.STALE, with_voids=True) == []
        self.edits.reached = []
        promises.builds_on_the_record(self.site)

    def meet_an_older_worker(self):
        """It refuses each batch of a rule that has moved on, and stores nothing."""
        stored = Result.objects.count()
        for batch in Batch.objects.filter(id__in=runs.advance(runs.start(ANALYST).pk)):
            if (rule := all_rules()[batch.rule]).version > 1:
                older = all_rules() | {rule.id: replace(rule, version=rule.version - 1)}
                with (
                    patch.object(runs, "installed_rules", return_value=older),
                    pytest.raises(OlderCode),
                ):
                    runs.compute_batch(batch.pk)
        assert Result.objects.count() == stored

    def compare_with_a_fresh_database(self, empty_database):
        """Whatever a rule can see makes a result stale, so history leaves no mark on figures."""
        self.run()
        filed = next(iter(self.site.results(rule=STATEMENT, of_record=True)), None)
        tables = filed and self.statements[filed.id]
        fresh = fresh_figures(self.edits.book, tables, self.site.folder / "fresh", empty_database)
        ours = figures(self.site)
        for waived in promises.waived_recharge(self.site):
            for side in (ours, fresh):
                side.pop((waived.subject, CHARGE, waived.first_day), None)
        assert ours == fresh

    def accept(self, key, actor):
        cause = causes.find(key)
        accepting.accept(actor, key, "Checked")
        self.accepted += cause.exceptions
        for result in cause.results:
            promises.is_not_own_work(self, actor, result)

    def accept_some(self):
        for item in open_exceptions():
            if self.rng.random() < 0.6:
                with suppress(Refused):
                    self.accept(item.id, self.rng.choice(REVIEWERS))

    def accept_all(self):
        """Those of waived results too, which are on no list. False if there was none."""
        before = len(self.accepted)
        while found := [*status.open_exceptions(), *status.open_on_results_left_standing()]:
            self.accept(found[0].exception.key, REVIEWER)
        return len(self.accepted) > before

    def review(self):
        self.accept_some()
        results = self.site.results(with_voids=True)
        chosen = {
            result.id for result in self.rng.sample(results, self.rng.randint(0, len(results)))
        }
        if self.rng.random() < 0.6:
            chosen = self.with_ties(chosen)
        self.decide(chosen, self.rng.choice(DECISIONS), self.rng.choice(REVIEWERS))

    def approve_all(self):
        self.decide([result.id for result in self.site.results(with_voids=True)], Decision.APPROVED)

    def with_ties(self, ids):
        groups = linked_periods.groups_among(
            set(Standing.objects.values_list("subject", flat=True))
        )
        return {
            *ids,
            *(drawn.latest_id for result_id in ids for drawn in groups.get(result_id, ())),
        }

    def revoke(self):
        records = self.site.results(of_record=True, with_voids=True)
        latest = sorted(result.id for result in records)[-6:]
        self.decide(self.rng.sample(latest, min(len(latest), 2)), Decision.REVOKED)

    def approve_from_an_old_queue(self):
        seen, waiting = ledger.head_seq(), self.site.results(state=State.PENDING)
        if waiting:
            ids = [self.rng.choice(waiting).id]
            assert self.decide(ids, Decision.REJECTED, SECOND_REVIEWER)
            assert not self.decide(ids, Decision.APPROVED, seen=seen)

    def revoke_from_an_old_page(self):
        seen, waiting = ledger.head_seq(), self.site.results(state=State.PENDING)
        ids = [result.id for result in waiting[:1]]
        if ids and self.decide(ids, Decision.APPROVED, SECOND_REVIEWER):
            assert not self.decide(ids, Decision.REVOKED, seen=seen)

    def decide(self, ids, decision, actor=REVIEWER, **terms):
        billed_days = self.now(promises.days_of_record, self.site)
        if decision == Decision.APPROVED:
            undecided = Standing.objects.filter(latest__in=ids).exclude(state=State.APPROVED)
            preview, unsent = of_approving(undecided), self.now(promises.unsent_amounts)
        done = reviews.review(actor, ids, decision, "Checked", **terms).done
        if decision == Decision.APPROVED:
            promises.all_tell_the_same(preview, unsent, self.now(promises.unsent_amounts), done)
        for review in done:
            if decision in (Decision.APPROVED, Decision.WAIVED):
                promises.is_not_own_work(self, actor, review.result)
            if decision == Decision.APPROVED:
                assert review.result.subject not in holds.held()
                promises.has_no_open_exception(self, review.result)
            if review.result.rule in (STATEMENT, "recharge-ny"):
                self.edits.reached.append(("R", day(1), day(31)))
        promises.no_day_is_lost(self, billed_days, done)
        self.now(promises.letters_net_to_the_adjustments)
        self.now(promises.adjustments_net_to_the_record, self.site)
        return done

    def approve_by_policy(self):
        """It bills only days that nothing billed, and never the work of whoever set it."""
        billed_days = self.now(promises.days_of_record, self.site)
        approved = by_policy.approve(ANALYST).approved
        done = list(Review.objects.filter(result__in=approved, reviewer=by_policy.REVIEWER))
        for review in done:
            result = review.result
            assert result.rule != STATEMENT
            assert not any([review.replaces, result.exceptions, result.estimates])
            assert result.subject not in holds.held()
            promises.is_not_own_work(self, ADMIN, result)
            self.edits.reached.append(("R", day(1), day(31)))
        after = self.now(promises.days_of_record, self.site)
        assert billed_days <= after
        assert set(after.values()) <= {1}
        self.now(promises.adjustments_net_to_the_record, self.site)
        return done

    def hold(self):
        if held := sorted(holds.held()):
            holds.lift(ADMIN, held[0], reason="Settled")
        else:
            holds.hold(ADMIN, self.edits.pick("accounts")["account"], reason="Disputed")

    def issue_bill_file(self):
        stopped = {row.result_id for item in self.site.exceptions() for row in item.rows}
        shown = bill_files.preview()
        issued = bill_files.issue(ANALYST)
        assert (issued and issued.file_id) == (shown and shown.fingerprint)
        rows = self.adder.take(bill_files.download(ANALYST, issued)) if issued else []
        for result in Result.objects.filter(
            id__in={row["id"] for row in rows if row["record"] == "result"}
        ):
            assert not stopped & set(result.versions().values_list("id", flat=True)), result
            promises.has_no_open_exception(self, result)
        promises.sends_only_changes(rows)
        promises.bills_no_day_twice(self.adder)
        self.now(promises.letters_net_to_the_adjustments)
        self.run()
        promises.nothing_was_stale({int(row["id"]) for row in rows if row["record"] == "result"})

    def issue_settlement(self):
        month = self.rng.choice(self.months()[:-1])
        shown = settlement.to_seal(month)
        if issued := settlement.issue(ANALYST, month, expect=shown.fingerprint):
            entries = settlement.settlement(month).entries
            assert entries == shown.report.entries
            self.settlements[month] = (settlement.download(VIEWER, issued), entries)
            self.run()
            promises.nothing_was_in_doubt({entry.result_id for entry in entries})
        self.check_reports()

    def months(self):
        """The periods' own, and those from the walk's start to the one after the present."""
        months = ["2025-03", month_of(START)]
        while months[-1] <= month_of(planning.today()):
            months.append(add_months(months[-1], 1))
        return months

    def check_reports(self):
        self.follower.take(page := self.api.get("feed/", after=self.follower.cursor, limit=1000))
        # An approval that was revoked before the client asked comes together with its revocation.
        undone = {result["result"]["ref"] for result in page["results"] if result["revoked"]}
        assert {result["result"]["ref"] for result in page["results"] if result["doubt"]} <= undone
        subjects = Standing.objects.values_list("subject", flat=True)
        in_doubt = {key[:2] for key in held_reasons(subjects)}
        self.follower.assert_holds(self.api.all("results/", of_record="true"), but=in_doubt)
        promises.settlements_net_to_the_record(self.site, self.months())
        for month, as_issued in self.settlements.items():
            report = settlement.settlement(month)
            assert (settlement.download(VIEWER, report.issued), report.entries) == as_issued

    def finish(self):
        """Nothing is stuck: all that is computed can be approved, and then all of it is sent."""
        while holds.held():
            self.hold()
        undecided = Standing.objects.filter(state__in=[State.PENDING, State.REJECTED, State.WAIVED])
        self.run()
        while True:
            ids = self.with_ties(undecided.values_list("latest_id", flat=True))
            if not (self.decide(ids, Decision.APPROVED) or self.accept_all()):
                break
            self.run()
        blocked = Standing.objects.filter(latest__status="blocked").values_list(
            "subject", flat=True
        )
        assert not undecided.exclude(subject__in=blocked)
        self.issue_bill_file()
        sent, of_record = (
            {key: value for key, value in not_zero(sums).items() if key[0] not in set(blocked)}
            for sums in (self.adder.sums, promises.figures_of_record(self.site))
        )
        assert sent == of_record
        self.now(promises.letters_net_to_the_adjustments)
        self.check_reports()
