"""A command never says that all is well when it has not done what it was asked."""

from io import StringIO

import pytest
from django.core.management import call_command

from audit.models import User


class ClosedPipe(StringIO):
    def write(self, text):
        raise BrokenPipeError


def test_a_list_may_be_cut_short_but_a_verdict_may_not(db, capsys):
    call_command("lines", stdout=ClosedPipe())
    with pytest.raises(SystemExit, match="1"):
        call_command("verify", "--anchor", "0" * 63 + "1", stdout=ClosedPipe())
    assert "The output was closed" in capsys.readouterr().err


def test_flags_that_nobody_read_are_still_a_failure(db):
    with pytest.raises(SystemExit, match="1"):
        call_command("validate", "--format=csv", stdout=ClosedPipe())


@pytest.mark.parametrize(
    "arguments",
    [
        ("password", "--role=viewer"),
        ("unlink", "--role=viewer"),
        ("enable", "--subject=s"),
        ("enable", "--password-stdin"),
        ("unlink", "--password-stdin"),
        ("change", "--role=viewer", "--password-stdin"),
    ],
)
def test_a_flag_that_a_users_action_would_ignore_is_refused(db, arguments):
    call_command("user", "add", "clerk", "--role=analyst")
    before = User.objects.values().get()
    with pytest.raises(SystemExit, match="2"):
        call_command("user", arguments[0], "clerk", *arguments[1:])
    assert User.objects.values().get() == before
