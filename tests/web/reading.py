"""Reads pages as a person would: their words, tables and downloads."""

import csv
import io
import re
from html import unescape

from django.utils.html import strip_tags

from audit import ledger
from audit.models import Event


def squeezed(markup):
    return " ".join(
        unescape(strip_tags(re.sub(r"</(td|th|h2|p|dt|span|li)>", " ", markup))).split()
    )


def words(response, status=200):
    assert response.status_code == status
    return squeezed(response.content.decode().partition("<main")[2].partition(">")[2])


def rows(response):
    """The text of each table row that has data."""
    found = re.findall(r"<tr.*?</tr>", response.content.decode(), re.S)
    return [squeezed(row) for row in found if "<td" in row]


def target(response, label):
    """Where the link with this text leads."""
    links = re.findall(r'<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>', response.content.decode(), re.S)
    return next(unescape(address) for address, text in links if squeezed(text) == label)


def downloaded(response):
    assert response.status_code == 200
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def last_event():
    return Event.objects.get(seq=ledger.head_seq())


def now():
    """For `as_known_at`: the moment of the last event."""
    return last_event().at.isoformat()


def shown(client, address):
    """The hidden fields by which a page issues only what it has shown."""
    return dict(re.findall(r'name="(expect|last_letter)" value="(\w+)"', client.get(address).text))
