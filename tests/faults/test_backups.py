import json
import stat
from zipfile import ZipFile

import pytest

from leafledger.backups.archive import MANIFEST, member_of
from tests.faults.kit import Deployment
from tests.support import write_tables

AWKWARD = 'Zoë\'s "mill" \\ \u2028 =1+1 🏭'


def chain(site):
    return site.query("SELECT seq, action, hash FROM audit_event ORDER BY seq")


def rewritten(source, target, change):
    """`change` edits the manifest and the members. Checksums are made afresh."""
    with ZipFile(source) as old, ZipFile(target, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        manifest = json.loads(members[MANIFEST])
        change(manifest, members)
        for name, data in (members | {MANIFEST: json.dumps(manifest)}).items():
            new.writestr(name, data)
    return target


@pytest.fixture(scope="session")
def small_archive(tmp_path_factory):
    site = Deployment(tmp_path_factory.mktemp("small"))
    site("import", write_tables(site.folder / "book", holidays="holiday\n2025-07-04\n2025-12-25"))
    site("backup", site.folder / "small.zip")
    return site.folder / "small.zip"


def test_a_site_moves_to_postgresql_and_back(deploy, tmp_path, undisturbed):
    first = source = deploy()
    first("run", "--reason", AWKWARD)
    first.add_user("root", "admin")
    first("review", "approve", "--rule", "recharge-ny", "--user", "root")
    first("export")
    listed = first("results", "--format", "csv").stdout
    assert "approved" in listed
    for target in (deploy("postgresql", empty=True), deploy(empty=True)):
        path = tmp_path / "site.zip"
        head = source("backup", path).stdout.split()[1]
        assert stat.S_IMODE(path.stat().st_mode) == 0o600
        target("restore", path, "--user", "root")
        *carried, last = chain(target)
        assert (carried, carried[-1][2], last[1]) == (chain(source), head, "backup.restored")
        assert target("results", "--format", "csv").stdout == listed
        # New rows take ids after the restored ones.
        assert "nothing new" in target("run").stderr
        target("token", "add", "root")
        target.assert_sound(undisturbed)
        with pytest.raises(Exception, match="append-only"):
            target.query("DELETE FROM audit_event")
        source = target
    assert source.query("SELECT reason FROM billing_run WHERE id = 1") == [(AWKWARD,)]


def test_a_backup_shows_one_moment_while_the_site_moves_on(deploy, database, tmp_path):
    site, path = deploy(database), tmp_path / "site.zip"
    # Results are archived by now, and the events that cover them are not.
    trap = site.trap('FROM "audit_event"', after='FROM "billing_result"')
    backup = site.start("backup", path, trap=trap)
    trap.wait()
    before = chain(site)
    site("run")
    assert site.results()
    assert not path.exists()
    trap.release()
    backup.finish()
    copy = deploy(empty=True)
    copy("restore", path)
    assert chain(copy)[:-1] == before
    copy.assert_sound([])


def test_a_killed_or_refused_restore_leaves_the_site_empty(
    deploy, database, small_archive, tmp_path
):
    site = deploy(database, unused=True)
    site("verify")
    before = chain(site)
    trap = site.trap(r'^(INSERT OR FAIL INTO|COPY) "audit_version"')
    restore = site.start("restore", small_archive, trap=trap)
    trap.wait()
    restore.kill()

    def lose_an_event(manifest, members):
        members[member_of("audit.event")] = members[member_of("audit.event")].partition(b"\n")[2]
        manifest["tables"]["audit.event"]["rows"] -= 1

    holed = rewritten(small_archive, tmp_path / "holed.zip", lose_an_event)
    assert "is damaged" in site("restore", holed, status=1).stderr
    assert chain(site) == before
    site("restore", small_archive)
    assert site.count("audit_version WHERE \"table\" = 'holidays'") == 2
    assert "holds data of its own" in site("restore", small_archive, status=1).stderr


def test_damaged_and_later_archives_are_refused(deploy, small_archive, tmp_path):
    site, data = deploy(empty=True), small_archive.read_bytes()
    with ZipFile(small_archive) as archive:
        member = archive.getinfo(member_of("audit.version"))
    inside = member.header_offset + 100 + member.compress_size // 2
    (tmp_path / "cut").write_bytes(data[: len(data) // 2])
    (tmp_path / "flipped").write_bytes(
        data[:inside] + bytes([data[inside] ^ 1]) + data[inside + 1 :]
    )
    changes = {
        "emptied": lambda manifest, members: members.update({member_of("audit.block"): b""}),
        "format": lambda manifest, members: manifest.update(format=2),
        "migration": lambda manifest, members: manifest["migrations"].append(["audit", "9999_x"]),
    }
    for name, change in changes.items():
        rewritten(small_archive, tmp_path / name, change)
    for name in ("cut", "flipped", *changes):
        expected = "from a later release" if name in ("format", "migration") else "is damaged"
        assert expected in site("restore", tmp_path / name, status=1).stderr
    assert site.count("sqlite_master") == 0


def test_an_archive_from_an_earlier_release_is_migrated(deploy, database, small_archive, tmp_path):
    def turn_back(manifest, members):
        """To when Django's content types had a `name`, which a later migration drops."""
        manifest["migrations"] = [
            [app, name]
            for app, name in manifest["migrations"]
            if app not in ("auth", "contenttypes") or name == "0001_initial"
        ]
        manifest["tables"]["contenttypes.contenttype"]["columns"].append("name")
        member = member_of("contenttypes.contenttype")
        members[member] = members[member].replace(b"]\n", b',"old"]\n')

    site = deploy(database, empty=True)
    site("restore", rewritten(small_archive, tmp_path / "old.zip", turn_back))
    assert site.count("django_migrations WHERE name = '0002_remove_content_type_name'") == 1
    site.assert_sound([])


def test_backup_needs_an_admin_and_overwrites_only_a_backup(deploy, tmp_path):
    site, notes = deploy(), tmp_path / "notes.txt"
    notes.write_text("mine")
    assert "left alone" in site("backup", notes, status=1).stderr
    assert notes.read_text() == "mine"
    assert "may not" in site("backup", tmp_path / "a.zip", "--user", "analyst", status=1).stderr
    assert "Cannot write" in site("backup", tmp_path / "absent" / "a.zip", status=1).stderr
    assert site.count("audit_event WHERE action = 'backup.started'") == 0
