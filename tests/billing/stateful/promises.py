"""The promises of docs/review.md, as checks on a site at any point of a walk."""

from collections import Counter, defaultdict
from decimal import Decimal

from accounts.models import Account
from audit.snapshots import Snapshot
from billing.computing import provenance
from billing.exceptions.status import exceptions_of
from billing.handoff import bill_files, settlement
from billing.handoff.letters.selection import Wanted, rebilled, rebilled_of
from billing.handoff.outbox import outbox
from billing.issued.bill_file_format import COLUMNS
from billing.issued.sent import SentFigures
from billing.models import Decision, Result, Standing, State
from billing.queries.rebills import approvals, of_approvals, rebills
from billing.records.billed_periods import billed_results
from billing.records.snapshots import BillingSnapshot
from billing.reports import adjustments
from leafkit.book import ALLOCATIONS
from leafkit.outcome import Status
from tariffs.rules import all_rules
from tests.billing.followers import by_program, not_zero
from tests.billing.stateful.book import ACCOUNTS, CHARGE, RECHARGE


def _standing(result):
    period = {name: getattr(result, name) for name in ("subject", "rule", "first_day")}
    return Standing.objects.get(**period)


def figures_of_record(site):
    return {
        (line.part or result.subject, result.rule, str(result.first_day), line.name): Decimal(
            line.value
        )
        for result in site.results(of_record=True)
        for line in result.lines
    }


def billed_elsewhere():
    """Reversed or not."""
    return {
        (result.subject, result.rule, str(result.first_day), line.name): Decimal(line.value)
        for result in billed_results(ACCOUNTS).values()
        for line in result.lines
    }


def nothing_was_stale(sent_ids):
    """1. Checked after a run, which would have replaced whatever was stale."""
    nothing_was_in_doubt(sent_ids)
    for result in Result.objects.filter(id__in=sent_ids):
        record = _standing(result).record_figures
        result = result.limited_to(record.only_lines)
        assert (record.last_day, record.lines) == (result.last_day, result.lines), result


def nothing_was_in_doubt(result_ids):
    for result in Result.objects.filter(id__in=result_ids):
        assert _standing(result).state in (State.APPROVED, State.WAIVED, State.VOID), result


def keeps_only_what_was_seen(result):
    """2."""

    def seen(version):
        allocations = Snapshot(version.pin).rows(ALLOCATIONS, "account", version.subject)
        split = {row["allocation"]: row["kw"] for row in allocations if version.rule == RECHARGE}
        series = provenance.series_of(version)
        return (version.last_day, version.lines, version.revision, series, version.lines and split)

    for review in result.reviews.exclude(decision=Decision.BILLED):
        assert seen(result) == seen(review.carried_from.result), result


def sends_only_changes(rows):
    """2. A bill file never reverses a period only to bill the same again."""
    sides = {"result": defaultdict(set), "reversal": defaultdict(set)}
    for row in rows:
        value = Decimal(row["value"]) * (-1 if row["record"] == "reversal" else 1)
        period = (row["rule"], row["first_day"], row["last_day"], row["replaces"] or row["id"])
        sides[row["record"]][period].add((row["ref"], row["name"], value))
    assert all(lines != sides["reversal"].get(key) for key, lines in sides["result"].items())


def _days(results):
    return Counter(
        (result.subject, result.rule, day)
        for result in results
        for day in result.period.span.days()
    )


def days_of_record(site):
    return _days(site.results(of_record=True))


def _days_computed(site):
    return _days(site.results())


def no_day_is_lost(walk, before, done):
    """3. `before` are the days that were of record before these reviews."""
    after = walk.now(days_of_record, walk.site)
    assert set(after.values()) <= {1}
    if done and done[0].decision == Decision.REVOKED:
        # What the approvals took over from other periods is theirs again.
        assert (
            _days(review.restores for review in done if review.restores and review.restores.lines)
            <= after
        )
        for review in done:
            taken = _days([review.result]).keys() - after.keys()
            given_up = Result.objects.filter(
                replacing_reviews__event=review.revokes.event_id,
                replacing_reviews__decision=Decision.APPROVED,
                status=Status.COMPUTED,
            )
            assert not (review.result.lines and taken & _days(given_up).keys())
    else:
        assert before.keys() & walk.now(_days_computed, walk.site).keys() <= after.keys()
    waived = [
        review.result
        for review in done
        if review.decision == Decision.WAIVED and review.result.lines
    ]
    assert _days(waived).keys() <= after.keys()


def bills_no_day_twice(adder):
    """3. In the bill files too."""
    results = Result.objects.filter(id__in={result_id for result_id, _ in adder.open.values()})
    assert set(_days(results).values()) <= {1}


def _since_the_cut_over(site):
    """The figures of record, less what another system billed and reported."""
    figures = Counter(figures_of_record(site))
    figures.subtract(billed_elsewhere())
    return figures


def adjustments_net_to_the_record(site):
    """4."""
    billed, of_record, rebilled = Counter(), Counter(), rebills()
    for review in approvals().exclude(id__in=[rebill.id for rebill in rebilled]):
        for line in review.figures.lines:
            subject = line.part or review.result.subject
            billed[subject, review.result.rule, line.name] += Decimal(line.value)
    for row in adjustments.rows(rebilled):
        cells = dict(zip(adjustments.COLUMNS, row, strict=True))
        billed[cells["subject"], cells["rule"], cells["name"]] += Decimal(cells["change"])
    for (subject, rule, _, name), value in _since_the_cut_over(site).items():
        of_record[subject, rule, name] += value
    assert not_zero(billed) == not_zero(of_record)


def amounts(periods):
    """The change in each line, by subject and rule."""
    sums = Counter()
    for period in periods:
        for line in period.lines:
            sums[line.part or period.subject, period.rule, line.name] += Decimal(line.change)
    return not_zero(sums)


def unsent_amounts():
    """What the next bill file would send, with what it would hold back."""
    sums, found = Counter(), bill_files.preview()
    for row in (dict(zip(COLUMNS, row, strict=True)) for row in (found.rows if found else ())):
        if row["record"] in ("result", "reversal"):
            sums[row["ref"], row["rule"], row["name"]] += Decimal(row["value"])
    for held in outbox().held:
        only = Standing.objects.get(**held.key._asdict()).only_lines
        for result_id, sign in ((held.result_id, 1), (held.reverses, -1)):
            for line in (
                Result.objects.get(id=result_id).limited_to(only).lines if result_id else ()
            ):
                key = (line.part or held.key.subject, held.key.rule, line.name)
                sums[key] += sign * Decimal(line.value)
    return sums


def all_tell_the_same(preview, unsent_before, unsent_after, done):
    """4. The preview of an approval, the adjustments, the letters and the next bill file."""
    approved = {review.result_id for review in done}
    foretold = [period for period in preview.periods if period.result_id in approved]
    rebilling = [period for period in foretold if not period.is_first_bill]
    listed = list(rebills().filter(id__in=[review.id for review in done]))
    assert {review.result_id for review in listed} == {period.result_id for period in rebilling}
    adjusted = Counter()
    for row in adjustments.rows(listed):
        cells = dict(zip(adjustments.COLUMNS, row, strict=True))
        adjusted[cells["subject"], cells["rule"], cells["name"]] += Decimal(cells["change"])
    assert not_zero(adjusted) == amounts(rebilling)
    unsent = unsent_after.copy()
    unsent.subtract(unsent_before)
    assert not_zero(unsent) == amounts(foretold)
    # A letter starts from what went out, so it agrees wherever the replaced figures did.
    given = SentFigures({review.result.subject for review in listed})
    sent = [
        review
        for review in listed
        if given.is_rebill(review) and given.billed_before(review) == review.replaces
    ]
    ids = {review.result_id for review in sent}
    told = amounts(period.change for period in rebilled(sent))
    assert told == amounts(period for period in rebilling if period.result_id in ids)


def letters_net_to_the_adjustments():
    """Less the approvals that replaced figures which never went out."""
    for account in Account.objects.values_list("ref", flat=True):
        given = SentFigures([account])
        billed = list(filter(given.is_rebill, rebills(account=account)))
        told = amounts(period.change for period in rebilled_of(Wanted(account)))
        assert told == amounts(of_approvals(billed).periods)


def settlements_net_to_the_record(site, months):
    """4."""
    reported, of_record = Counter(), Counter()
    for month in months:
        for program, (kw, kwh) in by_program(settlement.settlement(month).entries).items():
            reported.update({(program, "kw"): kw, (program, "kwh"): kwh})
    for (_, rule, _, name), value in _since_the_cut_over(site).items():
        for settled in all_rules()[rule].settles:
            if unit := {settled.kw: "kw", settled.kwh: "kwh"}.get(name):
                of_record[settled.program, unit] += int(value * 1000)
    assert not_zero(reported) == not_zero(of_record)


def waived_recharge(site):
    """The figures of record of periods whose rebill is waived and whose days are the same."""
    standings = Standing.objects.filter(
        rule=RECHARGE,
        state=State.WAIVED,
        latest__status=Status.COMPUTED,
        record__status=Status.COMPUTED,
    )
    return [
        standing.record_figures
        for standing in standings
        if standing.record.last_day == standing.last_day
    ]


def builds_on_the_record(site):
    """5. Checked after a run."""

    def balance(result):
        return [line for line in result.lines if line.name == "balance_kwh"]

    for record in filter(balance, waived_recharge(site)):
        for charge in site.results(rule=CHARGE, account=record.subject, day=record.first_day):
            for used in provenance.built_on(charge.reads, BillingSnapshot(charge.pin)):
                assert used.rule != RECHARGE or balance(used) == balance(record), charge


def hands_in(result, causes):
    """Whoever ran it, or entered what it came from."""
    inputs = [*provenance.inputs_of(result), *causes.inputs]
    # Readings of the days around a period shape its flags, and no figure.
    for_figures = [query for query in result.reads if query.kind != "oddities"]
    for_flags = [query for query in result.reads if query.kind == "oddities"]
    if for_flags_alone := set(provenance.versions_behind(for_flags, result.pin)):
        for_flags_alone.difference_update(provenance.versions_behind(for_figures, result.pin))
    inputs = [version for version in inputs if version not in for_flags_alone]
    hands = {result.run_by, *(version.event.actor for version in inputs)}
    hands.update(name for version in inputs for name in version.event.detail.get("shared_with", ()))
    return hands


def is_not_own_work(walk, actor, result):
    """6."""
    assert not walk.hands_in(result) & {actor.name, actor.token_maker}, result


def has_no_open_exception(walk, result):
    """9. Of a result that is of record anew, or is sent: the walk has accepted all that it has."""
    assert all(exception.is_covered_by(walk.accepted) for exception in result.exceptions), result
    judged = exceptions_of([result]).get(result.id, ())
    # History that came later may hold a figure whose approval is carried forward.
    is_carried = result.reviews.filter(carried_from__isnull=False).exists()
    assert is_carried or all(verdict.acceptance for verdict in judged), result


def says_why(walk, result):
    """7. Each edit of a walk gives a reason, and only a decision upstream comes with no input."""
    if result.version > 1:
        causes = walk.causes_of(result)
        decided = [note for other in causes.through for note in other.notes]
        assert causes.all_inputs or decided, result
        assert all(version.event.actor and version.event.reason for version in causes.all_inputs)
