import os

import pytest

from leafledger.web.uploads import pending_uploads
from tests.support import Installation

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs file modes")


def open_to_others(folder):
    return [path.name for path in folder.rglob("*") if path.stat().st_mode & 0o077]


@pytest.mark.slow
def test_all_that_a_site_writes_in_an_existing_folder_is_its_owners_alone(tmp_path):
    home, inbox = tmp_path / "home", tmp_path / "inbox"
    home.mkdir(0o755), inbox.mkdir()
    site = Installation(home)
    site("ingest", inbox)
    assert open_to_others(home) == []
    site("checkpoint")
    with site.serving():
        assert {"leafledger.sqlite3-wal", "log-key"} <= {path.name for path in home.iterdir()}
        assert open_to_others(home) == []

    # As an earlier release left it, beside a file that is not the site's.
    (home / "notes.txt").touch()
    for path in home.glob("[!.]*"):
        path.chmod(0o644)
    site("results")
    assert open_to_others(home) == ["notes.txt"]


def test_so_is_an_upload_that_waits(settings, tmp_path):
    settings.HOME = tmp_path
    [(path, _)] = pending_uploads.keep_bytes("analyst", [("a.csv", [b"made up"])]).files
    assert (path.read_bytes(), open_to_others(tmp_path)) == (b"made up", [])
