"""A full disk, a read-only folder, damaged files, rival writers, and a format from the future."""

import ctypes
import hashlib
import json
import os
import resource
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from kb.catalogue import Catalogue
from kb.model.records.record import Ref
from tests.support import book, dump, store, wait_for

pytestmark = pytest.mark.slow

COUNT = "SELECT (COUNT(*) AS ?n) { ?book a dz:Manuscript }"
SAVES = int(os.environ.get("SAVES", "60"))


@pytest.fixture
def filled(catalogue):
    store(catalogue, book("MS-1"), book("MS-2", 使用限制="限制"))
    return catalogue


def books(path, prefix, count):
    path.write_text(json.dumps([book(f"{prefix}-{n}")[1] for n in range(count)]), encoding="utf-8")
    return path


def public_books(command, catalogue):
    done = command("query", COUNT, "--format", "csv", "--kb", catalogue.path)
    assert done.returncode == 0, done.stderr
    return int(done.stdout.split()[-1])


def refused(done, *words):
    assert done.returncode == 2, done.stderr
    assert "Traceback" not in done.stderr
    assert "fault in Dianzang" not in done.stderr
    assert all(word in done.stderr for word in words), done.stderr


def no_file_over(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_a_disk_that_fills_during_a_load_stores_none_of_it(filled, command, tmp_path):
    file = books(tmp_path / "books.json", "N", 400)
    refused(command("load", file, "--kb", filled.path, preexec_fn=no_file_over(200_000)), "room")
    assert public_books(command, filled) == 1
    assert command("load", file, "--kb", filled.path).returncode == 0
    assert public_books(command, filled) == 401


def test_a_disk_that_fills_after_the_ledger_is_written_says_so_and_catches_up(filled, command, tmp_path):
    shutil.rmtree(filled.path / "views")
    filled.ledger.connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    file = books(tmp_path / "books.json", "N", 1)
    done = command("load", file, "--kb", filled.path, preexec_fn=no_file_over(150_000))
    refused(done, "The change is stored", "room")
    assert public_books(command, filled) == 2


def bound_by_permissions():
    """Root gives up its right to ignore them: prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE)."""
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(24, 1, 0, 0, 0) == 0


def test_a_read_only_folder_is_named_as_the_cause(filled, command, tmp_path):
    file = books(tmp_path / "books.json", "N", 1)
    modes = {path: path.stat().st_mode for path in (filled.path, *filled.path.rglob("*"))}
    for path, mode in modes.items():
        path.chmod(mode & ~0o222)
    try:
        refused(command("load", file, "--kb", filled.path, preexec_fn=bound_by_permissions), "may write")
    finally:
        for path, mode in modes.items():
            path.chmod(mode)
    assert public_books(command, filled) == 1


def delete(folder):
    shutil.rmtree(folder)


def cut_short(folder):
    for path in (*folder.rglob("*.sst"), *folder.rglob("*.idx")):
        os.truncate(path, path.stat().st_size // 2)


def overwrite(folder):
    """Keeping each file's size, and the end by which its store opens it."""
    for path in (*folder.rglob("*.sst"), *folder.rglob("*.store")):
        with path.open("r+b") as file:
            file.write(b"\xa5" * (path.stat().st_size // 2))


@pytest.mark.parametrize("damage", [delete, cut_short, overwrite])
def test_a_damaged_view_mends_itself_for_a_command(filled, command, damage):
    damage(filled.path / "views")
    assert public_books(command, filled) == 1


@pytest.mark.parametrize("damage", [delete, cut_short, overwrite])
def test_a_view_damaged_under_a_running_site_mends_itself(filled, client_of, damage):
    client = client_of(filled)
    assert client.get("/health").status_code == 200
    damage(filled.path / "views")
    assert client.get("/manuscript/MS-1").headers["Retry-After"]
    wait_for(lambda: client.get("/manuscript/MS-1").status_code == 200)
    assert client.get("/search?q=MS-1&format=json").json()["total"] == 1
    assert client.get("/manuscript/MS-2").status_code == 404


def test_a_damaged_ledger_fails_the_health_check(filled, copy_of, client_of, command):
    damaged = copy_of(filled)
    for path in damaged.path.glob("ledger.sqlite*"):
        path.write_bytes(b"not a database" * 100)
    refused(command("validate", "--kb", damaged.path), "backup")
    assert client_of(damaged).get("/health").status_code == 503


def test_two_loads_at_once_both_arrive(catalogue, command, tmp_path):
    files = [books(tmp_path / f"{prefix}.json", prefix, 150) for prefix in "AB"]
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda file: command("load", file, "--kb", catalogue.path), files))
    assert [done.returncode for done in runs] == [0, 0], [done.stderr for done in runs]
    assert public_books(command, catalogue) == 300


@pytest.mark.parametrize("name", ["load", "validate", "rebuild", "backup"])
def test_a_newer_format_is_refused_untouched(filled, copy_of, command, tmp_path, name):
    newer = copy_of(filled)
    with closing(sqlite3.connect(newer.path / "ledger.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")

    def digests():
        files = (path for path in newer.path.rglob("*") if path.is_file() and "sqlite-" not in path.name)
        return {path: hashlib.sha256(path.read_bytes()).digest() for path in files}

    before = digests()
    files = [books(tmp_path / "books.json", "N", 1)] if name == "load" else []
    refused(command(name, *files, "--kb", newer.path), "format 99", "Upgrade")
    assert digests() == before


def test_the_views_stay_bounded_over_many_saves(filled):
    """SAVES=1000 makes that many. The ledger grows by a revision a save; nothing else may."""

    def usage():
        files = {path.stat().st_ino: path for path in (filled.path / "views").rglob("*") if path.is_file()}
        return len(files), sum(path.stat().st_size for path in files.values())

    seen = []
    for number in range(SAVES):
        store(filled, book("MS-1", 館藏題名=f"第 {number} 版"))
        assert filled.view().label(Ref("manuscript", "MS-1")) == f"第 {number} 版"
        seen.append(usage())
    for early, whole in zip(zip(*seen[:20], strict=True), zip(*seen, strict=True), strict=True):
        assert max(whole) < 1.5 * max(early)
    before = dump(filled.view())
    filled.rebuild()
    assert dump(Catalogue(filled.path).view()) == before
