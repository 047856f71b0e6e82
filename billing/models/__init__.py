from billing.models.bill_checks import BillCheck
from billing.models.bill_files import BillFile
from billing.models.results import Decision, Result, Review, Standing, State, Working
from billing.models.runs import Batch, Cursor, Run, Watch

__all__ = [
    "Batch",
    "BillCheck",
    "BillFile",
    "Cursor",
    "Decision",
    "Result",
    "Review",
    "Run",
    "Standing",
    "State",
    "Watch",
    "Working",
]
