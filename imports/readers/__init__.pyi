# ruff: noqa: I001
from .buffers.spool import Spool as Spool
from .cells.column_cells import (
    CellReader as CellReader,
    date_style as date_style,
    number_style as number_style,
    parse_cell as parse_cell,
    tidy as tidy,
)
from .cells.numerals import EXACT as EXACT, NumberStyle as NumberStyle, without_unit as without_unit
from .cells.quantities import ROUNDED as ROUNDED, read_millionths as read_millionths
from .cells.spellings import COLUMNS as COLUMNS, squeezed as squeezed
from .containers.archives import is_junk as is_junk
from .containers.documents import grids_of as grids_of
from .containers.grid import Body as Body, Grid as Grid
from .files import list_files as list_files, read_file as read_file, sha256_of as sha256_of
from .layouts.description import (
    ANSWERS as ANSWERS,
    CHOICES as CHOICES,
    IGNORE as IGNORE,
    Layout as Layout,
    SavedLayout as SavedLayout,
)
from .layouts.header_rows import Header as Header
from .layouts.table_headers import (
    meanings as meanings,
    table_names as table_names,
    template as template,
)
from .options import checked_layout as checked_layout, refuse_unused as refuse_unused
from .pieces import (
    Identity as Identity,
    IntervalChunk as IntervalChunk,
    Month as Month,
    Notice as Notice,
    Options as Options,
    Origin as Origin,
    Piece as Piece,
    Question as Question,
    Recognised as Recognised,
    TableRows as TableRows,
)
from .report import Report as Report, as_one as as_one, question as question, refuse as refuse
from .small_files import read_small_files as read_small_files
from .table_tops import TableTop as TableTop, peek as peek
