import os
import shutil
import signal
import stat
import subprocess
import sys
import threading
from zipfile import ZipFile

import pytest
from PIL import Image

from kb.catalogue import Catalogue
from kb.core.errors import InputError
from kb.model.records.record import Ref
from kb.staff.accounts.users import UserStore
from kb.staff.backups import back_up, back_up_incrementally, restore
from kb.staff.images.fixity import verify
from tests.scans import add, scan
from tests.staff import PASSWORD, account
from tests.support import book, dump, image, store

pytestmark = pytest.mark.slow

PROFILE = "<https://example.org/ns#Jar> a <http://www.w3.org/2002/07/owl#Class> .\n"


def tables(catalogue):
    return list(catalogue.ledger.connection.iterdump())


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    """A catalogue with some of everything, and its backup."""
    folder = tmp_path_factory.mktemp("kept")
    catalogue = Catalogue(folder / "catalogue")
    (catalogue.path / "profiles").mkdir(parents=True)
    (catalogue.path / "profiles" / "jar.ttl").write_text(PROFILE)
    (catalogue.path / "settings.toml").write_text('site_name = "小博物館"', encoding="utf-8")
    store(catalogue, book("MS-1"), book("MS-2"), image("one.tif", "MS-1"))
    store(catalogue, book("MS-2", 使用限制="限制"))
    assert not add(catalogue, scan(folder / "one.tif")).has_violations
    account(catalogue, "reviewer")
    back_up(catalogue, folder / "backup.zip")
    return catalogue, folder / "backup.zip"


def test_restore_gives_back_history_accounts_profiles_settings_and_images(kept, command, client_of, tmp_path):
    original, _ = kept
    file = command("backup", tmp_path, "--kb", original.path).stdout.strip()
    assert stat.S_IMODE((tmp_path / file).stat().st_mode) == 0o600
    done = command("restore", file, "--kb", tmp_path / "again")
    assert done.returncode == 0, done.stderr

    again = Catalogue(tmp_path / "again")
    assert tables(again) == tables(original)
    assert len(again.ledger.history(Ref("manuscript", "MS-2"))) == 2
    for staff in (False, True):
        assert dump(again.view(staff=staff)) == dump(original.view(staff=staff))
    assert UserStore(again.path).check("reviewer", PASSWORD, "127.0.0.1").name == "reviewer"
    assert (again.path / "profiles" / "jar.ttl").read_text() == PROFILE
    assert again.settings.site_name == "小博物館"
    assert (verify(again).checked, verify(again).findings) == (1, ())
    assert client_of(again).get("/iiif/image/one.tif/full/max/0/default.jpg").status_code == 200


def test_a_backup_made_during_a_load_waits_for_nothing_and_holds_none_of_it(kept, copy_of, tmp_path):
    catalogue = copy_of(kept[0])
    with catalogue.writing("test", "unfinished") as batch:
        batch.delete(Ref("manuscript", "MS-2"))
        backing_up = threading.Thread(target=back_up, args=(catalogue, tmp_path / "backup.zip"))
        backing_up.start()
        backing_up.join()
    restore(tmp_path / "backup.zip", again := Catalogue(tmp_path / "again"))
    assert tables(again) == tables(kept[0])


def test_nothing_is_overwritten(kept):
    catalogue, file = kept
    with pytest.raises(InputError, match="exists already"):
        back_up(catalogue, file)
    with pytest.raises(InputError, match="not empty"):
        restore(file, catalogue)


def flipped(data):
    return data[:200] + bytes(byte ^ 0xFF for byte in data[200:210]) + data[210:]


@pytest.mark.parametrize("damage", [flipped, lambda data: data[: len(data) // 2], lambda data: b"text"])
def test_a_damaged_backup_restores_nothing(kept, tmp_path, damage):
    (tmp_path / "damaged.zip").write_bytes(damage(kept[1].read_bytes()))
    with pytest.raises(InputError, match="damaged"):
        restore(tmp_path / "damaged.zip", Catalogue(tmp_path / "again"))
    assert not list(tmp_path.glob("again/*"))


@pytest.mark.parametrize("name", ["../outside", "profiles/../../outside", "/outside", "views/current"])
def test_a_file_with_other_things_in_it_is_no_backup(kept, tmp_path, name):
    (file := tmp_path / "other.zip").write_bytes(kept[1].read_bytes())
    with ZipFile(file, "a") as archive:
        archive.writestr(name, "x")
    with pytest.raises(InputError, match="not a backup"):
        restore(file, Catalogue(tmp_path / "again"))
    assert not list(tmp_path.glob("again/*"))


def masters(folder):
    return {path.name: path for path in folder.glob("images/masters/*/*")}


def add_second_image(catalogue, tmp_path):
    """Return its master."""
    before = masters(catalogue.path)
    store(catalogue, image("two.tif", "MS-1"))
    Image.new("RGB", (40, 30), "teal").save(tmp_path / "two.tif")
    assert not add(catalogue, tmp_path / "two.tif").has_violations
    [new] = [path for name, path in masters(catalogue.path).items() if name not in before]
    return new


def test_an_incremental_backup_copies_only_new_masters_and_each_run_can_be_restored(
    kept, copy_of, quick_command, tmp_path
):
    catalogue, folder = copy_of(kept[0]), tmp_path / "backups" / "nightly"
    first = quick_command("backup", "--incremental", folder, "--kb", catalogue.path)
    [copied] = masters(folder).values()
    inode = copied.stat().st_ino
    add_second_image(catalogue, tmp_path)
    second = quick_command("backup", "--incremental", folder, "--kb", catalogue.path)
    assert (second.returncode, second.stderr) == (0, "Copied 1 of 2 image masters.\n")
    assert copied.stat().st_ino == inode
    assert not [name for name in ZipFile(second.stdout.strip()).namelist() if name.startswith("images")]
    assert not [path for path in (folder, folder / "images/masters") if path.stat().st_mode & 0o077]

    for source, original, images in [(folder, catalogue, 2), (first.stdout.strip(), kept[0], 1)]:
        again = Catalogue(tmp_path / f"again-{images}")
        assert quick_command("restore", source, "--kb", again.path).returncode == 0
        assert tables(again) == tables(original)
        assert (verify(again).checked, verify(again).findings) == (images, ())
        assert UserStore(again.path).find("reviewer")
        assert again.settings.site_name == "小博物館"


def test_a_damaged_master_is_named_and_never_replaces_a_good_copy(kept, copy_of, quick_command, tmp_path):
    catalogue, folder = copy_of(kept[0]), tmp_path / "nightly"
    [old] = masters(catalogue.path).values()
    back_up_incrementally(catalogue, folder)
    new = add_second_image(catalogue, tmp_path)
    whole = new.read_bytes()
    old.write_bytes(b"cut")
    new.write_bytes(flipped(whole))
    done = quick_command("backup", "--incremental", folder, "--kb", catalogue.path)
    assert (done.returncode, str(old) in done.stderr, str(new) in done.stderr) == (1, True, True)

    done = quick_command("restore", folder, "--kb", tmp_path / "again")
    assert (done.returncode, new.name in done.stderr, old.name in done.stderr) == (1, True, False)
    assert [finding.key for finding in verify(Catalogue(tmp_path / "again")).findings] == ["two.tif"]

    old.unlink()
    new.write_bytes(whole)
    assert back_up_incrementally(catalogue, folder).copied == 1
    masters(folder)[new.name].write_bytes(flipped(whole))
    assert restore(folder, Catalogue(tmp_path / "third")).damaged == [masters(folder)[new.name]]
    assert list(masters(tmp_path / "third")) == [old.name]


def test_an_incremental_backup_is_not_guessed_at(kept, tmp_path):
    again = Catalogue(tmp_path / "again")
    with pytest.raises(InputError, match="no incremental backup"):
        restore(kept[1].parent, again)
    file = back_up_incrementally(kept[0], tmp_path / "nightly").file
    with pytest.raises(InputError, match="its images belong in"):
        restore(shutil.copy(file, tmp_path / "moved.zip"), again)
    shutil.copy(file, file.with_name("other-000002-20260101-000000.zip"))
    with pytest.raises(InputError, match="several catalogues"):
        restore(file.parent, again)
    with ZipFile(listing := shutil.copy(kept[1], tmp_path / "listing.zip"), "a") as archive:
        archive.writestr("masters.txt", "../outside")
    with pytest.raises(InputError, match="not a backup"):
        restore(listing, again)
    assert not list(again.path.glob("*"))


@pytest.mark.parametrize("is_incremental", [False, True])
def test_every_file_and_folder_is_synced(kept, tmp_path, monkeypatch, is_incremental):
    synced = set()
    monkeypatch.setattr("kb.core.durability.sync_descriptor", lambda fd: synced.add(os.fstat(fd).st_ino))
    monkeypatch.setattr(Catalogue, "rebuild", lambda *_: None)

    def unsynced(folder):
        return [path for path in (folder, *folder.rglob("*")) if path.stat().st_ino not in synced]

    (backups := tmp_path / "backups").mkdir()
    if is_incremental:
        file = back_up_incrementally(kept[0], backups).file
    else:
        back_up(kept[0], file := backups / "backup.zip")
    assert unsynced(backups) == []
    synced.clear()
    restore(file, Catalogue(tmp_path / "restored" / "again"))
    assert masters(tmp_path / "restored" / "again")
    assert unsynced(tmp_path / "restored") == []


STOPS_BEFORE_THE_END = """
import time
from dianzang.cli import main
from kb.staff.backups import writing
writing.move_into_place = lambda *_: (print(flush=True), time.sleep(120))
main()
"""


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_killed_backup_leaves_no_partial_copy_for_long(kept, tmp_path, stop):
    def others():
        return [path.name[:26] for path in tmp_path.iterdir() if path.name not in ("a.zip", "b.zip")]

    line = [sys.executable, "-c", STOPS_BEFORE_THE_END, "backup", tmp_path, "--kb", kept[0].path]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as running:
        try:
            running.stdout.readline()
            back_up(kept[0], tmp_path / "a.zip")
            assert others() == ["dianzang-unfinished-backup"]
        finally:
            running.send_signal(stop)
    assert others() == (["dianzang-unfinished-backup"] if stop == signal.SIGKILL else [])
    back_up(kept[0], tmp_path / "b.zip")
    assert others() == []
