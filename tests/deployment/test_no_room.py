import errno
import shutil
import tempfile
from io import BytesIO
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.urls import reverse
from xlsxwriter.packager import Packager

from leafkit import sheets

FULL = OSError(errno.ENOSPC, "No space left on device")


def no_room(*args, **kwargs):
    raise FULL


def test_a_workbook_fails_as_any_file_does_and_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(Packager, "_write_styles_file", no_room)
    with pytest.raises(OSError, match="No space"):
        sheets.write_xlsx(BytesIO(), ["name"], [["value"]])
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("as_it_arrives", [False, True])
def test_the_upload_page_says_so(client_as, monkeypatch, settings, tmp_path, as_it_arrives):
    client = client_as("analyst")
    settings.HOME, settings.FILE_UPLOAD_MAX_MEMORY_SIZE = tmp_path, 0
    if as_it_arrives:
        client.get(reverse("records:upload"))
        client.handler.enforce_csrf_checks, client.raise_request_exception = True, False
        monkeypatch.setattr(TemporaryFileUploadHandler, "new_file", no_room)
    else:
        monkeypatch.setattr(Path, "write_text", no_room)
    file = SimpleUploadedFile("holidays.csv", b"holiday\n2025-07-04\n")
    response = client.post(reverse("records:upload"), {"files": file})
    assert (response.status_code, "disk of the server is full" in response.text) == (503, True)
    assert list(tmp_path.glob("uploads/*")) == []


def test_the_health_check_says_so(db, client, monkeypatch):
    usage = shutil.disk_usage(tempfile.gettempdir())
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage._replace(free=2**20))
    health = client.get("/healthz").json()
    assert health["disk"] == "full"
    assert health["status"] != "ok"
