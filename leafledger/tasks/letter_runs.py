"""A run of letters, as a task. Each letter is an event of its own, and stands however it ends."""

from dataclasses import asdict
from datetime import date
from typing import Any, NamedTuple

from django.db.models import QuerySet

from audit import breaks
from audit.bulk import among
from audit.log import witness
from billing.handoff.letters import Wanted, drafts_of, issuing
from billing.handoff.letters.drafts import fingerprint
from billing.handoff.sealing import require_as_shown
from billing.models import Letter
from leafkit.errors import Code, Refused
from leafledger.models import Task
from leafledger.tasks.work import Asked, Job


class Outcome(NamedTuple):
    letters: QuerySet[Letter]
    new: set[int]  # the others were issued before, and say the same
    notes: list[str]


def asked(wanted: Wanted, expect: str) -> Asked:
    about = {"on correction": wanted.correction, "for account": wanted.account}
    title = " ".join(["Letters", *(f"{words} {name}" for words, name in about.items() if name)])
    return Asked(Task.Kind.LETTERS, title, {"wanted": asdict(wanted), "expect": expect})


def work(job: Job) -> None:
    task, wanted = job.task, job.terms["wanted"]
    witness.require_open()
    if (last := breaks.last()) and last.seq > task.pk:
        raise Refused(
            "The database has gone back since, so some may have gone out. Look again.",
            code=Code.CHANGED_SINCE,
        )
    since = wanted["since"] and date.fromisoformat(wanted["since"])
    drafts = drafts_of(Wanted(**wanted | {"since": since}))
    # A later try must word them as the first did, or a customer could get a second letter.
    wording = fingerprint(drafts)
    require_as_shown(task.noted.get("expect", job.terms["expect"]), wording, "The letter")
    job.note(expect=wording)
    for draft in drafts:
        job.check()
        issuing.require_sound([draft], "")

    def sealing(number: int) -> None:
        job.note(issued=[*issued_by(task), number])

    done: list[issuing.Issued] = []
    for draft in drafts:
        job.counted(len(done), len(drafts))
        done.append(issuing.issue_one(job.actor, draft, task.started.reason, sealing))
    notes = dict.fromkeys(note for issued in done for note in issued.notes)
    job.add_result({"letters": [issued.letter.id for issued in done], "notes": list(notes)})


def issued_by(task: Task) -> list[int]:
    return task.noted.get("issued", [])


def outcome(task: Task, result: dict[str, Any]) -> Outcome:
    """Until there is a result, only the letters that the task has issued so far."""
    numbers = result.get("letters", issued_by(task))
    letters = Letter.objects.filter(among(numbers)).select_related("event").order_by("id")
    return Outcome(letters, set(issued_by(task)), result.get("notes", []))
