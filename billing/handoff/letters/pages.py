"""A letter or a notice as the pages that the customer reads."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import groupby

from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, PageBreak

from billing.computing.differences import ChangedLine, Difference, Total
from billing.evidence.proofs import Audience, disclose
from billing.handoff.issued_files import IssuedKind, pdf_mark
from billing.handoff.letters import typesetting as style
from billing.handoff.letters.drafts import AccountPart, Draft
from billing.handoff.letters.notices import Notice
from billing.handoff.letters.reasons import long_day
from billing.handoff.letters.selection import Rebilled
from billing.models import Result
from billing.queries.rebills import BACKBILLING_MONTHS
from billing.records.lines import Catalogue
from leafkit import exact, words
from leafkit.load.capacity import Method, year_span
from leafkit.rule import Leaf
from leafkit.spans import Span, joined
from leafkit.working.explanation import Step, steps_of
from tariffs.rules import all_leaves, rule_title

_NO_FIGURE = "–"
_ROOM_TO_START = 130  # points
# A day or a month as a trace holds it, unless it is part of a name.
_STORED_DAY = re.compile(r"(?<![\w-])(\d{4}-\d\d-\d\d|(?<=in )\d{4}-\d\d)(?![\w-])")
_HOW: dict[str, str] = {
    Method.TAG: "We assigned this figure to your account.",
    Method.METERED: "It is your metered demand in the peak hour.",
    Method.SCALED_PROFILE: "Hourly readings of your own were not available for this purpose. We "
    "took your service class's load profile in the peak hour, and scaled it by your energy use "
    "in the billing period that held that hour.",
    Method.PROFILE: "Neither hourly readings nor billed energy of your own were available for this "
    "purpose. We took your service class's load profile in the peak hour.",
}


def render(draft: Draft | Notice, number: int | None, day: date) -> tuple[bytes, list[str]]:
    """The PDF, and notes for staff. With no number it is marked as a draft."""
    name = f"Letter {number}" if number else "DRAFT, not issued"
    if isinstance(draft, Notice):
        setter = style.Setter()
        pdf = _notice(setter, draft, number, name, day)
    else:
        setter = _Pages(draft)
        pdf = _letter(setter, number, name, day)
    missing = " ".join(sorted(setter.unprintable))
    return pdf, [f"The font lacks {missing}, so a mark stands for each."] if missing else []


def _head(
    setter: style.Setter, sender: list[str], name: str, day: date, addressee: list[str]
) -> Iterator[Flowable]:
    yield setter.paragraph(sender[0], style.SENDER)
    yield setter.paragraph("\n".join(sender[1:]), style.LINE)
    yield setter.space(18)
    yield setter.paragraph(f"{long_day(day)}\n{name}")
    yield setter.paragraph("\n".join(addressee))


def _notice(
    setter: style.Setter, notice: Notice, number: int | None, name: str, day: date
) -> bytes:
    say, kw = setter.paragraph, f"{exact.grouped(notice.kw)} kW"
    days = f"{long_day(notice.first_day)} to {long_day(year_span(notice.year).last_day)}"
    facts = [("Capacity responsibility", kw), ("In effect", days)]
    if notice.peak_hour:
        peak_day, time = notice.peak_hour.split(maxsplit=1)
        hour = f"The hour from {time} on {long_day(date.fromisoformat(peak_day))}"
        facts.append((f"New York's peak hour of {notice.year - 1}", hour))
    if notice.losses:
        volts, category, percent = notice.losses
        service = f"service at {exact.grouped(volts)} volts"
        facts.append(("Loss category", f"{category.capitalize()} ({service})"))
        facts.append(("Distribution loss factor", f"{percent}%"))
        use = (
            "Each month's capacity charge is this figure, increased for distribution losses and "
            "for NYISO's reserve requirements, at that month's NYISO capacity prices "
            "(PSC No. 19, Service Classification No. 8, Special Provision 13)."
        )
    else:
        use = "It sets the capacity that NYPA provides with your Recharge New York allocation."
    rows = [[say("Item", style.STRONG), say("For your account", style.STRONG)]]
    rows += [[say(text, style.CELL) for text in fact] for fact in facts]
    story: list[Flowable] = [
        *_head(setter, notice.sender, name, day, [*notice.addressee, f"Account {notice.account}"]),
        say("Notice of your capacity responsibility", style.TITLE),
        say(
            f"Your capacity responsibility from {days} is {kw}. It is your part of the demand on "
            "New York's electric system in the peak hour of the year before, measured at your "
            "meter, before losses and reserves."
        ),
        setter.table(rows, (2, 3)),
        say("How we found it", style.HEADING),
        say(_HOW[notice.basis]),
        say("How it is used", style.HEADING),
        say(use),
        say("Your questions", style.HEADING),
        say(
            "This notice is not a bill, and takes the place of any earlier notice for these days. "
            f"If you have a question, contact {notice.sender[0]} and give your account number."
        ),
    ]
    particulars = {
        "number": number,
        "account": notice.account,
        "customer": notice.customer,
        "first_day": str(notice.first_day),
        "last_day": str(notice.first_day),
        "has_working": False,
        "capability_year": notice.year,
        "content_sha256": notice.content_sha256,
    }
    return setter.pdf(
        story,
        title=f"Capacity responsibility of account {notice.account}",
        author=notice.sender[0],
        keywords=pdf_mark(IssuedKind.LETTER, particulars),
        footer=f"{name} · Account {notice.account[:40]} · {long_day(day)}",
    )


def _letter(pages: "_Pages", number: int | None, name: str, day: date) -> bytes:
    draft = pages.draft
    story = [*pages.opening(name, day), *pages.totals()]
    for part in draft.parts:
        story += pages.periods(part)
    if draft.wanted.working:
        story += pages.working()
    particulars = {
        "number": number,
        "account": draft.parts[0].number,
        "other_accounts": [part.number for part in draft.parts[1:]],
        "customer": draft.customer,
        "first_day": str(draft.first_day),
        "last_day": str(draft.last_day),
        "has_working": draft.wanted.working,
    }
    return pages.pdf(
        story,
        title=f"Corrected billing for {draft.accounts}",
        author=draft.sender.name,
        keywords=pdf_mark(IssuedKind.LETTER, particulars) if number else "",
        footer=f"{name} · A{draft.accounts[1:48]} · {long_day(day)}",
    )


class _Pages(style.Setter):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft, self.catalogue = draft, Catalogue()

    def opening(self, name: str, day: date) -> Iterator[Flowable]:
        draft, say = self.draft, self.paragraph
        sender = [draft.sender.name, *draft.sender.address]
        yield from _head(self, sender, name, day, [*draft.addressee, f"A{draft.accounts[1:]}"])
        yield say("We have corrected your billing", style.TITLE)
        billed = _listed_days(period.span for period in draft.periods)
        outcomes = " ".join(map(_outcome, draft.difference.effects))
        yield say(f"This letter is about your electric service for {billed}. {outcomes}")
        yield say("Why", style.HEADING)
        yield say(draft.explanation)
        if draft.late:
            yield say(f"Why this goes back more than {BACKBILLING_MONTHS} months", style.HEADING)
            late = _listed_days(rebilled.span for rebilled in draft.late)
            yield say(f"This applies to {late}. {draft.justification}")
        if draft.payment_terms:
            yield say("Paying over time", style.HEADING)
            yield say(draft.payment_terms)
        yield say("Your questions", style.HEADING)
        calculation = (
            "The detailed calculation is at the end of this letter."
            if draft.wanted.working
            else "You may ask us for the detailed calculation."
        )
        yield say(
            f"{calculation} This letter is not a bill: it shows only the figures that we "
            "recalculated, and your bill shows what is due. If you have a question, contact "
            f"{draft.sender.name} and give your account number."
        )

    def totals(self) -> Iterator[Flowable]:
        # A customer would take the sum of several periods' kW for a demand.
        summed = (total for total in self.draft.difference.totals if total.unit != exact.KW.name)
        for rule, totals in groupby(summed, lambda total: total.rule):
            of_all = " of all these accounts" * (len(self.draft.parts) > 1)
            heading = self.paragraph(f"Totals{of_all}: {rule_title(rule)}", style.HEADING)
            yield KeepTogether([heading, self._figures(list(totals))])

    def _whose(self, part: AccountPart) -> str:
        return f", account {part.number}" if len(self.draft.parts) > 1 else ""

    def periods(self, part: AccountPart) -> Iterator[Flowable]:
        for rule, periods in groupby(part.periods, lambda period: period.key.rule):
            title = f"Each period: {rule_title(rule)}{self._whose(part)}"
            heading = [self.paragraph(title, style.HEADING)]
            for period in periods:
                notes = [self.paragraph(note, style.NOTE) for note in self._remarks(period, part)]
                table = self._figures(_with_effect(period), period)
                caption = self.paragraph(_days(_shown_span(period)), style.CAPTION)
                yield KeepTogether([*heading, caption, *notes, table])
                heading = []

    def working(self) -> Iterator[Flowable]:
        results = [
            (period.corrected, part)
            for part in self.draft.parts
            for period in part.periods
            if period.corrected
        ]
        if not results:
            yield self.paragraph("The detailed calculation", style.HEADING)
            yield self.paragraph("Each line that was billed is cancelled in full.")
            return
        yield PageBreak()
        yield self.paragraph("The detailed calculation", style.TITLE)
        yield self.paragraph(
            "These are the steps behind each corrected figure, with the paragraph of the tariff "
            "that prescribes them. A step that is taken for each hour or interval has no single "
            "value. What rests on the data of another customer is withheld."
        )
        for result, part in results:
            yield from self._steps(result, part)

    def _remarks(self, period: Rebilled, part: AccountPart) -> Iterator[str]:
        billed, corrected = period.billed, period.corrected
        if billed and billed.is_billed:
            days = sorted({source.billed_on for source in billed.billed_as})
            bill = f", in bill {billed.bill}" if billed.bill else ""
            when = " and ".join(long_day(date.fromisoformat(day)) for day in days)
            yield f"Billed on {when}{bill}."
        if not billed and period.reviews[0].replaces_id:
            yield "An earlier bill for this period had been cancelled."
        elif not billed:
            yield "This period takes over days that were billed under another."
        elif not corrected:
            yield "What was billed for this period is cancelled."
        elif billed.last_day != corrected.last_day:
            yield f"It was billed as ending on {long_day(billed.last_day)}."
        same_rule = [other for other in part.periods if other.key.rule == period.key.rule]
        if billed and corrected:
            still_billed = [other.corrected.period.span for other in same_rule if other.corrected]
            if left := billed.period.span.without(still_billed):
                yield f"Service for {_listed_days(left)} is no longer billed in this period."
        if period.over_24_months:
            yield f"It began more than {BACKBILLING_MONTHS} months before it was rebilled."

    def _figures(
        self, lines: list[ChangedLine | Total], period: Rebilled | None = None
    ) -> Flowable:
        rows: list[list[object]] = [[*self._row(["", "Billed", "Corrected", "Change"], True)]]
        pricings = [
            {line.name: line.pricing for line in self.catalogue.describe(result)} if result else {}
            for result in ((period.billed, period.corrected) if period else (None, None))
        ]
        for line in lines:
            label = line.label
            if words.suffix(line.unit) and line.unit not in label.split():
                label += f" ({line.unit})"
            sides = [
                words.figure(side, line.unit) or _NO_FIGURE for side in (line.before, line.after)
            ]
            change = words.signed_figure(line.change, line.unit)
            is_customers = isinstance(line, Total) and line.is_customers
            name, *figures, last = self._row([label, *sides, change], is_customers)
            cells = [[cell] for cell in figures]
            for cell, pricing in zip(cells, pricings, strict=True):
                if text := pricing.get(line.name):
                    cell.append(self.paragraph(text, style.NOTE))
            rows.append([name, *cells, last])
        return self.table(rows, (33, 24, 24, 19))

    def _row(self, cells: list[str], strong: bool) -> list[Flowable]:
        name, figure = (style.STRONG, style.STRONG_FIGURE) if strong else (style.CELL, style.FIGURE)
        return [
            self.paragraph(cells[0], name),
            *(self.paragraph(cell, figure) for cell in cells[1:]),
        ]

    def _steps(self, result: Result, part: AccountPart) -> Iterator[Flowable]:
        document = disclose(result, Audience.party(part.days)).result.document
        leaf = all_leaves().get(result.leaf)
        tariff = leaf.title.partition(":")[0] if leaf else f"leaf {result.leaf}"
        revision = f", revision {result.revision}" if result.revision is not None else ""
        heading = f"{rule_title(result.rule)}, {_days(result.period.span)}{self._whose(part)}"
        yield CondPageBreak(_ROOM_TO_START)
        yield self.paragraph(f"{heading} ({tariff}{revision})", style.CAPTION)
        rows: list[list[object]] = [[*self._row(["Step", "Value", "Paragraph"], True)]]
        for step in steps_of(document):
            name, *texts = (_in_words(text, leaf) for text in (_label(step), *_how(step)))
            label = self.paragraph(name, style.STRONG if step.is_line else style.CELL)
            how = [self.paragraph(text, style.NOTE) for text in texts]
            is_shown = step.value and (step.is_line or not _is_withheld(step))
            value = _amount(step.value, step.unit) if is_shown else ""
            figures = (self.paragraph(cell, style.FIGURE) for cell in (value, step.cite))
            rows.append([[label, *how], *figures])
        yield self.table(rows, (58, 24, 18))


def _label(step: Step) -> str:
    return words.words(step.label) if step.label.isidentifier() else words.prose(step.label)


def _in_words(text: str, leaf: Leaf | None) -> str:
    """A trace's text, with its days and the leaf's terms as the rest of the letter writes them."""
    for term in leaf.parameters if leaf else ():
        text = re.sub(rf"\b{re.escape(term.name)}\b", term.name.replace("_", " "), text)
    return _STORED_DAY.sub(_day_in_words, text)


def _day_in_words(match: re.Match[str]) -> str:
    with suppress(ValueError):
        if match[0].count("-") == 1:
            return f"{date.fromisoformat(f'{match[0]}-01'):%B %Y}"
        return long_day(date.fromisoformat(match[0]))
    return match[0]


def _amount(digits: str, unit: str) -> str:
    return f"{words.figure(digits, unit)} {words.suffix(unit)}".rstrip()


def _is_withheld(step: Step) -> bool:
    """A group's total, less the customer's own part, would tell the others'."""
    return any(operand.kind == "vouched" for operand in step.operands)


def _how(step: Step) -> Iterator[str]:
    if _is_withheld(step):
        yield "It is formed from data of other customers, or of days before the account was yours."
        return
    yield f"= {words.prose_within(step.formula)}"
    if step.worked and step.worked != step.value:
        yield f"= {step.worked}"
    if not step.value and (numbers := [operand for operand in step.operands if operand.value]):
        values = (f"{words.prose_within(operand.label)} is {operand.value}" for operand in numbers)
        yield f"where {'; '.join(values)}"
    if step.note:
        yield words.prose_within(step.note)


def _with_effect(period: Rebilled) -> list[ChangedLine | Total]:
    """Its lines, with the customer's in its place, or else at the end."""
    lines: dict[str, ChangedLine | Total] = {line.name: line for line in period.change.lines}
    for effect in Difference([period.change]).effects:
        sides = lines.get(effect.name, effect)
        lines[effect.name] = effect._replace(before=sides.before, after=sides.after)
    return list(lines.values())


def _outcome(total: Total) -> str:
    change = Decimal(total.change)
    what = "the total of your charges" if total.unit == exact.DOLLARS.name else f"“{total.label}”"
    amount = _amount(total.change.removeprefix("-"), total.unit)
    moves = f"{'rises' if change > 0 else 'falls'} by {amount}" if change else "is unchanged"
    return f"Under {rule_title(total.rule)}, {what} {moves}."


def _shown_span(period: Rebilled) -> Span:
    return period.corrected.period.span if period.corrected else period.span


def _days(span: Span) -> str:
    if span.first_day == span.last_day:
        return long_day(span.first_day)
    return f"{long_day(span.first_day)} to {long_day(span.last_day)}"


def _listed_days(spans: Iterable[Span]) -> str:
    return " and ".join(map(_days, joined(spans)))
