"""A site served by real processes."""

import json
import sys
from contextlib import contextmanager

from tests import launcher
from tests.api.client import Remote

# One process, where the commands would take two for each user.
_SET_UP = """
import json, django
django.setup()
from audit import users
from audit.actors import ROLES, SYSTEM
from leafledger.database import make_ready
make_ready()
print(json.dumps({r: users.add_token(SYSTEM, users.add_user(SYSTEM, r, r, None).username) for r in ROLES}))
"""


def add_tokens(installation):
    """By role, for users who are named after their roles."""
    installation.skip_migrating()
    done = launcher.run([sys.executable, "-c", _SET_UP], installation.env)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@contextmanager
def served(installation, tokens):
    """A further server, and a client of it for each role."""
    installation.env["LEAFLEDGER_API_RATE"] = "1000/second"
    with installation.serving() as address:
        yield {role: Remote(address, token) for role, token in tokens.items()}
