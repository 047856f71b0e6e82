"""Forms that show an operation's refusal beside the field that would mend it.

    form = AllocationForm(request.POST or None)
    if form.is_valid():
        with form.refusals():
            save(actor, edits)
            return redirect(...)
    return render(request, template, {"form": form})

In a template, `{% include "parts/form.html" with submit="Save" %}` is the whole form, and
`parts/fields.html` only its fields, for a form element of your own.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, Self

from django import forms
from django.http import HttpRequest

from leafkit.errors import Code, Forbidden, Problem, Refused

_MOST_PROBLEMS = 50


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


class Form(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""

    @classmethod
    def of(cls, request: HttpRequest, **options: Any) -> Self:
        """Bound to a POST, even one with no fields."""
        return (
            cls(request.POST, request.FILES, **options)
            if request.method == "POST"
            else cls(**options)
        )

    @classmethod
    def inputs(cls) -> dict[str, forms.Field]:
        """The fields that a route or a command takes."""
        return {name: field for name, field in cls().fields.items() if not field.widget.is_hidden}

    @classmethod
    def checked(cls, sent: Mapping[str, Any]) -> Self:
        """Bound to a request's body or a command's options. Its errors are a refusal."""
        form = cls({name: sent[name] for name in cls.inputs() if sent.get(name) is not None})
        form.refuse_if_invalid()
        return form

    def refuse_if_invalid(self) -> None:
        if not self.is_valid():
            raise Refused(self._problems())

    def _problems(self) -> Iterator[Problem]:
        for name, errors in self.errors.as_data().items():
            field = name if name in self.fields else ""
            for error in errors:
                cause = f"Give the {field}." if error.code == "required" else error.messages[0]
                yield Problem(cause, field=field, code=Code.BAD_VALUE)

    @contextmanager
    def refusals(self) -> Iterator[None]:
        """Turns Refused into errors of this form, which must have been validated."""
        try:
            yield
        except Forbidden:
            raise
        except Refused as refused:
            for problem in refused.problems[:_MOST_PROBLEMS]:
                field = self.fields.get(problem.field)
                shown = field and not field.widget.is_hidden
                self.add_error(problem.field if shown else None, str(problem))
            if (more := len(refused.problems) - _MOST_PROBLEMS) > 0:
                self.add_error(None, f"There are {more:,} more problems.")


class OpenedForm(Form):
    """Starts from values on file, and never puts back one that was changed while it was open."""

    opened = forms.JSONField(widget=forms.HiddenInput, required=False)
    # Whether its fields stand alone, so that one which was not typed over can follow the change.
    merges = False

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        if field_name == "opened":
            return self.on_file()
        return super().get_initial_for_field(field, field_name)

    def on_file(self) -> dict[str, str]:
        shown = (name for name, field in self.fields.items() if not field.widget.is_hidden)
        return {name: str(self.initial.get(name) or "") for name in shown}

    def full_clean(self) -> None:
        changed = [self[name].label for name in self._changed_meanwhile()]
        super().full_clean()
        if changed:
            cause = f"Someone has changed this record meanwhile ({', '.join(map(str, changed))})."
            self.add_error(None, f"{cause} Open it again.")

    def _changed_meanwhile(self) -> Iterator[str]:
        """The fields that cannot follow the change. Those that can are given its value."""
        opened, on_file = None, self.on_file()
        with suppress(forms.ValidationError, RecursionError):
            opened = self.fields["opened"].to_python(self.data.get("opened"))
        for name in self.fields if isinstance(opened, dict) else ():
            now = on_file.get(name, "")
            then = opened.get(name, now)  # type: ignore[union-attr]
            typed = str(self.data.get(name, "")).replace("\r\n", "\n").strip()
            if then == now or (self.merges and typed == now):
                continue
            if self.merges and typed == then:
                self.data = self.data.copy()  # type: ignore[attr-defined]
                self.data[name] = now
            else:
                yield name
