import re
import subprocess
import sys

import pytest

import leafkit
from tests.support import ROOT


def test_the_shipped_rules_need_nothing_but_the_face():
    rules = [path.read_text() for path in (ROOT / "tariffs" / "rules").glob("*.py")]
    rules = [text for text in rules if re.search("^(RULE|LEAF) = ", text, re.MULTILINE)]
    assert len(rules) >= 8
    assert [found for text in rules for found in re.findall(r"from leafkit\.\w+", text)] == []


def test_a_name_that_the_face_lacks_is_an_error():
    assert all(getattr(leafkit, name) is not None for name in leafkit.__all__)
    with pytest.raises(ImportError):
        from leafkit import nothing  # noqa: F401


def test_the_face_loads_only_when_it_is_used():
    program = (
        "import sys, leafledger.cli.main; from leafkit import spans; print('numpy' in sys.modules);"
        "from leafkit import Rule; print('numpy' in sys.modules, 'django' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["False", "True", "False"], done.stderr
