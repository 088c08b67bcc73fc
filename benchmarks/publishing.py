"""Pages and saves during long work, against the idle site. Exit 1 if a target is missed.

python -m benchmarks.publishing [--size 100000] [--kb DIR]
"""

import argparse
import csv
import json
import os
import sqlite3
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import cycle
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

import httpx

from benchmarks.figures import HEADING, TimeMeasurement, p95, timed
from benchmarks.processes import DIANZANG, free_port, run, server
from benchmarks.synthetic import FakeData, photograph_row, write_files
from kb.catalogue import Catalogue
from kb.core.phrases import Phrase
from kb.model.records.record import Ref
from kb.staff.accounts.credentials import CredentialStore
from kb.staff.accounts.roles import Role
from kb.staff.accounts.users import UserStore
from kb.staff.workflow.code_tables import add_code
from kb.views.build_status import build_status

_IDLE_SECONDS, _IDLE_SAVES, _BOOK_PAGES = 20, 20, 5000
_OPENED = {"狀態": "二校", "使用限制": "開放"}


@dataclass
class Site:
    catalogue: Catalogue
    client: httpx.Client
    token: str
    pages: list[Ref]
    failures: list[str] = field(default_factory=list)

    @contextmanager
    def being_read(self) -> Iterator[list[float]]:
        """Ask for record, person and place pages, one at a time, until the block ends."""
        times: list[float] = []
        stop = threading.Event()

        def read() -> None:
            for ref in cycle(self.pages):
                if stop.wait(0.05):
                    return
                start, status = time.perf_counter(), self.client.get(ref.path).status_code
                times.append(time.perf_counter() - start)
                if status != 200:
                    self.failures.append(f"{ref}: {status}")

        (reader := threading.Thread(target=read)).start()
        try:
            yield times
            time.sleep(2)  # The first pages from the new snapshot count too.
        finally:
            stop.set()
            reader.join()

    def save(self, ref: Ref, fields: dict[str, str]) -> float:
        headers = {"Authorization": f"Bearer {self.token}", "If-Match": "*"}
        patch = partial(self.client.patch, f"staff/api/records/{ref.path}", headers=headers)
        return timed(lambda: patch(json={"fields": fields}).raise_for_status())

    def wait_for_build(self, is_built: Callable[[], bool]) -> None:
        while not is_built() or build_status(self.catalogue.path):
            time.sleep(0.5)

    def stamp_file(self) -> Path:
        views = self.catalogue.path / "views"
        return views / (views / "current").read_text() / "stamp.json"

    def stamp(self) -> dict[str, object]:
        return json.loads(self.stamp_file().read_text())


def write_table(path: Path, rows: list[dict[str, str]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def during_load(site: Site, table: Path, books: Iterator[Ref]) -> tuple[float, list[float]]:
    """Save and withdraw by turns during a load. Return the load's time, and each save's."""
    seconds, saves = [], []
    load = threading.Thread(target=lambda: seconds.append(run("load", table, "--kb", site.catalogue.path)[0]))
    load.start()
    while load.is_alive():
        is_withdrawal = len(saves) % 2 == 1
        saves.append(site.save(ref := next(books), {"使用限制": "限制"} if is_withdrawal else {"備註": "改"}))
        if site.client.get(ref.path).status_code not in ((404, 410) if is_withdrawal else (200,)):
            site.failures.append(f"{ref} is wrong after its save")
        load.join(2)
    return seconds[0], sorted(saves)


def end_embargo(site: Site, deed: Ref) -> None:
    """The clock cannot be moved, so the embargo's date is moved into the past behind the site's back."""
    site.save(deed, {"開放時程": "2090-01-01"})
    with sqlite3.connect(site.catalogue.ledger.file) as ledger:
        ledger.execute(
            "UPDATE revisions SET rdf = replace(rdf, '2090', '2020') WHERE record = ?", (str(deed),)
        )
    restamp(site, next_opening="2020-01-01")
    site.wait_for_build(lambda: site.client.get(deed.path).is_success)


def restamp(site: Site, **changes: object) -> None:
    """Change the current snapshot's stamp, under a new name, so that the server reads it again."""
    old = site.stamp_file().parent
    new = old.with_name(f"{old.name}x")
    for path in sorted(old.rglob("*")):
        copy = new / path.relative_to(old)
        copy.parent.mkdir(parents=True, exist_ok=True)
        if path.is_file() and path.name not in ("stamp.json", "lease"):
            copy.hardlink_to(path)
    (new / "lease").touch()
    (new / "stamp.json").write_text(json.dumps(site.stamp() | changes))
    (old.parent / "next").write_text(new.name)
    (old.parent / "next").replace(old.parent / "current")


def upgrade(site: Site) -> None:
    """A changed profile makes the views stale and rebuilds them whole, as a new release's profiles do."""
    before = site.stamp()["fingerprint"]
    (site.catalogue.path / "profiles").mkdir(exist_ok=True)
    (site.catalogue.path / "profiles" / "benchmark.ttl").write_text(f"# {time.time()}")
    site.wait_for_build(lambda: site.stamp()["fingerprint"] != before)


def large_book(site: Site, folder: Path, book: Ref) -> tuple[float, float]:
    """The median times of a change to the title of a large book, and to one of its pages."""
    names = [f"{book.key}-{n}.tif" for n in range(_BOOK_PAGES)]
    rows = [
        {"文書登錄號": book.key, "原件類別": "內文", "影像檔名": name, "文書內文順序": str(n + 9), **_OPENED}
        for n, name in enumerate(names)
    ]
    run("load", write_table(folder / "pages.csv", rows), "--kb", site.catalogue.path)
    return (
        median(site.save(book, {"館藏題名": f"第{n}版"}) for n in range(9)),
        median(site.save(Ref("image", name), {"製作者": "虛構"}) for name in names[:9]),
    )


def measure(catalogue: Catalogue, folder: Path, size: int, port: int) -> Iterator[TimeMeasurement]:
    view, pick, label = catalogue.view(), Random(1).sample, f"{size:,}"
    pages = pick(view.refs("photograph"), 80) + pick(view.refs("person"), 10) + pick(view.refs("place"), 10)
    manuscripts, deed = view.refs("manuscript"), view.refs("deed")[0]
    books, make = iter(pick(manuscripts, len(manuscripts))), FakeData(size, 1)
    del view
    admin = UserStore(catalogue.path).add(f"benchmark{port}", Role.ADMIN, os.urandom(12).hex())
    token = CredentialStore(catalogue.path, catalogue.settings).issue_token(admin, "", 1)
    rows = [photograph_row(make, port * size + n) | _OPENED for n in range(size // 5)]

    with server([*DIANZANG, "serve", "--port", port, "--kb", catalogue.path], port) as (_, client):
        site = Site(catalogue, client, token, pick(pages, len(pages)))
        with site.being_read() as idle:
            time.sleep(_IDLE_SECONDS)
        idle_save = median(site.save(next(books), {"館藏題名": "改"}) for _ in range(_IDLE_SAVES))

        with site.being_read() as times:
            seconds, saves = during_load(site, write_table(folder / "more.csv", rows), books)
        yield TimeMeasurement(
            "Slowest page during a load, against idle p95", label, max(times), p95(idle), 10
        )
        yield TimeMeasurement("Slowest save during it, against the load", label, saves[-1], seconds, 0.05)
        yield TimeMeasurement("Next slowest save, against an idle save", label, saves[-2], idle_save, 5)
        events: dict[str, Callable[[], object]] = {
            "a new code": partial(add_code, catalogue, admin, "Language", Phrase("", f"虛構語{port}")),
            "an ended embargo": partial(end_embargo, site, deed),
            "an upgrade": partial(upgrade, site),
        }
        for name, event in events.items():
            with site.being_read() as times:
                event()
            yield TimeMeasurement(
                f"Slowest page during {name}, against idle p95", label, max(times), p95(idle), 10
            )
        for what, seconds in zip(("title", "page"), large_book(site, folder, next(books)), strict=True):
            work = f"Saving a {what} of a {_BOOK_PAGES:,}-page book, against an idle save"
            yield TimeMeasurement(work, label, seconds, idle_save, 3)
        if site.failures:
            sys.exit(f"{len(site.failures)} requests failed, such as {site.failures[0]}")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.publishing", description=__doc__)
    parser.add_argument("--size", type=int, default=100_000)
    parser.add_argument("--kb", type=Path, help="keep the made-up catalogue here, and use it again next time")
    asked, missed = parser.parse_args(), False
    with TemporaryDirectory() as name:
        catalogue = Catalogue(asked.kb or Path(name, "catalogue"))
        port = free_port()
        os.environ["DIANZANG_BASE_URL"] = "http://localhost:8000/"  # Or `serve` would rebuild the views.
        if not catalogue.exists:
            write_files(Path(name, "files"), asked.size)
            run("load", Path(name, "files"), "--kb", catalogue.path)
        print(HEADING)
        for figure in measure(catalogue, Path(name), asked.size, port):
            print(figure, flush=True)
            missed |= not figure.is_met
    sys.exit(missed)


if __name__ == "__main__":
    main()
