"""One meter's months under one rule, with no database or settings. See docs/calc.md."""

from leafkit.errors import Refused
from leafledger.calc.frames import calculate
from leafledger.calc.months import Answer, Month

__all__ = ["Answer", "Month", "Refused", "calculate"]
