import stat
import threading
from zipfile import ZipFile

import pytest

from kb.catalogue import Catalogue
from kb.core.errors import InputError
from kb.model.records.record import Ref
from kb.staff.accounts.users import UserStore
from kb.staff.backups import back_up, restore
from kb.staff.images.fixity import verify
from tests.scans import add, scan
from tests.staff import PASSWORD, account
from tests.support import book, dump, image, store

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
