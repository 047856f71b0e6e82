"""Setting an uploaded file's layout: a choice above each column, and the result beside them."""

from dataclasses import replace
from typing import Any

from django import forms
from django.http import HttpRequest

from audit import ledger
from audit.actors import Actor
from audit.models import Event
from audit.snapshots import Snapshot
from imports import saved_layouts
from imports.readers import IGNORE, Header, Layout, Options, Origin, TableTop, peek
from leafkit.book import LONGEST_TEXT, READINGS
from leafkit.errors import Problem, Refused
from leafledger.common import links
from leafledger.common.previews import MOST_LISTED
from leafledger.web.uploads.layout_forms import LayoutForm, ShapeForm, shape_of
from leafledger.web.uploads.page_wording import for_a_page, options_of, worded
from leafledger.web.uploads.parsed_rows import Parsed, parse
from leafledger.web.uploads.pending_uploads import PendingUpload

_MOST_PROBLEMS = 10


class FileLayoutForm(LayoutForm):
    name = forms.CharField(
        label="Save it as",
        max_length=LONGEST_TEXT,
        required=False,
        help_text="Later files with this header then load unaided.",
    )


class Editor:
    """The layout page of one table of an upload. `wanted` is its name, as messages give it."""

    def __init__(
        self,
        request: HttpRequest,
        pending: PendingUpload,
        wanted: str,
        sent: Any = None,
        table: str = "",
    ) -> None:
        """`table` is the one to start from, where the upload was not begun for one."""
        self.pending = pending
        query = request.GET.copy()
        query.pop("file", None)
        self.back = f"{links.to('preview', pending.token)}?{query.urlencode()}".rstrip("?")
        query["file"] = wanted
        self.address = f"{links.to('set_layout', pending.token)}?{query.urlencode()}"
        base = Snapshot(ledger.head_seq())
        options = pending.options(Options(stated=Layout(query.get("table") or table)))
        self.top = self._find(wanted, saved_layouts.offered(base, options, query.get("layout", "")))
        self.found_as = self.top.saved_as
        shape = ShapeForm(sent)
        if shape.is_valid():
            self.top = self._top_under(Layout(**shape.cleaned_data))
            # Another table has other meanings, and another header other columns.
            sent = sent if sent.get("shape") == shape_of(shape.cleaned_data) else None
        self.is_as_sent = sent is not None
        columns = list(zip(self.top.header.sources(), self.top.chosen, strict=True))
        self.form = FileLayoutForm(sent, self.top.layout, columns)
        self.layout = self.top.layout
        try:
            if self.form.is_bound:
                self.layout = self.form.layout()
            self.parsed = self._parse(self.layout) if self.layout.table else Parsed()
        except Refused as refusal:
            self.parsed, self.is_as_sent = Parsed(problems=refusal.problems), False

    def _find(self, wanted: str, options: Options) -> TableTop:
        for path, name in self.pending.files:
            if wanted == name or wanted.startswith(f"{name}/"):
                tops = peek(path, name, options)
                named = [top for top in tops if top.origin.name == wanted]
                self._file = (path, name)
                matches = named or (tops if wanted == name else [])
                return matches[0] if matches else self._without_columns(wanted, options)
        raise Refused(f"{wanted} is not one of the files that you uploaded.")

    def _without_columns(self, wanted: str, options: Options) -> TableTop:
        """Green Button has none, but takes a layout's other parts, and may have a field ignored."""
        path, name = self._file
        problems = parse(path, name, wanted, Options()).problems
        asked = (
            option for each in problems for remedy in each.remedies for option in remedy.options
        )
        fields = sorted({option.value for option in asked if option.name == IGNORE})
        layout = replace(options.stated_for.get(wanted, Layout()), table=READINGS.name)
        return TableTop(Origin(wanted, ""), Header(fields, 0, 0), [], layout)

    def _parse(self, layout: Layout) -> Parsed:
        path, name = self._file
        return parse(path, name, self.top.origin.name, self._options_with(layout))

    def _options_with(self, layout: Layout) -> Options:
        return Options(stated_for={self.top.origin.name: layout})

    def _top_under(self, layout: Layout) -> TableTop:
        return self._find(self.top.origin.name, self._options_with(layout))

    @property
    def rows(self) -> list[tuple[int, list[str]]]:
        """Each as wide as the header."""
        width = len(self.top.header.cells)
        return [(line, [*cells, *[""] * width][:width]) for line, cells in self.top.rows]

    @property
    def above(self) -> list[tuple[int, str]]:
        return [(line, ", ".join(filter(None, cells))) for line, cells in self.top.header.above]

    @property
    def problems(self) -> list[Problem]:
        return list(map(worded, self.parsed.problems[:_MOST_PROBLEMS]))

    @property
    def asks_for_extras(self) -> bool:
        return any(options_of(each) & {"set", "code"} for each in self.parsed.problems)

    @property
    def problems_left_out(self) -> int:
        return len(self.parsed.problems[_MOST_PROBLEMS:])

    @property
    def notices(self) -> list[str]:
        return [for_a_page.cause(each) for each in self.parsed.notices[:MOST_LISTED]]

    def use(self, actor: Actor) -> Event | None:
        """For each table of the upload with this header. The event is that of saving it."""
        header, event = self._top_under(self.layout).header.digest, None
        if name := self.form.cleaned_data["name"]:
            if self.parsed.problems:
                raise Refused("A layout is saved only once it reads the file.")
            same = saved_layouts.on_file().get(name)
            saved = saved_layouts.Saved(name, self.layout, header)
            event = saved_layouts.save(actor, saved, replacing=bool(same and same.header == header))
        names = [self.top.origin.name, *self._alike(header)]
        self.pending.lay_out(names, self.layout, header)
        return event

    def _alike(self, header: str) -> list[str]:
        """The upload's tables with this header, but for those that have a layout of their own.

        There are none where the layout names this file's meter.
        """
        if not header or "meter" in self.layout.constants:
            return []
        options = Options(stated=Layout(header_row=self.layout.header_row))
        stated = self.pending.options(Options()).stated_for
        shared = (None, stated.get(self.top.origin.name))
        return [
            top.origin.name
            for path, name in self.pending.files
            for top in peek(path, name, options)
            if top.header.digest == header and stated.get(top.origin.name) in shared
        ]
