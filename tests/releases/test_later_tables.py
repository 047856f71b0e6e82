"""Results of format 1 never read formulas or factors."""

import csv
import io
from pathlib import Path

import pytest

from tests.support import TARIFF_CHANGES, write_tables

CORRECTED = {"niagara-power", "capacity-charge", "market-price-statement"}


@pytest.mark.slow
def test_they_go_stale_for_a_corrected_rule_or_a_new_row_and_not_otherwise(installation, tmp_path):
    def stale():
        listed = installation("results", "--state", "stale", "--format", "csv").stdout
        return {row["rule"] for row in csv.DictReader(io.StringIO(listed))}

    installation("restore", Path(__file__).parent / "cc2ea6a" / "site.zip")
    assert stale() == CORRECTED
    installation("run")
    tables = TARIFF_CHANGES | {"factors": TARIFF_CHANGES["factors"].replace("01-10", "04-11")}
    installation("import", write_tables(tmp_path / "filing", **tables))
    assert stale() == {"hourly-supply", "market-price-charge"}
