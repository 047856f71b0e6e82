"""Which of a file's channels are billed from, and which meter they belong to."""

from collections.abc import Collection

from imports.readers.pieces import Channel
from imports.readers.report import Report


def choose_channels(channels: Collection[Channel], report: Report) -> set[Channel]:
    """Energy before power. Net energy never stands in for what was delivered."""
    present, kept = set(channels), set()
    for channel in channels:
        if channel.direction == "net":
            if not {Channel(channel.meter, "delivered", rate) for rate in (False, True)} & present:
                report.stop(
                    0, "gives net energy only; delivered and received energy are needed apart"
                )
            report.note("net energy is left out, since delivered energy is given")
        elif channel.is_rate and channel._replace(is_rate=False) in present:
            report.note("demand is left out, since energy is given")
        else:
            kept.add(channel)
    return kept


def name_meter(own_names: set[str], report: Report, *, remember: bool) -> str | None:
    """The name for a file's only meter, blank if unknown. None where it has several.

    `remember` says that the layout is one customer's, so that an answer holds for later files.
    """
    given = report.options.meter
    if len(own_names) != 1:
        if given:
            report.note(f"--meter {given} is not used, since the file names several meters")
        return None
    (own,) = own_names
    report.own_meter = own
    if own and given and not report.options.renames:
        if given != own:
            report.note(f"--meter {given} is not used, since the file names meter {own}")
        return own
    name = report.answer("meter") if remember else given
    if name and own and name != own:
        report.note(f"the file's meter {own} is read as meter {name}")
    return name or own
