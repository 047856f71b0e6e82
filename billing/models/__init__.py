from billing.models.handoff import (
    BillFile,
    FeedItem,
    FeedWithholding,
    IssuedSettlement,
    IssuedStatement,
    Letter,
)
from billing.models.reconciliation import BillCheck, BilledFigure, CauseNote, ParallelRun
from billing.models.results import Restatement, Result, Working
from billing.models.reviews import Acceptance, Decision, Establishment, Review
from billing.models.runs import Attempt, Batch, Cursor, Run, Watch
from billing.models.standings import Standing, State, SummaryPart

__all__ = [
    "Acceptance",
    "Attempt",
    "Batch",
    "BillCheck",
    "BillFile",
    "BilledFigure",
    "CauseNote",
    "Cursor",
    "Decision",
    "Establishment",
    "FeedItem",
    "FeedWithholding",
    "IssuedSettlement",
    "IssuedStatement",
    "Letter",
    "ParallelRun",
    "Restatement",
    "Result",
    "Review",
    "Run",
    "Standing",
    "State",
    "SummaryPart",
    "Watch",
    "Working",
]
