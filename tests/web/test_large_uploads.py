import shutil
import sys
import tempfile
from io import BytesIO
from pathlib import Path

import pytest

from leafkit import scratch


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sweeps by age")
def test_a_sweep_spares_an_upload_in_use_and_removes_one_that_nobody_holds(
    rf, settings, tmp_path, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    upload = rf.post("/", {"file": BytesIO(b"made up")}).FILES["file"]
    held = Path(upload.temporary_file_path())
    # As a killed server leaves it: such a name, and no lock.
    shutil.copy(held, held.with_name(f".left{held.name}"))
    scratch.sweep()
    assert list(tmp_path.iterdir()) == [held]
    assert upload.read() == b"made up"
    upload.close()
    assert list(tmp_path.iterdir()) == []
