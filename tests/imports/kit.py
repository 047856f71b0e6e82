"""Imports texts with options, and reads back what is stored."""

from audit import ledger
from audit.snapshots import Snapshot
from imports.loading import import_files
from imports.readers import Options
from leafkit.book import READINGS
from tests.support import ANALYST

ROWS = "2025-03-01 00:00,5\n2025-03-01 00:15,6"
UNNAMED = f"Start,kWh\n{ROWS}"
# A portal's download, which has the customer's number and not the meter's.
DOWNLOAD = f"Account Number,111\n{UNNAMED}"
# A billing system's, from one month of 2025 to another. It drops zeros, and ends on the read date.
EXTRACT = "ACCT_NO,FROM_DT,READ_DT,BILL_KWH\n7,2025-{:02}-01,2025-{:02}-01,900"


def written(site, *texts):
    paths = [site.folder / f"file-{place}.csv" for place in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return [(path, path.name) for path in paths]


def import_texts(site, *texts, choices=None, **options):
    return import_files(ANALYST, written(site, *texts), Options(**options), **choices or {})


def kwh_of(meter, month="2025-03"):
    return (Snapshot(ledger.head_seq()).intervals(READINGS, meter, month).value / 10**6).tolist()
