"""Works the record pages as a browser would."""

import csv
import io
from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from audit.models import Event
from leafledger.common.links import to


class _Inputs(HTMLParser):
    def __init__(self):
        super().__init__()
        self.hidden = {}

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "input" and given.get("type") == "hidden":
            self.hidden.setdefault(given["name"], []).append(given.get("value") or "")


def hidden_fields(response):
    """Those of the page's last form."""
    parser = _Inputs()
    parser.feed("<form" + response.text.rpartition("<form")[2])
    return parser.hidden


def confirm(client, preview, reason="As NYPA's letter says", **more):
    address = preview.wsgi_request.get_full_path()
    return client.post(address, hidden_fields(preview) | {"reason": reason} | more)


def carry_out(client, address, **fields):
    """Previews and saves, and gives the event."""
    before = last_event()
    preview = client.post(address, fields)
    assert "preview" in preview.context, preview.context["form"].errors
    assert last_event() == before
    assert confirm(client, preview).status_code == 302
    return last_event()


def last_event():
    return Event.objects.latest("seq")


def changes(event):
    return [(version.before, version.after) for version in event.versions.order_by("key")]


def files(**texts):
    return [SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in texts.items()]


def upload(client, **texts):
    return client.post(to("upload"), {"files": files(**texts)}, follow=True)


def exported(client, address, name):
    joint = "&" if "?" in address else "?"
    response = client.get(f"{address}{joint}export=csv&of={name}")
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def query_count(client, address):
    # The first request fills what is kept between requests.
    client.get(address)
    with CaptureQueriesContext(connection) as queries:
        assert client.get(address).status_code == 200, address
    return len(queries)


def grow(site, numbers):
    """Accounts that have a row in most tables, computed and approved."""

    def table(header, row):
        return "\n".join([header, *(row.format(n=number) for number in numbers)])

    site.load(
        accounts=table("account,customer,utility,service_class", "A{n},Made-up {n},chge,SC 3"),
        meters=table("meter,account,role", "M{n},A{n},load"),
        readings=table("meter,start,minutes,kwh", "M{n},2025-03-01T00:00-05:00,60,5"),
        enrollments=table("account,rule,first_day", "A{n},recharge-ny,2025-01-01"),
        periods=table("account,first_day,last_day,kwh,max_kw", "A{n},2025-03-01,2025-03-31,9,4"),
        allocations=table(
            "allocation,first_day,account,program,kw", "R{n},2025-01-01,A{n},recharge-ny,2"
        ),
        offsets=table(
            "group,account,first_day,kind,generator", "G{n},A{n},2025-01-01,single-party,A{n}"
        ),
        tags=table("account,capability_year,kw", "A{n},2024,3"),
    )
    site.run()
    site.approve_all()
