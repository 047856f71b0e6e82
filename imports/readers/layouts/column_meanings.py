"""What a heading of a meter file says about its column."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from imports.readers.cells.spellings import COLUMNS, squeezed
from imports.readers.cells.units import UNITS, Unit, is_other_unit, unit_in, words_of


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


class Role(Enum):
    TIME = auto()
    LENGTH = auto()
    ZONE = auto()
    METER = auto()
    ACCOUNT = auto()
    UNIT = auto()
    DIRECTION = auto()
    KIND = auto()  # free text that may name a direction, a fuel or a quality
    QUALITY = auto()
    ESTIMATED = auto()
    REMARK = auto()
    VALUE = auto()
    OTHER = auto()


_NAMED = {
    Role.LENGTH: COLUMNS["minutes"]
    | _set("minutes duration length intervallength intervalduration seconds durationseconds")
    | _set("intervalseconds intervallengthminutes intervallengthseconds durations"),
    Role.ZONE: _set("timezone tz utcoffset offset"),
    Role.METER: COLUMNS["meter"]
    | _set("meter metername servicepoint servicepointid usagepoint recorder recorderid esiid"),
    Role.ACCOUNT: COLUMNS["account"] | _set("account serviceaccount said serviceagreement"),
    Role.UNIT: _set("unit units uom unitofmeasure usageunit usageunits consumptionunit"),
    Role.DIRECTION: _set("direction flow flowdirection energydirection"),
    Role.KIND: _set("type channel channelname commodity service servicetype readingtype readtype"),
    Role.QUALITY: COLUMNS["quality"] | _set("quality estimatedactual actualestimated"),
    Role.ESTIMATED: _set("estimated isestimated estimate estimatedflag estimatedindicator"),
    Role.REMARK: _set("notes note status flag flags comment comments remarks readstatus"),
}
_STARTS = _set("start starts starting begin begins beginning from hb")
_ENDS = _set("end ends ending ended to he")
_TIMES = _set("date day time timestamp stamp datetime hour hr interval period ts dt")
_TIMELY = _STARTS | _ENDS | _TIMES
_ZONES = _set("utc gmt est edt et ept cst cdt mst mdt pst pdt standard")
_TIME_FILLERS = _set(
    "read reading usage of the at and local eastern prevailing clock service meter iso "
    "yyyy yy mm dd hh ss number no unix epoch"
)
RECEIVED = _set("received receive rec export exports exported reverse outflow surplus returned")
DELIVERED = _set("delivered deliver del import imports imported forward inflow consumption usage")
_MEASURES = _set(
    "value values reading readings read energy use used consumed demand load power real active "
    "electric electricity interval quantity qty amount average avg metered meter actual total net "
    "in to from by the grid customer hourly data"
)
_NOT_READINGS = _set(
    "$ % cost costs price charge charges rate usd dollars reactive apparent factor temperature "
    "temp weather humidity voltage volts amps current frequency hz register cumulative max "
    "maximum minimum multiplier constant gas water year month week weekday index row unnamed "
    "id tou tier name address zip"
)
FUELS = _set("gas water steam")
_AROUND_NAME = frozenset({*UNITS, *RECEIVED, *DELIVERED, "demand", "energy"})
# Shorter words would be found inside names.
_PARTS = frozenset(
    word
    for word in _TIMELY | _ZONES | _TIME_FILLERS | _MEASURES | _NOT_READINGS | _AROUND_NAME
    if len(word) > 2
)


@dataclass(frozen=True)
class Heading:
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
        return min(self.words & _ZONES - {"et", "ept"}, default="").upper()


def direction_in(words: list[str]) -> str:
    """Blank where the words name no direction."""
    joined = " ".join(words)
    if "net" in words:
        return "net"
    if re.search("(to|by) (the )?(grid|utility)|from (the )?customer", joined) and not re.search(
        "(delivered|supplied) by", joined
    ):
        return "received"
    if re.search("from (the )?(grid|utility)|(to|by) (the )?customer", joined):
        return "delivered"
    if RECEIVED.intersection(words):
        return "received"
    return "delivered" if DELIVERED.intersection(words) else ""


def _apart(word: str) -> list[str]:
    """The known words that run together in one such as EXPORTENERGY, or else the word."""
    ways: dict[int, list[str]] = {0: []}
    for end in range(1, len(word) + 1):
        if found := [[*way, word[at:end]] for at, way in ways.items() if word[at:end] in _PARTS]:
            ways[end] = min(found, key=len)
    return ways.get(len(word), [word])


def _words(text: str) -> list[str]:
    return [part for word in words_of(text) for part in _apart(word)]


def _label(text: str) -> str:
    """The heading less the unit and direction that stand around a name."""
    if (_MEASURES | _AROUND_NAME).issuperset(_words(text)):
        return ""
    bracket = re.search(r"[(\[]([^(\[]+)[)\]]$", text)
    if bracket and _AROUND_NAME.issuperset(_words(bracket[1])):
        text = text[: bracket.start()].rstrip()
    around = "|".join(sorted(_AROUND_NAME - {"w"}))
    text = re.sub(rf"(?i)^(?:(?!mw[ _]|wh[ _])(?:{around})[ _:]+)+", "", text)
    text = re.sub(rf"(?i)(?:(?:[ _]| - | ?[(\[])(?:{around}|w(?=[)\]]))[)\]]?)+$", "", text)
    return re.sub(r"(?i)^meter[ :#]+", "", text).strip()


def read_heading(at: int, text: str) -> Heading:
    bare = text[:200].replace("\uff08", "(").replace("\uff09", ")")
    # MV-90 numbers its channels in brackets.
    bare = re.sub(r"(?i)\( ?ch(annel)?:? ?\d[^)]*\)", "", bare).strip()
    listed = _words(bare)
    words = frozenset(listed)
    for role, spellings in _NAMED.items():
        if squeezed(bare) in spellings:
            return Heading(at, text, role, words)
    if words & _TIMELY and words <= _TIMELY | _ZONES | _TIME_FILLERS:
        side = "start" if words & _STARTS else "end" if words & _ENDS else ""
        return Heading(at, text, Role.TIME, words, side)
    if not words or words & _NOT_READINGS or is_other_unit(listed):
        return Heading(at, text, Role.OTHER, words)
    # The MW of the meter "MW-12" and the W of "Building W" are no units.
    label = _label(bare)
    in_name = {"w", "kw", "mw", "wh"}.intersection(words_of(label))
    unit = unit_in(words_of(bare.replace(label, " ")) if in_name else listed)
    return Heading(
        at, text, Role.VALUE, words, "", unit, direction_in(listed) or "delivered", label
    )
