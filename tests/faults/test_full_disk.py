"""A limit on the size of the files that one process may write stands in for a full disk."""

import re
import subprocess

import pytest

resource = pytest.importorskip("resource")
KB = 1024


def refused_with_room_for(size, site, *arguments):
    done = subprocess.run(
        site.command(*arguments),
        # Python would leave cut-off bytecode behind for others to trip on.
        env=site.env | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        capture_output=True,
        text=True,
        timeout=180,
    )
    assert done.returncode == 1, done.stderr
    assert "Traceback" not in done.stderr
    assert re.search("disk|too large", done.stderr), done.stderr


def test_an_import_on_a_full_disk_stores_nothing(deploy, dice, sample_book, undisturbed):
    site = deploy(empty=True)
    refused_with_room_for(0, site, "import", sample_book)
    site("verify")
    shipped = site.count("audit_version")
    for size in (dice.randint(40, 200) * KB, dice.randint(600, 1000) * KB):
        refused_with_room_for(size, site, "import", sample_book)
        assert site.count("audit_version") == shipped
    site("import", sample_book)
    site("run")
    site.assert_sound(undisturbed)


def test_a_run_on_a_full_disk_keeps_what_it_stored(deploy, dice, undisturbed):
    site = deploy()
    refused_with_room_for(dice.randint(300, 600) * KB, site, "run")
    assert 0 < len(site.results()) < len(undisturbed)
    site("run")
    site.assert_sound(undisturbed)


def test_a_backup_on_a_full_disk_leaves_the_earlier_one(deploy, tmp_path):
    site, path = deploy(), tmp_path / "backups" / "site.zip"
    path.parent.mkdir()
    site("backup", path)
    earlier = path.read_bytes()
    refused_with_room_for(len(earlier) // 2, site, "backup", path)
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == earlier

    empty = deploy(empty=True)
    refused_with_room_for(len(earlier), empty, "restore", path)
    empty("restore", path)
    assert empty.count("audit_version") == site.count("audit_version")


def test_evidence_on_a_full_disk_leaves_no_file(deploy, tmp_path):
    site = deploy()
    site("run")
    (folder := tmp_path / "out").mkdir()
    site.env["TMPDIR"] = str(folder)
    refused_with_room_for(64 * KB, site, "pack", folder / "pack.zip", "--sample", 5)
    assert list(folder.iterdir()) == []
