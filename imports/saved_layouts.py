"""Layouts that people have named, so that a later file with the same header loads unaided."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from audit import canonical, ledger
from audit.actors import Actor
from audit.models import Event
from audit.snapshots import Snapshot
from imports.actions.plans import commit
from imports.readers import (
    Layout,
    Options,
    Question,
    Recognised,
    SavedLayout,
    checked_layout,
    peek,
    question,
    tidy,
)
from imports.staging import Edit
from leafkit.book import LAYOUTS, LONGEST_TEXT
from leafkit.errors import Code, Refused, give


@dataclass(frozen=True)
class Saved:
    name: str
    layout: Layout
    header: str = ""  # the digest by which files find it. Without one, it is used only by name

    @property
    def meter(self) -> str:
        return self.layout.constants.get("meter", "")

    @property
    def without_meter(self) -> Layout:
        constants = {name: text for name, text in self.layout.constants.items() if name != "meter"}
        return replace(self.layout, constants=constants)

    @property
    def digest(self) -> str:
        return canonical.digest([self.name, self.header, self.layout.to_dict()])

    def notice(self) -> str:
        meter = f", which gives meter {self.meter} unless --meter says otherwise"
        return f"read by the saved layout {self.name!r}{meter if self.meter else ''}"

    def in_words(self) -> str:
        layout = self.layout
        said = [
            *(f"{name} from {_few(headings)}" for name, headings in layout.columns.items()),
            *(f"{name} is {text}" for name, text in layout.constants.items()),
            *(f"codes for {name}" for name in layout.codes),
            *(f"{name} padded to {width}" for name, width in layout.pad.items()),
        ]
        for part, value in layout.to_dict().items():
            if part not in ("table", "header_row") and not isinstance(value, dict):
                said.append(part.replace("_", " ") + ("" if value is True else f" {value}"))
        return "; ".join(said)


def _few(sources: Sequence[str]) -> str:
    return ", ".join(sources) if len(sources) <= 3 else f"{len(sources)} columns"


def on_file(base: Snapshot | None = None) -> dict[str, Saved]:
    rows = (base or Snapshot(ledger.head_seq())).rows(LAYOUTS)
    return {
        row["layout"]: Saved(
            row["layout"], Layout.from_dict(json.loads(row["description"])), row.get("header", "")
        )
        for row in sorted(rows, key=lambda row: row["layout"])
    }


def named(name: str, base: Snapshot | None = None) -> Saved:
    saved = on_file(base)
    if found := saved.get(tidy(name)):
        return found
    known = f"the saved layouts are {', '.join(saved)}" if saved else "none is saved"
    raise Refused(
        f"there is no layout named {name!r}: {known}", field="layout", code=Code.NOT_FOUND
    )


def checked_name(name: str) -> str:
    name = tidy(name)
    if not 0 < len(name) <= LONGEST_TEXT or not name.isprintable():
        cause = f"a layout's name is one line of up to {LONGEST_TEXT} characters"
        raise Refused(cause, field="name")
    return name


def _edit(saved: Saved) -> Edit:
    if not (layout := checked_layout(saved.layout)):
        raise Refused("the layout says nothing", field="description")
    row = {"layout": checked_name(saved.name), "header": saved.header}
    return Edit(LAYOUTS, row | {"description": canonical.to_json(layout.to_dict())})


def _require_free(name: str, base: Snapshot) -> None:
    if name in on_file(base):
        raise Refused(f"there is already a layout named {name!r}", field="name")


def save(actor: Actor, saved: Saved, *, reason: str = "", replacing: bool = True) -> Event | None:
    """There is no event where it is on file as it is."""

    def plan(base: Snapshot) -> list[Edit]:
        edit = _edit(saved)
        if not replacing:
            _require_free(edit.cells["layout"], base)
        return [edit]

    return commit(actor, plan, reason=reason, action="layout.saved")


def change(actor: Actor, name: str, saved: Saved, *, seen: str, reason: str = "") -> Event | None:
    """`saved` may have a new name. `seen` is the digest of the layout as the actor found it."""

    def plan(base: Snapshot) -> list[Edit]:
        old, edits = named(name, base), [_edit(saved)]
        if old.digest != seen:
            raise Refused(
                "Someone changed this layout meanwhile. Open it again.", code=Code.CHANGED_SINCE
            )
        if edits[0].cells["layout"] != old.name:
            _require_free(edits[0].cells["layout"], base)
            edits.append(Edit(LAYOUTS, {"layout": old.name}, withdrawn=True))
        return edits

    return commit(actor, plan, reason=reason, action="layout.changed")


def remove(actor: Actor, name: str, *, reason: str = "") -> Event | None:
    def plan(base: Snapshot) -> list[Edit]:
        return [Edit(LAYOUTS, {"layout": named(name, base).name}, withdrawn=True)]

    return commit(actor, plan, reason=reason, action="layout.removed")


def followed_by(name: str, tables: Sequence[Recognised]) -> Saved:
    """The one layout by which an import was read."""
    described = [found for found in tables if found.followed.table]
    if not described:
        raise Refused("these files have no layout to save", field="save_layout")
    if len({found.header_digest for found in described}) > 1:
        cause = "these files have different headers: save a layout from files of one kind"
        raise Refused(cause, field="save_layout")
    return Saved(checked_name(name), described[0].followed, described[0].header_digest)


def offered(base: Snapshot, options: Options, name: str = "") -> Options:
    """The options, with the layout of this name, or else with those that a header can find."""
    if name:
        chosen = named(name, base)
        layout = chosen.without_meter if options.meter else chosen.layout
        return replace(options, stated=options.stated.over(layout), saved={})
    # A header does not say whose file it is, so a layout that nobody named gives no meter.
    by_header = {
        each.header: SavedLayout(each.name, each.without_meter)
        for each in on_file(base).values()
        if each.header
    }
    # The caller's come first, and a blank one turns a header's layout off.
    by_header |= options.saved
    return replace(options, saved={header: it for header, it in by_header.items() if it.layout})


def ask_between_rivals(base: Snapshot, files: Sequence[tuple[Path, str]], options: Options) -> None:
    """Raises Question where a file's header finds layouts that would read it differently."""
    by_header = defaultdict(list)
    for each in on_file(base).values():
        by_header[each.header].append(each)
    rivals = {
        header: [each.name for each in of_header]
        for header, of_header in by_header.items()
        if header and any(each.without_meter != of_header[0].without_meter for each in of_header)
    }
    if not rivals or options.stated.columns:
        return
    for path, name in files:
        for top in peek(path, name, options):
            names = rivals.get(top.header.digest)
            if names and top.origin.name not in options.stated_for:
                cause = f"its header fits the saved layouts {' and '.join(names)}"
                remedies = (give("layout", each) for each in names)
                raise Question(question(cause, top.origin.name, *remedies))
