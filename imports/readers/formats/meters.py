"""Whose a file's readings are, and which of its channels are billed from."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from imports.readers.cells.spellings import squeezed
from imports.readers.pieces import Channel, Identity
from imports.readers.report import Report
from leafkit.errors import Option, give

# What portals write where they have no number to give.
_NO_NUMBER = re.compile(
    r"((multiple|various|several).*|(multi|many|all|mixed|combined|aggregated?|no)(meters?|accounts?)?"
    r"|unknown|none|na|null|nan|pending|tbd|x{3,}|0*"
    r"|(not|un)(available|applicable|assigned|found|known|provided|set|metered))"
)
_NUMBER = "(numbers?|no|num|nbr|id|name|serial(number|no)?)?"
_PARTS = {
    "account": re.compile(f"(customer|utility|billing|contract)?(account|acct){_NUMBER}"),
    "service": re.compile(
        f"(service(account|agreement|(delivery)?point)?|premises?|usagepoint|pod|sa|esi){_NUMBER}"
    ),
    "meter": re.compile(f"(meter|mtr|recorder){_NUMBER}"),
}


def identify(facts: Iterable[tuple[str, str]], otherwise: str = "") -> Identity:
    """From labels and their values. `otherwise` is the part that an unknown label gives."""
    parts = defaultdict(list)
    for label, text in facts:
        known = (name for name, pattern in _PARTS.items() if pattern.fullmatch(squeezed(label)))
        part = next(known, otherwise)
        is_telling = otherwise or part == "meter" or re.search("[0-9]", text)
        if part and names_a_meter(text) and is_telling:
            parts[part].append(text)
    return Identity(**{part: " ".join(dict.fromkeys(texts)) for part, texts in parts.items()})


def names_a_meter(name: str) -> bool:
    return not _NO_NUMBER.fullmatch(squeezed(name))


def choose_channels(channels: Collection[Channel], report: Report) -> set[Channel]:
    """Energy before power. Net energy never stands in for what was delivered."""
    present, kept = set(channels), set()
    for channel in channels:
        if channel.direction == "net":
            ways = {channel._replace(direction="delivered", is_rate=rate) for rate in (False, True)}
            if not ways & present:
                cause = "gives net energy only; delivered and received energy are needed apart"
                report.stop(0, cause)
            report.note("net energy is left out, since delivered energy is given")
        elif channel.is_rate and channel._replace(is_rate=False) in present:
            report.note("demand is left out, since energy is given")
        else:
            kept.add(channel)
    return kept


def name_meters(
    in_file: Mapping[Identity, str], report: Report, *, remember: bool
) -> dict[Identity, str]:
    """Ours for the names that a file gives its meters. Blank is for one that it does not name.

    `remember` says that the layout is one customer's, so that an answer holds for later files.
    """
    options, names = report.options, dict(in_file)
    if len(set(in_file.values())) > 1:
        if options.meter:
            report.drop(Option("meter"), "the file names several meters")
        if "" in names.values():
            remedy = give("code", "meter:", "to say whose they are", blank="THEIRS=OURS")
            report.ask(0, "some rows have a word in place of a meter's number", "meter", remedy)
    else:
        report.named_meter = theirs = next(iter(in_file.values()))
        if theirs and options.meter and not options.renames:
            if options.meter != theirs:
                report.drop(Option("meter"), f"the file names meter {theirs}")
        elif ours := report.answer("meter") if remember else options.meter:
            names = dict.fromkeys(in_file, ours)
            if theirs and ours != theirs:
                report.note(f"the file's meter {theirs} is read as meter {ours}")
    if options.needs_meter and "" in names.values():
        report.ask(0, "the file does not name its meter", "meter", give("meter", blank="METER"))
    # Where nothing is stored, what the files say is enough to keep their meters apart.
    return {each: name or str(each) * report.is_among_others for each, name in names.items()}
