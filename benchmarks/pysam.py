"""NREL PySAM's Utilityrate5: the peer for hourly supply, and an outside check on its sum."""

from collections.abc import Sequence
from time import perf_counter

import numpy as np
from PySAM import Utilityrate5  # type: ignore[import-untyped]

from benchmarks.bench import require
from benchmarks.books import PERIODS, YEAR
from benchmarks.loads import QUARTER, cents_per_mwh, watt_hours

# The leaf's loss factor for service above 600 volts.
PRIMARY_LOSS = 0.0468
# Ours is rounded to the cent, and PySAM's is a sum of floats.
TOLERANCE = 0.00501


class Peer:
    def __init__(self) -> None:
        # It wants a rate for every reading, so it gets each hour's price four times.
        rates = np.repeat(cents_per_mwh(YEAR) / 100_000 / (1 - PRIMARY_LOSS), 4).tolist()
        one_period = [[1] * 24] * 12
        self.model = Utilityrate5.new()
        self.model.assign(
            {
                "Lifetime": {
                    "analysis_period": 1,
                    "inflation_rate": 0,
                    "system_use_lifetime_output": 0,
                },
                "SystemOutput": {"gen": [0] * len(rates), "degradation": [0]},
                "ElectricityRates": {
                    "ur_metering_option": 4,
                    "ur_en_ts_buy_rate": 1,
                    "ur_ts_buy_rate": rates,
                    "ur_ec_sched_weekday": one_period,
                    "ur_ec_sched_weekend": one_period,
                    "ur_ec_tou_mat": [[1, 1, 1e38, 0, 0, 0]],
                },
            }
        )

    def take_load(self, meter: int) -> None:
        self.model.Load.load = (watt_hours(meter, YEAR) * 4 / 1000).tolist()

    def seconds_to_execute(self) -> float:
        """Passing data in and out is not counted against it."""
        began = perf_counter()
        self.model.execute()
        return perf_counter() - began

    def check(self, charges: Sequence[str]) -> float:
        """Gives the widest difference. It knows no clock changes, so we cut its year in periods."""
        each = np.array(self.model.Outputs.year1_hourly_ec_without_system)
        cuts = [(period.start - YEAR.start) // QUARTER for period in PERIODS]
        require(len(charges) == len(cuts), "every period has a charge")
        widest = float(abs(np.add.reduceat(each, cuts) - np.array(charges, dtype=float)).max())
        require(widest <= TOLERANCE, f"PySAM agrees to half a cent: it is ${widest} away")
        return widest
