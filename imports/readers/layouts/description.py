"""A layout: the plain description of a table's file, which a person can see, correct and save."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from leafkit.errors import Option, Problem, Refused

IGNORE = "ignore"  # the meaning of a column that is not to be used
TITLES = "titles"  # sections whose titles say what they are
# What a layout may answer in place of the option of the same name.
ANSWERS = ("unit", "stamps", "timezone", "minutes", "decimal", "dates", "clock")
CHOICES = {
    "unit": ("Wh", "kWh", "MWh", "W", "kW", "MW"),
    "stamps": ("start", "end"),
    "decimal": ("point", "comma"),
    "dates": ("month-first", "day-first"),
    "clock": ("utc", "local"),
}


@dataclass(frozen=True)
class Layout:
    """Whatever is left blank is worked out from the file. A source is a heading, or a position."""

    table: str = ""
    header_row: int | None = None  # its line, from 1; 0 says that there is none
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # meaning: its sources
    constants: Mapping[str, str] = field(default_factory=dict)  # meaning: every row's value
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # meaning: theirs: ours
    pad: Mapping[str, int] = field(default_factory=dict)  # meaning: its width with leading zeros
    unit: str = ""
    stamps: str = ""
    timezone: str = ""
    minutes: str = ""
    decimal: str = ""
    dates: str = ""
    clock: str = ""
    ends_exclusive: bool = False  # `last_day` holds the day after
    values: str = ""  # "interval", or "register" for running totals
    rollover: str = ""  # the total at which a register returns to zero
    sections: str = ""  # TITLES, IGNORE, or the meaning that each section's title gives

    def __bool__(self) -> bool:
        return bool(self.to_dict())

    @property
    def names(self) -> set[str]:
        """The meanings that it speaks of."""
        said = {*self.columns, *self.constants, *self.codes, *self.pad, self.sections}
        return said - {IGNORE, TITLES, ""}

    def options(self) -> set[Option]:
        """Those that would state it, each with the name or the heading that it is about."""
        ignored = self.columns.get(IGNORE, ())
        about = {"column": self.columns.keys() - {IGNORE}, "ignore": ignored, "pad": self.pad}
        about |= {"set": self.constants, "code": self.codes}
        plain = (name for name, part in self.to_dict().items() if not isinstance(part, dict))
        return {*map(Option, plain), *(Option(name, it) for name in about for it in about[name])}

    def to_dict(self) -> dict[str, Any]:
        """For JSON, without what is blank. A meaning with one source has it in place of a list."""
        parts = {each.name: getattr(self, each.name) for each in fields(self)}
        parts["columns"] = {
            name: sources[0] if len(sources) == 1 else list(sources)
            for name, sources in self.columns.items()
        }
        parts["codes"] = {name: dict(codes) for name, codes in self.codes.items()}
        parts |= {"constants": dict(self.constants), "pad": dict(self.pad)}
        return {
            name: part
            for name, part in parts.items()
            if part or (name == "header_row" and part == 0)
        }

    @classmethod
    def from_dict(cls, parts: object) -> "Layout":
        """Raises Refused for the wrong shape. `checked_layout` judges what the parts say."""
        if not isinstance(parts, Mapping):
            raise Refused("a layout is an object of named parts", field="layout")
        known = [each.name for each in fields(cls)]
        read, problems = {}, []
        for name, part in parts.items():
            shape, described = _SHAPES.get(name, (str, "text"))
            try:
                if name not in known:
                    cause = f"a layout has no part {name!r}, only {', '.join(known)}"
                    problems.append(Problem(cause, field="layout"))
                elif part is not None:
                    read[name] = _read(part, shape)
            except TypeError:
                problems.append(Problem(f"a layout's {name} must be {described}", field=name))
        if problems:
            raise Refused(problems)
        return cls(**read)

    def over(self, other: "Layout") -> "Layout":
        """This layout, with the other's word for what it leaves unsaid."""
        if self.table and other.table not in ("", self.table):
            return self
        given = {*self.columns, *self.constants} - {IGNORE}
        taken = {source for sources in self.columns.values() for source in sources}
        columns = {
            name: left
            for name, sources in other.columns.items()
            if name not in given and (left := tuple(each for each in sources if each not in taken))
        }
        for name, sources in self.columns.items():
            columns[name] = (*columns.get(name, ()), *sources)
        constants = {name: text for name, text in other.constants.items() if name not in given}
        codes = {
            name: {**other.codes.get(name, {}), **self.codes.get(name, {})}
            for name in (*other.codes, *self.codes)
        }
        return replace(
            replace(other, **{name: getattr(self, name) for name in self.to_dict()}),
            columns=columns,
            constants={**constants, **self.constants},
            codes=codes,
            pad={**other.pad, **self.pad},
        )


class SavedLayout(NamedTuple):
    name: str
    layout: Layout


def _read(part: object, shape: Any) -> Any:
    """`shape` is a type, or a list of the shape of a mapping's values. Raises TypeError."""
    if isinstance(shape, list) and isinstance(part, Mapping):
        return {_read(name, str): _read(value, shape[0]) for name, value in part.items()}
    if shape is tuple:
        return tuple(_read(it, str) for it in (part if isinstance(part, list | tuple) else [part]))
    if shape is int and (text := _read(part, str)).isdecimal() and len(text) <= 9:
        return int(text)
    if (shape is str and type(part) is not bool and isinstance(part, str | int)) or (
        shape is bool and type(part) is bool
    ):
        return shape(part)
    raise TypeError


_SHAPES: dict[str, tuple[Any, str]] = {
    "header_row": (int, "a line's number"),
    "columns": ([tuple], 'like {"account": "ACCT_NO"}'),
    "constants": ([str], 'like {"utility": "chge"}'),
    "codes": ([[str]], 'like {"utility": {"02": "chge"}}'),
    "pad": ([int], 'like {"account": 10}'),
    "ends_exclusive": (bool, "true or false"),
}
