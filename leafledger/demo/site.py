"""Fills a site with the demo: a cut-over, closed months, a rebill, and an ordinary daily run."""

import secrets
from collections.abc import Callable

from audit import ledger, users
from audit.actors import PARTY, ROLES, SYSTEM, Actor
from audit.models import Event, User
from billing.computing import planning, runs
from billing.handoff import bill_files, letters, settlement
from billing.handoff.letters import letterhead
from billing.models import Decision, Standing, State
from billing.review import holds, reviews
from billing.review.policies import set_policies
from imports.operations import save
from imports.staging import Edit
from leafkit import policies
from leafkit.book import PERIODS
from leafkit.errors import Refused
from leafkit.spans import Span
from leafledger.database import SET_UP_ACTIONS
from leafledger.demo import cycles, history, scenes
from leafledger.demo.scenes import REASON, import_folder
from leafledger.demo.utility import Utility
from leafledger.tasks import asking, comparisons, working

_LETTERHEAD = ("Sample Power (made up)", "1 Made-up Way\nAlbany, NY 12207")


def is_demo() -> bool:
    return Event.objects.filter(action="demo.started").exists()


def prepare(progress: Callable[[str], None]) -> dict[str, str]:
    """Gives each role's login a new password."""
    if not is_demo():
        if Event.objects.exclude(action__in=SET_UP_ACTIONS).exists():
            raise Refused(
                "This site holds data of its own. Give the demo an empty LEAFLEDGER_HOME."
            )
        ledger.record(SYSTEM, "demo.started", "Everything in this site is made up")
    passwords = {role: _give_password(role) for role in ROLES}
    if not Event.objects.filter(action="demo.loaded").exists():
        _load(progress)
        ledger.record(SYSTEM, "demo.loaded", "The demo is ready")
    # Last, since a party's login needs its rows.
    return passwords | {PARTY: _give_password(PARTY)}


def _give_password(role: str) -> str:
    password = secrets.token_urlsafe(9)
    if User.objects.filter(username=role).exists():
        users.set_password(SYSTEM, role, password, reason=REASON)
    else:
        party = scenes.ADVISER if role == PARTY else ""
        users.add_user(SYSTEM, role, role, password, party=party, reason=REASON)
    return password


def _load(progress: Callable[[str], None]) -> None:
    analyst, reviewer = Actor("analyst", "analyst"), Actor("reviewer", "reviewer")
    today = planning.today()
    utility = Utility(today)
    progress("Making up a utility")
    with import_folder(analyst, progress=progress) as folder:
        utility.write(folder)
    scenes.load_earlier_summers(analyst, utility)
    scenes.load_customer(analyst, utility)
    scenes.load_parties(SYSTEM, utility.months)
    progress("Cutting over")
    runs.run_now(analyst, reason=REASON)
    history.load_history(analyst, utility.months[history.MONTHS - 1])
    runs.run_now(analyst, reason=REASON)
    history.compare(analyst, reviewer)

    def close(before: Span) -> None:
        progress("Computing")
        runs.run_now(analyst, reason=REASON)
        waiting = Standing.objects.filter(state=State.PENDING, last_day__lt=before.first_day)
        reviews.review(
            reviewer, waiting.values_list("latest_id", flat=True), Decision.APPROVED, REASON
        )

    last_month = Span.of_month(utility.months[-1])
    close(last_month)
    for month in utility.months[history.MONTHS : -2]:
        settlement.issue(analyst, month, reason=REASON)
    scenes.revoke_one(reviewer, Span.of_month(utility.months[-2]))
    if sent := bill_files.issue(analyst, reason=REASON):
        bill_files.mark_delivered(analyst, sent.id, reason=REASON)
    cells = {"account": "210078", "first_day": f"{utility.months[-4]}-01", "max_kw": "4180"}
    save(analyst, [Edit(PERIODS, cells)], reason="Made up: a meter test found a higher demand")
    # The first two rebills are approved, and the next still waits.
    close(Span.of_month(utility.months[-2]))
    letterhead.set_letterhead(SYSTEM, *_LETTERHEAD, reason=REASON)
    why = "Made up: a test of your meter showed that its highest demand had been read too low."
    letters.issue(analyst, letters.Wanted("210078", explanation=why, working=True), reason=REASON)
    holds.hold(reviewer, "480029", reason="Made up: the customer disputes last month's demand")
    scenes.draft_statement(analyst, utility.months[-1])
    progress("Doing the daily run")
    cycles.load_cycles(analyst, reviewer, today)
    scenes.begin_round(analyst, reviewer, today)
    offered = {name: policy.suggested for name, policy in policies.ALL.items()}
    set_policies(SYSTEM, offered, reason=REASON)
    scenes.leave_items(analyst, utility.months[-1])
    cycles.work_the_day(today)
    draft = {"leaf": "rge-204.6", "before": 1, "after": 2}
    asking.start(analyst, comparisons.asked(draft), reason=REASON)
    working.work_off()
