"""Released import paths, and where each now leads. Our own code uses only the new ones."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# "module" moved whole. "module:name" left its module, or was renamed; it goes by the module's
# released path.
MOVES = {
    "billing.runs": "billing.computing.runs",
    "billing.engine": "billing.computing.engine",
    "billing.planning": "billing.computing.planning",
    "billing.storing": "billing.computing.storing",
    "billing.staleness": "billing.computing.staleness",
    "billing.snapshots": "billing.computing.snapshots",
    "billing.provenance": "billing.computing.provenance",
    "billing.whatif": "billing.computing.whatif",
    "billing.reviews": "billing.review.reviews",
    "billing.queue": "billing.review.queue",
    "billing.close": "billing.review.close",
    "billing.feed": "billing.handoff.feed",
    "billing.bill_files": "billing.handoff.bill_files",
    "billing.settlement": "billing.handoff.settlement",
    "billing.shares": "billing.handoff.shares",
    "billing.adjustments": "billing.reports.adjustments",
    "billing.portfolio": "billing.reports.portfolio",
    "billing.queries": "billing.reports.queries",
    "billing.queries:Book": "billing.reports.queries:KnownResults",
    "billing.bill_checks": "billing.evidence.bill_checks",
    "billing.issued_figures": "billing.evidence.issued_figures",
    "billing.verification": "billing.evidence.verification",
    "leafkit.metering": "leafkit.load.metering",
    "leafkit.capacity": "leafkit.load.capacity",
    "leafkit.profiles": "leafkit.load.profiles",
    "leafkit.grids": "leafkit.load.grids",
    "leafkit.estimates": "leafkit.load.estimates",
    "leafkit.figures": "leafkit.working.figures",
    "leafkit.series": "leafkit.working.series",
    "leafkit.trace": "leafkit.working.trace",
    "leafkit.evaluation": "leafkit.working.evaluation",
    "leafkit.explanation": "leafkit.working.explanation",
    "leafkit.blocks": "leafkit.stored.blocks",
    "leafkit.packing": "leafkit.stored.packing",
    "leafkit.trace:Reading": "leafkit.working.trace:Interpretation",
    "billing.models.results:Decision": "billing.models.reviews:Decision",
    "billing.models.results:Review": "billing.models.reviews:Review",
    "billing.models.results:State": "billing.models.standings:State",
    "billing.models.results:Standing": "billing.models.standings:Standing",
    "billing.models.results:state_of": "billing.models.standings:state_of",
    "imports.quality.shapes": "leafkit.load.shapes",
    "imports.quality.flags:TOTAL_TOLERANCE": "leafkit.load.flags:TOTAL_TOLERANCE",
    "imports.quality.flags:TOTAL_LEAST_KWH": "leafkit.load.flags:TOTAL_LEAST_KWH",
    "imports.readers.archives": "imports.readers.containers.archives",
    "imports.readers.delimited": "imports.readers.containers.delimited",
    "imports.readers.grid": "imports.readers.containers.grid",
    "imports.readers.sheets": "imports.readers.containers.sheets",
    "imports.readers.sheet_marks": "imports.readers.containers.sheet_marks",
    "imports.readers.sheet_worker": "imports.readers.containers.sheet_worker",
    "imports.readers.xml_walk": "imports.readers.containers.xml_walk",
    "imports.readers.rows": "imports.readers.containers.any_file",
    "imports.readers.cells": "imports.readers.cells.column_cells",
    "imports.readers.numerals": "imports.readers.cells.numerals",
    "imports.readers.dates": "imports.readers.cells.dates",
    "imports.readers.clock": "imports.readers.cells.clock",
    "imports.readers.units": "imports.readers.cells.units",
    "imports.readers.values": "imports.readers.cells.quantities",
    "imports.readers.styles": "imports.readers.cells.styles",
    "imports.readers.spellings": "imports.readers.cells.spellings",
    "imports.readers.headers": "imports.readers.layouts.table_headers",
    "imports.readers.headings": "imports.readers.layouts.meter_headings",
    "imports.readers.layout": "imports.readers.layouts.meter_columns",
    "imports.readers.timing": "imports.readers.layouts.time_columns",
    "imports.readers.recognise": "imports.readers.layouts.recognise",
    "imports.readers.templates": "imports.readers.layouts.templates",
    "imports.readers.tables": "imports.readers.formats.plain_tables",
    "imports.readers.readings": "imports.readers.formats.reading_table",
    "imports.readers.reading_rows": "imports.readers.formats.reading_rows",
    "imports.readers.fast": "imports.readers.formats.bulk_readings",
    "imports.readers.arrow_columns": "imports.readers.formats.arrow_columns",
    "imports.readers.prices": "imports.readers.formats.prices",
    "imports.readers.meter_files": "imports.readers.formats.meter_files",
    "imports.readers.meter_rows": "imports.readers.formats.meter_rows",
    "imports.readers.series": "imports.readers.formats.placing",
    "imports.readers.lengths": "imports.readers.formats.lengths",
    "imports.readers.channels": "imports.readers.formats.channels",
    "imports.readers.green_button": "imports.readers.formats.green_button",
    "imports.readers.espi": "imports.readers.formats.espi_feed",
    "imports.readers.layout:Layout": "imports.readers.layouts.meter_columns:MeterColumns",
    "imports.readers.recognise:read_grids": "imports.readers.formats.following:read_grids",
    "imports.readers.spill": "imports.readers.buffers.grouper",
    "imports.readers.spool": "imports.readers.buffers.spool",
    "imports.readers.stream": "imports.readers.buffers.stream",
}


class _Alias(Loader):
    """Gives the moved module itself, so that both paths share its state."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVES[module.__name__])


class _Forwarding(SourceFileLoader):
    """Loads a module that stands, and lets it answer for the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module).setdefault("__getattr__", self._departed)

    def _departed(self, name: str) -> Any:
        released = _RELEASED_AS.get(self.name, self.name)
        if target := MOVES.get(f"{released}:{name}"):
            return resolve_name(target)
        # A package that took a module's name answers for that module.
        if self.name in MOVES and not name.startswith("__"):
            is_submodule = PathFinder.find_spec(name, sys.modules[self.name].__path__)
            if not is_submodule:
                return getattr(import_module(MOVES[self.name]), name)
        raise AttributeError(f"module {self.name!r} has no attribute {name!r}")


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVES and name not in _LOST_NAMES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin:
            spec.loader = _Forwarding(name, spec.origin)
            return spec
        return ModuleSpec(name, _Alias()) if name in MOVES else None


_RELEASED_AS = {new: old for old, new in MOVES.items() if ":" not in old}
_LOST_NAMES = {
    MOVES.get(module, module) for module, named, _ in (old.partition(":") for old in MOVES) if named
}
sys.meta_path.insert(0, _Finder())
