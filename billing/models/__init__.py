from billing.models.results import Decision, Result, Review, Standing, State, Working
from billing.models.runs import Batch, Cursor, Run, Watch

__all__ = [
    "Batch",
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
