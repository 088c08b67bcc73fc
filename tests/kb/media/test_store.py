import errno
import hashlib
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from kb.core.errors import CatalogueError, InputError, NotFoundError
from kb.media.store import FixityFailure

NOISE = Image.frombytes("RGB", (120, 90), random.Random(0).randbytes(120 * 90 * 3))
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:PIL.TiffImagePlugin")
FORMATS = ["TIFF", "JPEG", "PNG", "BMP", "JPEG2000"]


def files(store):
    return [path for path in store.folder.rglob("*") if path.is_file()]


def test_a_master_is_kept_once_byte_for_byte(store, saved):
    path = saved(NOISE, "TIFF")
    first, second = store.add(path), store.add(saved(NOISE, "TIFF", "copy"))
    assert (first.is_new, second.is_new) == (True, False)
    assert list(store) == [first.sha256] == [hashlib.sha256(path.read_bytes()).hexdigest()]
    assert store.master(first.sha256).read_bytes() == path.read_bytes()


def test_each_page_has_its_pyramid(store, saved, shown):
    path = saved(NOISE, "TIFF", save_all=True, append_images=[Image.new("1", (7, 9), 1)])
    assert [shown(path, page).size for page in (1, 2)] == [(120, 90), (7, 9)]
    for page in (0, 3):
        with pytest.raises(NotFoundError):
            shown(path, page)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("kept", [0.001, 0.5, 0.9])
def test_a_cut_off_file_leaves_nothing(store, saved, name, kept):
    path = saved(NOISE, name)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * kept)])
    with pytest.raises(InputError, match=r"180702\.001 is damaged"):
        store.add(path)
    assert files(store) == []


def test_a_lost_last_page_is_damage(store, saved):
    path = saved(NOISE, "TIFF", save_all=True, append_images=[NOISE], compression="tiff_lzw")
    path.write_bytes(path.read_bytes()[:-2000])
    with pytest.raises(InputError, match="page 2 is missing"):
        store.add(path)


@pytest.mark.parametrize("name", FORMATS)
def test_a_garbled_header_is_refused_or_shown(saved, shown, name):
    path, chance = saved(NOISE, name), random.Random(name)
    whole, refused = path.read_bytes(), 0
    for _ in range(25):
        garbled = bytearray(whole)
        for _ in range(3):
            garbled[chance.randrange(200)] = chance.randrange(256)
        path.write_bytes(garbled)
        try:
            assert shown(path).mode == "RGB"
        except InputError:
            refused += 1
    assert refused


def test_verify_finds_what_adding_again_mends(store, saved):
    paths = [saved(NOISE, name, name) for name in ("PNG", "BMP", "TIFF")]
    altered, missing, _ = digests = [store.add(path).sha256 for path in paths]
    store.master(altered).write_bytes(b"rot")
    store.master(missing).unlink()
    assert list(store.verify()) == [FixityFailure(altered, "altered")]
    assert list(store.verify(digests)) == [
        FixityFailure(altered, "altered"),
        FixityFailure(missing, "missing"),
    ]
    for path in paths:
        store.add(path)
    assert list(store.verify(digests)) == []


@pytest.mark.parametrize("spoil", [os.unlink, lambda path: path.write_bytes(b"")])
def test_a_lost_pyramid_is_made_again(store, saved, fetch, spoil):
    sha256 = store.add(saved(NOISE, "PNG")).sha256
    spoil(store.pyramid(sha256).path)
    assert fetch(store.pyramid(sha256)).size == NOISE.size


def test_a_full_disk_is_not_blamed_on_the_file(store, saved, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(CatalogueError, match="No space"):
        store.add(saved(NOISE, "PNG"))
    assert files(store) == []


def test_a_crash_leaves_no_master_and_its_litter_is_cleared(store, saved):
    path = saved(NOISE, "PNG")
    crash = (
        "import os, sys; from pathlib import Path; from kb.media.store import ImageStore;"
        "os.fsync = lambda _: os._exit(9); ImageStore(Path(sys.argv[1])).add(Path(sys.argv[2]))"
    )
    assert subprocess.run([sys.executable, "-c", crash, store.folder, path]).returncode == 9
    assert list(store) == []
    for litter in (store.folder / "incoming").iterdir():
        os.utime(litter, (0, 0))
    assert store.add(path).is_new
    assert len(files(store)) == 2


def test_threads_may_add_the_same_file(store, saved):
    with ThreadPoolExecutor(4) as pool:
        digests = {stored.sha256 for stored in pool.map(store.add, [saved(NOISE, "TIFF")] * 8)}
    assert list(store.verify(digests)) == []
    assert len(files(store)) == 2


def test_remove(store, saved):
    store.remove(store.add(saved(NOISE, "PNG")).sha256)
    assert files(store) == []


@pytest.mark.parametrize("name", ["0" * 64, "../../180702.001", ""])
def test_only_a_stored_digest_names_a_file(store, saved, name):
    store.add(saved(NOISE, "PNG"))
    with pytest.raises(NotFoundError):
        store.pyramid(name)


def test_importing_loads_no_image_library():
    script = (
        "import sys, kb.media.store, kb.media.ocr; print({'PIL', 'pyvips', 'rapidocr'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
