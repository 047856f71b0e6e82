from argparse import ArgumentParser

import pytest
from django.http import QueryDict

from billing.queries.report import Filter
from leafkit.errors import Refused
from leafledger.api.forms import serializer_for
from leafledger.cli.forms import add_form_arguments
from leafledger.forms.actions import ACTIONS
from leafledger.forms.readings import EditedReadingForm, OpenEstimateForm
from leafledger.forms.reports import form_of
from leafledger.forms.uploads import LoadingForm
from leafledger.web.actions.readings import EditReading
from leafledger.web.uploads.file_forms import AnswersForm

FILTERS = form_of([Filter("day", "day", "A day."), Filter("month", "month", "A month.")])
GROUP = {"group": "G", "day": "2025-01-01", "kind": "multi-party", "generator": "007"}


def parsed(form, *words):
    parser = ArgumentParser()
    add_form_arguments(parser, form)
    return form.checked(vars(parser.parse_args(words)))


def command_takes(name, text, form=FILTERS):
    try:
        parsed(form, f"--{name}", text)
    except (SystemExit, Refused):
        return False
    return True


@pytest.mark.parametrize(
    ("name", "text", "is_taken"),
    [
        ("day", "1900-06-01", True),
        ("day", "2500-01-01", False),
        ("day", "2025-02-29", False),
        ("month", "1900-06", True),
        ("month", "2500-01", False),
    ],
)
def test_every_interface_takes_the_same_days(name, text, is_taken):
    query = QueryDict(f"{name}={text}")
    assert FILTERS(query).is_valid() == is_taken
    assert serializer_for(FILTERS)(data=query).is_valid() == is_taken
    assert command_takes(name, text) == is_taken


@pytest.mark.parametrize(
    ("name", "text", "is_taken"),
    [
        ("minutes", "9999", True),
        ("minutes", "10000", False),
        ("minutes", "0", False),
        ("unit", "W", True),
        ("unit", "therms", False),
        ("meter", "1.2E+11", False),
    ],
)
def test_every_interface_takes_the_same_answers_about_a_file(db, name, text, is_taken):
    query = QueryDict(mutable=True)
    query[name] = text
    assert AnswersForm(query).is_valid() == is_taken
    assert serializer_for(LoadingForm)(data=query).is_valid() == is_taken
    assert command_takes(name, text, LoadingForm) == is_taken


def test_a_choice_may_be_typed_in_any_case():
    assert parsed(LoadingForm, "--unit", "KWH").answers()["unit"] == "kWh"


def test_a_command_tidies_a_meter_as_the_api_does():
    assert parsed(OpenEstimateForm, "--meter", ' ="007"').cleaned_data["meter"] == "007"


@pytest.mark.parametrize(("minutes", "is_taken"), [(32 * 24 * 60, True), (32 * 24 * 60 + 1, False)])
def test_an_edit_is_no_longer_than_a_reading_in_a_file(minutes, is_taken):
    reading = {"start": "2025-03-01T00:00", "minutes": minutes, "kwh": "1"}
    assert EditReading(reading).is_valid() == is_taken
    assert serializer_for(EditedReadingForm)(data=reading).is_valid() == is_taken


def test_a_blank_option_does_not_select_every_month():
    assert not command_takes("month", "")


@pytest.mark.parametrize(
    "member",
    [
        [("account", "008"), ("precent", "5")],
        [("account", "008"), ("account", "009")],
        [("account", "008"), ("percent", "much")],
        [("percent", "5")],
    ],
)
def test_a_faulty_row_of_a_list_is_refused(member):
    with pytest.raises(Refused) as refusal:
        ACTIONS["offset-group"].checked(GROUP | {"members": [member]})
    assert {problem.field for problem in refusal.value.problems} == {"members"}


@pytest.mark.parametrize(
    "wrong", [{"count": True}, {"count": "3"}, {"count": 3.0}, {"account": 7}, {"cuont": 3}]
)
def test_the_api_converts_nothing_and_ignores_nothing(wrong):
    right = {"account": "007", "first_day": "2025-01-01", "count": 3}
    body = serializer_for(ACTIONS["generate-periods"])
    assert body(data=right).is_valid()
    assert not body(data=right | wrong).is_valid()
