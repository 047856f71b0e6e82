"""What a heading of a meter file says about its column."""

import re
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple

from imports.readers.cells.quantities import UNITS, Unit, is_other_unit, unit_in, words_of
from imports.readers.cells.spellings import COLUMNS, cached_for_headings, squeezed
from imports.readers.cells.spellings import word_set as _set


class Role(StrEnum):
    """Most have the name of the meaning that a layout gives."""

    TIME = auto()
    LENGTH = "minutes"
    ZONE = "timezone"
    METER = auto()
    ACCOUNT = auto()
    SERVICE = auto()
    UNIT = auto()
    DIRECTION = auto()
    KIND = auto()  # free text that may name a direction, a fuel or a quality
    QUALITY = auto()
    ESTIMATED = auto()
    REMARK = auto()
    VALUE = auto()
    OTHER = auto()
    VERSION = auto()
    MULTIPLIER = auto()


_NAMED = {
    Role.LENGTH: COLUMNS["minutes"]
    | _set("minutes duration length intervallength intervalduration seconds durationseconds")
    | _set("intervalseconds intervallengthminutes intervallengthseconds durations"),
    Role.ZONE: _set("timezone tz utcoffset offset"),
    Role.METER: COLUMNS["meter"]
    | _set("meter metername servicepoint servicepointid usagepoint recorder recorderid esiid"),
    Role.ACCOUNT: COLUMNS["account"] | _set("account serviceaccount said serviceagreement"),
    Role.SERVICE: _set("serviceid servicenumber serviceno serviceagreementid pod podid podnumber")
    | _set("premiseid premisenumber premiseno contractaccount"),
    Role.UNIT: _set("unit units uom unitofmeasure usageunit usageunits consumptionunit"),
    Role.DIRECTION: _set("direction flow flowdirection energydirection"),
    Role.KIND: _set("type channel channelname commodity service servicetype readingtype readtype"),
    Role.QUALITY: COLUMNS["quality"] | _set("quality estimatedactual actualestimated"),
    Role.ESTIMATED: _set("estimated isestimated estimate estimatedflag estimatedindicator"),
    Role.REMARK: _set("notes note status flag flags comment comments remarks readstatus"),
    Role.VERSION: _set("version versionno versionnumber readingversion dataversion")
    | _set("revision revisionno revisionnumber revisiondate"),
}
_ROLE_OF = {name: role for role, names in reversed(_NAMED.items()) for name in names}
_STARTS = _set("start starts starting begin begins beginning from hb")
_ENDS = _set("end ends ending ended to he")
_TIMES = _set("date day time timestamp stamp datetime hour hr interval period ts dt")
_TIMELY = _STARTS | _ENDS | _TIMES
_ZONES = _set("utc gmt est edt et ept cst cdt mst mdt pst pdt standard")
_ELSEWHERE = re.compile(
    r"(?i)(utc|gmt) ?[-+\u2212\u2013] ?(?=[0:]*[1-9])[\d:]+"
    r"|\b(pacific|mountain|central|atlantic|alaska|hawaii|[cmp]pt|ces?t|bst|a[sd]t)\b"
)
_TIME_FILLERS = _set(
    "read reading usage of the at and local eastern prevailing clock service meter iso "
    "yyyy yy mm dd hh ss number no unix epoch"
)
RECEIVED = _set("received receive rec export exports exported reverse outflow surplus returned")
DELIVERED = _set("delivered deliver del import imports imported forward inflow consumption usage")
GENERATED = _set("generation generated gen production produced")
_CHANNELS = {"fwd": "forward", "rev": "reverse", "dlvd": "delivered"}
_CHANNELS |= dict.fromkeys(("recv", "rcvd"), "received")
DIRECTION_WORDS = RECEIVED | DELIVERED | GENERATED
_BESIDE_A_DIRECTION = _set("energy to from by the grid utility customer excess")
_IDENTIFIERS = _set("number no num nbr id uid serial code identifier ref reference")
_BESIDE_A_METER = _IDENTIFIERS | _set("meter mtr utility electric point device billing")
_RATE_PERIOD = r"(?:super[ _-]?)?(?:on|off|mid|part(?:ial)?|critical)[ _-]?peak|peak|shoulder"
_ONE_WAY = "import|export|delivered|received"
_LABELLED = re.compile(
    rf"(?i)(.*?\w)(?:(?: - | ?[(\[])({_RATE_PERIOD}|{_ONE_WAY}|generation|consumption)[)\]]?"
    rf"|[ _-]({_RATE_PERIOD}|{_ONE_WAY}))"
)
_MEASURES = _set(
    "value values reading readings read energy use used consumed demand load power real active "
    "electric electricity interval quantity qty amount average avg metered meter actual total net "
    "in to from by the grid customer hourly data"
)
_NOT_READINGS = _set(
    "$ % cost costs price charge charges rate usd dollars reactive apparent factor temperature "
    "temp weather humidity voltage volts amps current frequency hz register cumulative max "
    "maximum minimum multiplier constant gas water year month week weekday index row unnamed "
    "id tou tier name address zip lmp lbmp congestion"
)
FUELS = _set("gas water steam")
_AROUND_NAME = frozenset({*UNITS, *RECEIVED, *DELIVERED, "demand", "energy"})
_NO_NAME = _MEASURES | _AROUND_NAME
_AROUND = "|".join(sorted(_AROUND_NAME - {"w"}))
_BEFORE_NAME = re.compile(rf"(?i)^(?:(?!mw[ _]|wh[ _])(?:{_AROUND})[ _:]+)+")
_AFTER_NAME = re.compile(rf"(?i)(?:(?:[ _]| - | ?[(\[])(?:{_AROUND}|w(?=[)\]]))[)\]]?)+$")
_CHANNEL_NUMBER = re.compile(r"(?i)\( ?ch(annel)?:? ?\d[^)]*\)")  # as MV-90 writes it
_TO_GRID = re.compile("(to|by) (the )?(grid|utility)|from (the )?customer")
_FROM_GRID = re.compile("from (the )?(grid|utility)|(to|by) (the )?customer")
# Shorter words would be found inside names.
_KNOWN = _TIMELY | _ZONES | _TIME_FILLERS | _NOT_READINGS | _NO_NAME
_PARTS = frozenset(word for word in _KNOWN if len(word) > 2)


class Heading(NamedTuple):
    at: int
    text: str
    role: Role
    words: frozenset[str]
    side: str = ""  # "start" or "end", of a time
    unit: Unit | None = None
    direction: str = "delivered"  # or "received", or "net"
    label: str = ""  # what is left of a value's heading, which may be a meter's name

    @property
    def zone(self) -> str:
        if elsewhere := zone_elsewhere(self.text):
            return elsewhere
        return min(self.words & _ZONES - {"et", "ept"}, default="").upper()


def zone_elsewhere(text: str) -> str:
    """An offset from UTC or a region in a time's heading, as in "Start (UTC-6)"."""
    found = _ELSEWHERE.search(text[:200].replace("_", " "))
    return found[0] if found else ""


def direction_in(words: list[str]) -> str:
    """Blank where the words name no direction."""
    joined = " ".join(words)
    if "net" in words:
        return "net"
    if _TO_GRID.search(joined) and not re.search("(delivered|supplied) by", joined):
        return "received"
    if _FROM_GRID.search(joined):
        return "delivered"
    if RECEIVED.intersection(words):
        return "received"
    return "delivered" if DELIVERED.intersection(words) else ""


@cached_for_headings
def direction_said(text: str) -> str:
    """Where the text is known to be about a direction, so that generation means export."""
    words = _words(text[:200])
    is_generated = GENERATED.intersection(words) and "net" not in words
    return "received" if is_generated else direction_in(words)


def is_only_a_direction(text: str) -> bool:
    words = set(_words(text[:200]))
    return words <= DIRECTION_WORDS | _BESIDE_A_DIRECTION and bool(direction_said(text))


def is_only_generation(heading: Heading) -> bool:
    return bool(heading.words & GENERATED) and heading.words <= _NO_NAME | GENERATED


def side_of(words: frozenset[str]) -> str:
    return "start" if words & _STARTS else "end" if words & _ENDS else ""


@lru_cache(maxsize=10_000)
def split_meter_label(text: str) -> tuple[str, str]:
    """The meter and any direction in a name such as "Meter #42 - Off-Peak"."""
    name, direction = re.sub(r"(?i)(?<=peak) (?=[a-z]+$)", " - ", text), ""
    while len(name) <= 200 and (found := _LABELLED.fullmatch(name)):
        name, direction = found[1], direction or direction_said(found[2] or found[3])
    if numbered := re.fullmatch(r"(?i)meter ?#? ?(\d+)(g?)", name):
        # PSEG Long Island marks the exporting side of a meter with a g.
        return numbered[1], "received" if numbered[2] else direction
    return (name if text.startswith(name) else text), direction


def is_rate_period(heading: Heading) -> bool:
    return bool(re.search(rf"(?i)(^|[ _(-])({_RATE_PERIOD})\)?$", heading.label))


def without_rate_period(label: str) -> str:
    return "" if re.fullmatch(_RATE_PERIOD, label, re.I) else split_meter_label(label)[0]


def may_name_a_meter(heading: Heading) -> bool:
    kinds = _set("device serial mpan nmi esi sdp recorder point")
    allowed = kinds | _BESIDE_A_METER | {"service", "usage"}
    return bool(heading.words & kinds) and heading.words <= allowed


def _apart(word: str) -> list[str]:
    """The known words that run together in one such as EXPORTENERGY, or else the word."""
    if len(word) < 6:
        return [word]
    ways: dict[int, list[str]] = {0: []}
    for end in range(1, len(word) + 1):
        if found := [[*way, word[at:end]] for at, way in ways.items() if word[at:end] in _PARTS]:
            ways[end] = min(found, key=len)
    return ways.get(len(word), [word])


def _words(text: str) -> list[str]:
    return [_CHANNELS.get(part, part) for word in words_of(text) for part in _apart(word)]


def _label(text: str) -> str:
    """The heading less the unit and direction that stand around a name."""
    if _NO_NAME.issuperset(_words(text)):
        return ""
    bracket = re.search(r"[(\[]([^(\[]+)[)\]]$", text)
    if bracket and _AROUND_NAME.issuperset(_words(bracket[1])):
        text = text[: bracket.start()].rstrip()
    name = _AFTER_NAME.sub("", _BEFORE_NAME.sub("", text))
    return re.sub(r"(?i)^meter[ :#]+", "", name).strip()


def meter_rank(heading: Heading) -> tuple[bool, bool]:
    """Of several columns that name the meter, the number on its face is the one that is known."""
    is_usual = squeezed(heading.text) in _NAMED[Role.METER]
    return not is_usual, not (is_usual or heading.words & _set("number no num nbr serial"))


def read_heading(at: int, text: str) -> Heading:
    return Heading(at, text, *_understood(text[:200])[2:])


@cached_for_headings
def _understood(text: str) -> Heading:
    bare = _CHANNEL_NUMBER.sub("", text.replace("\uff08", "(").replace("\uff09", ")")).strip()
    listed, spelt = _words(bare), squeezed(bare)
    words = frozenset(listed)
    if role := _ROLE_OF.get(spelt):
        return Heading(0, text, role, words)
    if spelt.endswith("timezone") or listed[-1:] == ["tz"]:
        return Heading(0, text, Role.ZONE, words)
    if words & {"meter", "mtr"} and words & _IDENTIFIERS and words <= _BESIDE_A_METER:
        return Heading(0, text, Role.METER, words)
    if words & _TIMELY and words <= _TIMELY | _ZONES | _TIME_FILLERS:
        return Heading(0, text, Role.TIME, words, side_of(words))
    if not words or words & _NOT_READINGS or is_other_unit(listed):
        return Heading(0, text, Role.OTHER, words)
    # The MW of the meter "MW-12" and the W of "Building W" are no units.
    label = _label(bare)
    in_name = {"w", "kw", "mw", "wh"}.intersection(words_of(label))
    unit = unit_in(words_of(bare.replace(label, " ")) if in_name else listed)
    return Heading(0, text, Role.VALUE, words, "", unit, direction_in(listed) or "delivered", label)
