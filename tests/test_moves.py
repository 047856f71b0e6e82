import subprocess
import sys
from pkgutil import resolve_name

import pytest

from leafkit.moves import MOVES


@pytest.mark.parametrize(("old", "new"), MOVES.items())
def test_a_released_path_leads_to_the_same_thing(old, new):
    was, now = resolve_name(old), resolve_name(new)
    if hasattr(was, "__path__"):  # A package has taken the module's name.
        names = [
            name for name, thing in vars(now).items() if getattr(thing, "__module__", "") == new
        ]
        assert all(getattr(was, name) is getattr(now, name) for name in names)
    else:
        assert was is now


def test_a_released_path_works_as_a_programs_first_import():
    program = "from imports.readers.numerals import NumberStyle; from imports.readers.cells import tidy; print(tidy(' 7 '), NumberStyle.__module__)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["7", "imports.readers.cells.numerals"], done.stderr


def test_a_path_that_never_was_still_fails():
    with pytest.raises(ImportError):
        from imports.readers.cells import nothing  # noqa: F401
    with pytest.raises(ImportError):
        import billing.nothing  # noqa: F401
