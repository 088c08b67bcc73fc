"""Kill a writer at a random moment, then open its catalogue. KILLS=200 makes that many kills in all."""

import os
import subprocess
import sys
import time
from pathlib import Path
from random import Random

import pytest

from kb.catalogue import Catalogue
from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.staff.images.fixity import verify
from kb.views.index.selection import EVERYTHING
from tests.faults.victim import BATCH, STEPS
from tests.support import book, dump, store

pytestmark = pytest.mark.slow

ROUNDS = int(os.environ.get("KILLS", "12")) // len(STEPS)


def killed(work, folder, first, random):
    """The steps that it acknowledged. The kill falls anywhere in the time that one step takes."""
    line = [sys.executable, "-m", "tests.faults.victim", work, folder, str(first)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[2]) as victim:
        said = [victim.stdout.readline()]
        start = time.monotonic()
        said.append(victim.stdout.readline())
        time.sleep(random.random() * (time.monotonic() - start))
        victim.kill()
        said += victim.stdout.readlines()
    assert victim.returncode == -9
    return [int(step) for step in said]


def contents(catalogue):
    views = (catalogue.view(), catalogue.view(staff=True))
    return [(dump(view), list(view.index.entries(EVERYTHING))) for view in views]


def check_loads(catalogue, acknowledged, last):
    public, ledger = catalogue.view(), catalogue.ledger
    for step in range(1, last + 1):
        stored = sum(ledger.has(Ref("manuscript", f"L{step}-{n}")) for n in range(1, BATCH))
        assert stored in ((BATCH - 1,) if step in acknowledged else (0, BATCH - 1))
        if stored:
            assert public.has(Ref("manuscript", f"L{step}-1"))
            assert not public.has(Ref("manuscript", f"L{step - 1}-0"))


def check_saves(catalogue, acknowledged, last):
    for step in acknowledged:
        ref = Ref("manuscript", f"S{step // 2}")
        assert catalogue.view(staff=True).has(ref)
        if step % 2:
            assert not catalogue.view().has(ref)


def check_images(catalogue, acknowledged, last):
    assert not verify(catalogue).findings
    for step in acknowledged:
        for n in range(2):
            assert catalogue.view().record(Ref("image", f"I{step}-{n}.tif")).root.get(DZ.checksum)


CHECKS = {"load": check_loads, "save": check_saves, "images": check_images}


@pytest.mark.parametrize("work", STEPS)
def test_a_killed_writer_loses_nothing_that_it_acknowledged(work, tmp_path):
    random = Random(work)
    for number in range(ROUNDS):
        if number % 10 == 0:
            folder, acknowledged, last = tmp_path / str(number) / "catalogue", [], 0
            store(Catalogue(folder), book("MS-1"), book("WITHDRAWN"))
            store(Catalogue(folder), book("WITHDRAWN", 使用限制="限制"))
        acknowledged += killed(work, folder, last + 1, random)
        last = acknowledged[-1] + 1

        catalogue = Catalogue(folder)
        found = contents(catalogue)
        if work in CHECKS:
            CHECKS[work](catalogue, acknowledged, last)
        assert catalogue.view().has(Ref("manuscript", "MS-1"))
        assert not catalogue.view().has(Ref("manuscript", "WITHDRAWN"))
        assert catalogue.ledger.connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        catalogue.rebuild()
        assert found == contents(catalogue)
