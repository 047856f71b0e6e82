"""schemathesis against a real server. FUZZ_EXAMPLES asks for a long round, of every route."""

import math
import os
import sys
from contextlib import chdir

import pytest

from tests import launcher
from tests.api.real import add_tokens, served
from tests.support import RECHARGE, ROOT, readings_csv, write_tables

pytestmark = pytest.mark.slow
LONG_ROUND = os.environ.get("FUZZ_EXAMPLES")
# The other tables' routes are made by the same code, and these have the most kinds of cell.
OTHER_TABLES = "^Table: (?!meters|allocations)"
CONFIGURATION = """
[checks]
# A request that fits the schema can still break a rule between rows.
positive_data_acceptance.enabled = false
missing_required_header.expected-statuses = [400, 401, 428]

# A form sends everything as text, so a boolean in place of a string arrives as a valid one.
[[operations]]
include-operation-id-regex = "^(attach_file|check_bills|(import|preview|(start_)?what_if)_files)$"
checks.negative_data_rejection.enabled = false

# It would revoke its own token, found in an answer, and here there is no server of prices.
[[operations]]
include-operation-id-regex = "^(revoke_token|fetch_prices)$"
enabled = false
"""
# Takes updates past their precondition. The long round tries the header itself.
ANY_ETAG = """
[parameters]
"header.If-Match" = "*"
"""


def test_no_server_error_and_no_departure_from_the_schema(installation, tmp_path):
    tokens = add_tokens(installation)
    # The records that the schema's examples name, so that requests get past their look-ups.
    meter = {
        "meters": "meter,account,role\nM-007,007,load",
        "readings": readings_csv("M-007", "2025-03-01"),
    }
    installation("import", write_tables(tmp_path / "book", **RECHARGE, **meter))
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION + ("" if LONG_ROUND else ANY_ETAG))
    with served(installation, tokens) as clients:
        clients["analyst"].run()
        clients["reviewer"]("POST", "reviews/", {"results": [1], "decision": "approved"})
        clients["analyst"]("POST", "bill-files/", {})
        options = {
            "url": clients["admin"].base.removesuffix("/api/v1/"),
            "header": f"Authorization: Bearer {tokens['admin']}",
            "seed": "1",
            "max-examples": LONG_ROUND or "4",
            "phases": "examples,coverage,fuzzing" if LONG_ROUND else "examples,fuzzing",
            "suppress-health-check": "all",
            "generation-database": "none",
            "request-timeout": "120",
        } | ({} if LONG_ROUND else {"exclude-tag-regex": OTHER_TABLES})
        command = [sys.executable, "-m", "schemathesis.cli", "run", ROOT / "docs/openapi.yaml"]
        command += ["--no-shrink", *(f"--{name}={value}" for name, value in options.items())]
        with chdir(tmp_path):
            done = launcher.run(
                command, installation.env | {"no_proxy": "127.0.0.1"}, seconds=math.inf
            )
        print(done.stdout, done.stderr)
        assert done.returncode == 0
        assert clients["admin"]("GET", "verification/")["faults"] == []
