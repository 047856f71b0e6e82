"""A task that has ended leads back to its form, as it was filled in."""

from billing.models import Letter
from leafledger.tasks import working
from leafledger.web.evidence import pack as pack_page
from tests.web.reading import shown, words
from tests.web.test_tasks import correction, mills  # noqa: F401


def cancelled(client, address, typed):
    """Where Ask again then leads."""
    task = client.post(address, typed).url
    assert "Ask again" not in words(client.get(task))
    page = client.post(task, follow=True)
    assert "Ask again" in words(page)
    return page.context["again"]


def test_cancelled_letters_are_offered_in_the_same_words(correction, client_as):  # noqa: F811
    analyst, form = client_as("analyst"), f"/letters/write/?correction={correction}"
    again = cancelled(analyst, form, shown(analyst, form) | {"explanation": "It was misread."})
    offered = analyst.get(again).context["form"]["explanation"].value()
    analyst.post(again, shown(analyst, again) | {"explanation": offered})
    assert "already have a letter" not in words(analyst.get(form))
    working.work_off()
    assert [letter.explanation for letter in Letter.objects.all()] == ["It was misread."] * 3
    assert "already have a letter on these rebills: 3 of 3." in words(analyst.get(form))


def test_a_cancelled_pack_or_what_if_keeps_its_terms(mills, client_as, monkeypatch):  # noqa: F811
    monkeypatch.setattr(pack_page, "MOST_AT_ONCE", 0)
    viewer = client_as("viewer")
    again = cancelled(viewer, "/pack/", {"sample": "2", "seed": "77", "account": "008"})
    form = viewer.get(again).context["form"]
    names = ("sample", "seed", "account", "of_record")
    assert [form[name].value() for name in names] == ["2", "77", "008", False]
    assert viewer.get("/pack/?again=x").context["form"]["sample"].value() == 25
    trial = "/what-if/?try=allocation&go=1&allocation=R007&kw=50"
    assert cancelled(viewer, trial, {}) == trial


def test_two_runs_from_one_page_give_each_customer_one_letter(correction, client_as):  # noqa: F811
    form = f"/letters/write/?correction={correction}"
    opened = shown(client_as("analyst"), form)
    client_as("analyst").post(form, opened | {"explanation": "It was misread."})
    second = client_as("admin").post(form, opened | {"explanation": "It was wrong."}).url
    working.work_off()
    assert [letter.explanation for letter in Letter.objects.all()] == ["It was misread."] * 3
    assert "Since you looked, analyst has issued" in words(client_as("admin").get(second))
