"""Random walks through edits, runs, decisions and handoffs, which must keep every promise."""

import os
import random
from itertools import cycle

import pytest
from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from billing.evidence.verification import verify
from billing.models import BillFile, Decision
from billing.review.policies import set_policies
from tests.billing.stateful.answers import Answers
from tests.billing.stateful.book import ACCOUNTS, database_at, first_book, only
from tests.billing.stateful.edits import Edits
from tests.billing.stateful.history import History
from tests.billing.stateful.walk import Clock, Walk
from tests.billing.warehouse import Warehouse
from tests.support import ADMIN

SEEDS = range(int(os.environ.get("STATEFUL_SEEDS", 3)))


@pytest.fixture(scope="module")
def empty_database(tmp_path_factory, django_db_setup, django_db_blocker):
    path = tmp_path_factory.mktemp("empty") / "empty.sqlite3"
    with django_db_blocker.unblock(), database_at(path):
        call_command("migrate", verbosity=0, skip_checks=True)
    return path


@pytest.fixture
def start(site, seed, monkeypatch):
    answers = Answers()

    def walk_over(accounts):
        rng, clock = random.Random(seed), Clock()
        monkeypatch.setattr(timezone, "now", clock)
        edits = Edits(site, rng, only(first_book(rng), accounts))
        return edits, Walk(edits, clock, answers)

    with connection.execute_wrapper(answers.watch):
        yield walk_over


def warehouses():
    """In turn, so that each has several changes to catch up with."""
    selections = ({"with_voids": True}, {"of_record": True}, {"state": "pending"})
    return cycle([Warehouse(**selection) for selection in selections])


def desk_steps(walk):
    steps = [walk.review, walk.revoke, walk.issue_bill_file, walk.pass_time] * 2
    steps += [walk.approve_from_an_old_queue, walk.revoke_from_an_old_page]
    return [*steps, walk.issue_settlement, walk.hold]


@pytest.mark.parametrize("seed", SEEDS)
def test_results_equal_those_of_a_fresh_database(start, empty_database):
    edits, walk = start(ACCOUNTS)
    steps = [edits.edit_reading, edits.edit_terms] * 3 + [edits.edit_statement] * 2
    steps += [edits.edit_price, edits.edit_billing_figure, edits.rename_customer, edits.swap_hours]
    steps += [edits.move_read_date, edits.split_period, edits.withdraw_period, edits.undo_change]
    steps += [edits.add_revision, edits.move_revision, edits.garble_readings]
    for _ in range(8):
        walk.compare_with_a_fresh_database(empty_database)
        walk.review()
        for step in walk.rng.choices(steps, k=4):
            step()
        walk.rng.choice(desk_steps(walk))()
        walk.meet_an_older_worker()
    walk.compare_with_a_fresh_database(empty_database)
    walk.finish()
    assert verify().faults == []


@pytest.mark.parametrize("seed", SEEDS)
def test_what_goes_out_is_what_is_of_record(start):
    """One account, so that decisions and redrawings often meet on the same days."""
    edits, walk = start("R")
    steps = [edits.edit_billing_figure, edits.move_read_date, edits.undo_change] * 3
    steps += [edits.split_period, edits.withdraw_period, edits.shift_allocations]
    steps += [edits.edit_statement, edits.edit_terms]
    walk.finish()
    copies = warehouses()
    for _ in range(25):
        next(copies).catch_up()
        walk.rng.choice(steps)()
        if walk.rng.random() < 0.7:
            walk.run()
            walk.review()
        for step in walk.rng.choices(desk_steps(walk), k=2):
            step()
    walk.finish()
    assert BillFile.objects.count() > 1
    assert verify().faults == []


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_with_an_open_exception_is_of_record_anew_or_sent(start):
    edits, walk = start("NH")
    steps = [edits.garble_readings, edits.edit_terms] * 2 + [edits.undo_change, edits.split_period]
    for _ in range(10):
        walk.rng.choice(steps)()
        walk.run()
        walk.rng.choice([walk.review, walk.approve_all])()
        walk.rng.choice([walk.issue_bill_file, walk.revoke, walk.accept_some])()
    walk.finish()
    assert {"spike", "zeros"} & {exception.kind for exception in walk.accepted}
    assert verify().faults == []


@pytest.mark.parametrize("seed", SEEDS)
def test_results_follow_the_tariff_as_it_changes(start, empty_database):
    edits, walk = start("HR")
    steps = [edits.edit_formula, edits.edit_rate, edits.publish_factors] * 2
    steps += [edits.add_revision, edits.move_revision, edits.edit_statement, edits.undo_change]
    for _ in range(5):
        walk.compare_with_a_fresh_database(empty_database)
        walk.review()
        for step in walk.rng.choices(steps, k=4):
            step()
    walk.compare_with_a_fresh_database(empty_database)
    walk.finish()
    assert verify().faults == []


@pytest.mark.parametrize("seed", SEEDS)
def test_billed_history_and_what_goes_out_are_what_is_of_record(start):
    edits, walk = start("R")
    history = History(walk)
    steps = [edits.edit_billing_figure, edits.move_read_date, edits.undo_change, history.enter] * 2
    steps += [edits.split_period, edits.withdraw_period, edits.shift_allocations]
    steps += [edits.edit_statement, history.amend, history.withdraw]
    for step in walk.rng.choices([history.enter] * 3 + [walk.run], k=8):
        step()
    copies = warehouses()
    for _ in range(20):
        next(copies).catch_up()
        walk.rng.choice(steps)()
        if walk.rng.random() < 0.7:
            walk.run()
            history.check_what_builds_on_it()
        if walk.rng.random() < 0.4:
            walk.review()
        walk.rng.choice(desk_steps(walk))()
        history.check()
    walk.finish()
    assert verify().faults == []


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_policy_approves_only_first_bills(start):
    edits, walk = start("R")
    set_policies(ADMIN, {"approve_within": "100000"})
    walk.run()
    walk.accept_all()
    walk.decide([walk.site.results(rule="recharge-ny")[0].id], Decision.APPROVED)
    steps = [edits.edit_billing_figure, edits.move_read_date, edits.split_period, walk.hold]
    steps += [edits.withdraw_period, edits.undo_change, walk.review, walk.revoke]
    assert walk.approve_by_policy()
    for _ in range(8):
        walk.rng.choice(steps)()
        if walk.rng.random() < 0.8:
            walk.run()
        walk.approve_by_policy()
    walk.finish()
