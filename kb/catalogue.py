"""A catalogue's folder: its ledger, its views, its own profiles and its settings."""

import fcntl
import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from pathlib import Path

from kb.core.errors import CatalogueError, InputError
from kb.core.findings import Finding, Severity
from kb.core.memory import bulk_allocation
from kb.core.phrases import Phrase
from kb.core.progress import WAITING, Progress, no_progress
from kb.core.settings import Settings, checked_base_url, read_settings
from kb.exports.formats import oai_prefixes_of
from kb.ledger.batch import Batch, transaction
from kb.ledger.database import connect, create, plain_errors
from kb.ledger.intake.load import load_rows
from kb.ledger.intake.report import LoadOptions, Report
from kb.ledger.ledger import Ledger
from kb.ledger.validation.validator import validate
from kb.model.profiles.model import Model, load_model
from kb.model.records.rows import Rows
from kb.views.publisher import is_sound, publish
from kb.views.snapshots import Snapshots
from kb.views.view import View

DEFAULT_BASE_URL = "http://localhost:8000/"
LEDGER, PROFILES, VIEWS, BASE_URL = "ledger.sqlite", "profiles", "views", "base-url"


class Catalogue:
    """Safe to share between threads. Any number of processes may have the same folder open."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path).absolute()
        self._snapshots = Snapshots(self.path / VIEWS)
        self._views: dict[bool, View] = {}
        self._local = threading.local()

    @property
    def exists(self) -> bool:
        return (self.path / LEDGER).is_file()

    @property
    def model(self) -> Model:
        return load_model(self.path / PROFILES)

    @cached_property
    def settings(self) -> Settings:
        return read_settings(self.path)

    @property
    def base_url(self) -> str:
        """The setting, else the one last given to `rebase`."""
        with suppress(OSError, ValueError):
            return self.settings.base_url or checked_base_url(
                (self.path / BASE_URL).read_text("utf-8").strip()
            )
        return DEFAULT_BASE_URL

    @property
    def ledger(self) -> Ledger:
        """This thread's connection. It holds restricted material: public code reads `view()` instead."""
        if not hasattr(self._local, "ledger"):
            self.require()
            self._local.ledger = Ledger(connect(self.path / LEDGER))
        ledger: Ledger = self._local.ledger
        return ledger

    def view(self, *, staff: bool = False, progress: Progress = no_progress) -> View:
        """The latest view. It is caught up first, unless a writer is about to leave a newer one."""
        with plain_errors(self.path):
            model, snapshot = self.model, self._snapshots.current()
            sound = snapshot is not None and is_sound(snapshot.stamp, self.ledger, model, self.base_url)
            if snapshot is None or not sound or snapshot.stamp.batch != self.ledger.head()[0]:
                self.require()
                with suppress(BlockingIOError), self._lock(progress, wait=not sound):
                    self._publish(progress)
                snapshot = self._snapshots.current()
            if snapshot is None:
                raise CatalogueError(f"The views of {self.path} cannot be read. Run `dianzang rebuild`.")
            view = self._views.get(staff)
            if view is None or view.snapshot.folder != snapshot.folder:
                try:
                    view = View(snapshot, model, staff=staff)
                except (OSError, RuntimeError):  # Damaged inside its files.
                    self.rebuild(progress)
                    view = View(self._snapshots.current() or snapshot, model, staff=staff)
                # Let go of the other audience's old snapshot too.
                kept = {other: each for other, each in self._views.items() if each.snapshot is view.snapshot}
                self._views = {**kept, staff: view}
            return view

    @contextmanager
    def writing(self, who: str, why: str, progress: Progress = no_progress) -> Iterator[Batch]:
        """A batch that is stored when the block ends well. By then both views show it.

        The first write creates the catalogue. The batch is not validated: `load` does that.
        """
        with plain_errors(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            with self._lock(progress):
                if not self.exists:
                    create(self.path / LEDGER)
                ledger = self.ledger
                with transaction(ledger):
                    batch = Batch(ledger, self.model, who, why)
                    yield batch
                    if not batch.is_kept:
                        ledger.connection.rollback()
                if batch.is_kept:
                    self._publish(progress, after_write=True)

    def load(
        self,
        rows: Rows,
        policy: LoadOptions | None = None,
        *,
        who: str = "",
        why: str = "",
        progress: Progress = no_progress,
    ) -> Report:
        policy = policy or LoadOptions()
        if policy.dry_run and not self.exists:
            with closing(connect(None)) as connection, transaction(ledger := Ledger(connection)):
                return load_rows(Batch(ledger, self.model, who, why), rows, policy, progress)
        with self.writing(who, why, progress) as batch:
            report = load_rows(batch, rows, policy, progress)
            del rows  # Unless the caller holds them, their memory is free before the views need theirs.
        return report

    def validate(self, progress: Progress = no_progress) -> list[Finding]:
        """Check every record again, under today's rules."""
        model = self.model
        with plain_errors(self.path), self.ledger.frozen() as ledger:
            refs = set(ledger.refs())
            strays = sorted({ref.profile for ref in refs} - model.profiles.keys())
            found = validate(ledger, model, refs, progress=progress)
            return [*map(_no_profile, strays), *(finding for _, finding in found)]

    def rebuild(self, progress: Progress = no_progress) -> None:
        """Throw the views away and make them from the ledger."""
        self.require()
        with plain_errors(self.path), self._lock(progress):
            self._publish(progress, afresh=True)

    def mend(self) -> bool:
        """After a read has failed: rebuild the views if their files are damaged, and say if they were."""
        snapshot = self._snapshots.current()
        if snapshot is None or snapshot.is_intact():
            return False
        with plain_errors(self.path), self._lock(no_progress):
            latest = self._snapshots.current()
            if latest is snapshot or latest is None or not latest.is_intact():
                self._publish(no_progress, afresh=True)
        return True

    def rebase(self, url: str) -> None:
        """Give the records IRIs under another base URL, unless the setting names one. The views follow."""
        try:
            url = checked_base_url(url)
        except ValueError as error:
            raise InputError(f"{error}.") from error
        self.require()
        if url != self.base_url:
            with plain_errors(self.path), self._lock(no_progress):
                draft = self.path / f"{BASE_URL}.new"
                draft.write_text(url, encoding="utf-8")
                draft.replace(self.path / BASE_URL)

    def require(self) -> None:
        if not self.exists:
            raise CatalogueError(
                f"There is no catalogue in {self.path}. Name one with --kb, or make one with `dianzang load`."
            )

    @contextmanager
    def _lock(self, progress: Progress, *, wait: bool = True) -> Iterator[None]:
        """One writer at a time. The system frees the lock of a process that dies."""
        lock = os.open(self.path / "lock", os.O_RDWR | os.O_CREAT, 0o666)
        try:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                if not wait:
                    raise
                progress(WAITING, 0, 1)
                fcntl.flock(lock, fcntl.LOCK_EX)
                progress(WAITING, 1, 1)
            with bulk_allocation():
                yield
        finally:
            os.close(lock)

    def _publish(self, progress: Progress, *, afresh: bool = False, after_write: bool = False) -> None:
        try:
            publish(
                self._snapshots,
                self.ledger,
                self.model,
                self.base_url,
                progress,
                oai_prefixes_of,
                afresh=afresh,
            )
        except (OSError, RuntimeError) as error:
            stored = "The change is stored, but the" if after_write else "The"
            raise CatalogueError(
                f"{stored} views of {self.path} cannot be written: {error}. Make room on its disk and check "
                "that you may write there; the next command then catches them up."
            ) from error


def _no_profile(name: str) -> Finding:
    message = Phrase(
        f"The ledger holds records of the profile {name!r}, which is gone. They are kept, but shown nowhere "
        "until its file is back in profiles/.",
        f"目錄中有屬於「{name}」的紀錄，但這份著錄規範已不存在。"
        "紀錄仍然保存，把檔案放回 profiles/ 後才會顯示。",
    )
    return Finding(Severity.VIOLATION, message, profile=name)
