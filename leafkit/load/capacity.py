"""Capacity responsibility: an account's share of the NYCA peak hour, in kW at the meter."""

from datetime import date
from enum import StrEnum

from leafkit.book import PEAKS, PERIODS, READINGS, TAGS
from leafkit.errors import Blocked, Reason
from leafkit.exact import KW, KWH, fixed
from leafkit.load.metering import energy, load
from leafkit.load.profiles import profile_series
from leafkit.reader import Reader
from leafkit.spans import HOUR, Span, clock_text, end_of, start_of
from leafkit.working.figures import Figure
from leafkit.working.trace import Interpretation, Trace

MAY = 5
# Enough that the figure, entered as a tag, gives the same cents.
TAG_PLACES = 6
SCALED_PROFILE = Interpretation(
    "scaled-profile",
    "A class profile is scaled by the account's energy over the profile's, in the billing period "
    "that holds the peak hour.",
)


class Method(StrEnum):
    """The step that gave a responsibility."""

    TAG = "tag"
    METERED = "metered"
    SCALED_PROFILE = "scaled-profile"
    PROFILE = "profile"


def year_span(year: int) -> Span:
    return Span.of_days(date(year, MAY, 1), date(year + 1, MAY - 1, 30))


def capability_year(day: date) -> int:
    return day.year if day.month >= MAY else day.year - 1


def peak_hour(read: Reader, year: int) -> Span:
    """The hour that a capability year looks back to."""
    peak = read.last(PEAKS, "peak_hour", year=str(year - 1))
    if not peak:
        message = f"The NYCA peak hour of {year - 1} is not on file."
        raise Blocked(Reason.MISSING_CAPACITY, message, record=(PEAKS, str(year - 1)))
    start = start_of(peak["peak_hour"])
    return Span(start, start + HOUR)


def period_holding(read: Reader, account: str, hour: Span) -> Span:
    period = read.last(PERIODS, "first_day last_day", hour, account=account)
    if not period:
        message = f"Account {account} has no billing period that holds {clock_text(hour.start)}."
        raise Blocked(Reason.MISSING_CAPACITY, message, record=(PERIODS, account), span=hour)
    return Span(start_of(period["first_day"]), end_of(period["last_day"]))


def responsibility(
    read: Reader, account: str, year: int, profile: str, trace: Trace, *, newcomer: bool = False
) -> Figure:
    """The first that sound data gives: the tag, own load, the profile scaled, the profile."""
    if tag := read.last(TAGS, "kw", account=account, capability_year=str(year)):
        kw = tag.figure("kw", f"capacity tag for {year}", KW)
    else:
        kw, _ = from_data(read, account, year, profile, trace, newcomer)
    trace.capacity[str(year)] = fixed(kw.value, TAG_PLACES)
    return kw.named(f"capacity responsibility for {year}", KW)


def from_data(
    read: Reader, account: str, year: int, profile: str, trace: Trace, newcomer: bool
) -> tuple[Figure, Method]:
    """What an account with no tag gets."""
    why_not = [f"Account {account} has no tag for capability year {year}."]
    try:
        hour = peak_hour(read, year)
        if newcomer:
            why_not.append("It enrolled after that April, so its own load is not used.")
        else:
            try:
                return load(read, account, hour, 60).total(), Method.METERED
            except Blocked as blocked:
                why_not.append(blocked.message)
        if not profile:
            message = "It has no class profile."
            raise Blocked(Reason.MISSING_CAPACITY, message, record=(TAGS, account))
        in_peak = profile_series(read, profile, hour).total().named("profile in the peak hour", KW)
    except Blocked as blocked:
        message = " ".join([*why_not, blocked.message])
        raise blocked.restated(Reason.MISSING_CAPACITY, message) from None
    try:
        figure, how = in_peak * _scale(read, account, profile, hour), "scaled to the account"
        basis = Method.SCALED_PROFILE
        trace.reading(SCALED_PROFILE)
    except ZeroDivisionError:
        why_not.append(f"Profile {profile} has no energy in the billing period of the peak hour.")
        raise Blocked(
            Reason.MISSING_CAPACITY, " ".join(why_not), record=(READINGS, profile), span=hour
        ) from None
    except Blocked as blocked:
        figure, how, basis = in_peak, "unscaled", Method.PROFILE
        why_not.append(blocked.message)
    trace.warn(" ".join([f"Capacity for {year} comes from profile {profile}, {how}.", *why_not]))
    return figure, basis


def _scale(read: Reader, account: str, profile: str, hour: Span) -> Figure:
    period = period_holding(read, account, hour)
    used = energy(read, account, period).named(f"account's energy in {period}", KWH)
    typical = profile_series(read, profile, period).total()
    return used / typical.named(f"profile's energy in {period}", KWH)
