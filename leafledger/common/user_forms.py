"""What keeps the forms for users and tokens safe when left open, or sent twice."""

from typing import Any

from django import forms

from audit import users
from leafledger.common.forms import Form


class OpenedUserForm(Form):
    """`seen` starts as `users.standing_of`, and goes to `users.change_user`."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class _FreshPrefix(forms.CharField):
    def prepare_value(self, value: Any) -> str:
        return users.new_prefix()


class OneTokenForm(Form):
    """Each showing has a new `start`, the prefix for `users.add_token`: a reload repeats it."""

    start = _FreshPrefix(widget=forms.HiddenInput, required=False)
