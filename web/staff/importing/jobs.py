"""Import jobs. Each keeps all its state in a folder, so any server process can report on it."""

import fcntl
import os
import re
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import IO, TypeVar

from pydantic import TypeAdapter

from kb.catalogue import Catalogue
from kb.core.errors import NotFoundError
from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.model.records.record import Ref

FOLDER = "imports"
KEPT_DAYS = 7

_ID = re.compile("[0-9a-f]{16}")
_LOCK_TRIES = 20

T = TypeVar("T")


class ImportStep(StrEnum):
    CHECKING = "checking"
    CHECKED = "checked"
    STORING = "storing"
    STORED = "stored"
    FAILED = "failed"


@dataclass(frozen=True, slots=True)
class ImportState:
    who: str
    file: str
    at: str
    profile: str | None = None
    encoding: str | None = None
    publish: bool = False
    is_batch_edit: bool = False
    """If so, the workbench made the file, and `file` describes the edit."""

    step: ImportStep = ImportStep.CHECKING
    stage: str = ""
    done: int = 0
    total: int = 0
    problem: Phrase | None = None
    columns: dict[str, str] = field(default_factory=dict)
    """If some headers are unknown: every header, with an example of its values."""
    likely_profile: str = ""
    is_mapped: bool = False

    new: int = 0
    changed: int = 0
    unchanged: int = 0
    rejected: int = 0
    violations: int = 0
    warnings: int = 0
    opened: int = 0
    withdrawn: int = 0
    batch: int | None = None

    @property
    def is_running(self) -> bool:
        return self.step in (ImportStep.CHECKING, ImportStep.STORING)

    @property
    def stored(self) -> int:
        return self.new + self.changed


@dataclass(frozen=True, slots=True)
class ImportFieldChange:
    field: Phrase
    before: tuple[str, ...]
    after: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class RecordChange:
    ref: Ref
    label: str
    is_new: bool
    fields: tuple[ImportFieldChange, ...]


_STATE, _FINDING, _CHANGE = TypeAdapter(ImportState), TypeAdapter(Finding), TypeAdapter(RecordChange)
_BASE = TypeAdapter(tuple[Ref, int])

_INTERRUPTED = Phrase(
    "The server stopped during the import. An import is stored whole or not at all: "
    "check the file again to see which.",
    "伺服器在處理途中停止了。匯入只會全部儲存或完全不儲存：請重新檢查這個檔案，即可得知結果。",
)


class ImportJob:
    def __init__(self, folder: Path) -> None:
        self.folder, self.id = folder, folder.name
        self.report = folder / "findings.xlsx"

    @classmethod
    def create(cls, catalogue: Catalogue, state: ImportState, content: IO[bytes]) -> "ImportJob":
        job = cls(catalogue.path / FOLDER / secrets.token_hex(8))
        job.folder.mkdir(mode=0o700, parents=True)
        with job.upload(state).open("wb") as kept:
            shutil.copyfileobj(content, kept)
        return job

    @classmethod
    def find(cls, catalogue: Catalogue, name: str, who: str) -> tuple["ImportJob", ImportState]:
        """Only the user who uploaded the file can see an import."""
        job = cls(catalogue.path / FOLDER / name)
        state = job.state() if _ID.fullmatch(name) else None
        if state is None or state.who != who:
            raise NotFoundError("There is no such import.")
        return job, state

    def upload(self, state: ImportState) -> Path:
        """Return the upload's path. Only the original extension is kept, to help detect the format."""
        ending = re.search(r"(\.[A-Za-z0-9]{1,8}){1,2}\Z", state.file)
        return self.folder / f"upload{'.json' if state.is_batch_edit else ending[0] if ending else ''}"

    def state(self) -> ImportState | None:
        state = self._read_state()
        if state and state.is_running and (lock := self.lock(fcntl.LOCK_SH, 1)) is not None:
            state = self._read_state()  # It may have ended just now.
            os.close(lock)
            if state and state.is_running:
                return replace(state, step=ImportStep.FAILED, problem=_INTERRUPTED)
        return state

    def write_state(self, state: ImportState) -> None:
        draft = self.folder / "state.new"
        draft.write_bytes(_STATE.dump_json(state))
        draft.replace(self.folder / "state.json")

    def lock(self, kind: int = fcntl.LOCK_EX, tries: int = _LOCK_TRIES) -> int | None:
        """Lock the job, and return a descriptor to close when the work is done, or None.

        The system releases the lock if the process dies.
        """
        try:
            lock = os.open(self.folder / "lock", os.O_RDWR | os.O_CREAT, 0o600)
        except FileNotFoundError:
            return None
        for attempt in range(tries):
            time.sleep(0.01 if attempt else 0)  # A process that only reads holds the lock briefly.
            with suppress(BlockingIOError):
                fcntl.flock(lock, kind | fcntl.LOCK_NB)
                return lock
        os.close(lock)
        return None

    def discard(self) -> None:
        """Delete the job, unless it is running."""
        if (lock := self.lock()) is not None:
            shutil.rmtree(self.folder, ignore_errors=True)
            os.close(lock)

    def save_findings(self, findings: Iterable[Finding]) -> None:
        self._write("findings", _FINDING, findings)

    def save_changes(self, changes: Iterable[RecordChange], bases: dict[Ref, int]) -> None:
        self._write("changes", _CHANGE, changes)
        self._write("bases", _BASE, bases.items())

    def findings(self, start: int = 0, stop: int | None = None) -> Iterator[Finding]:
        return self._read("findings", _FINDING, start, stop)

    def changes(self, start: int, stop: int) -> Iterator[RecordChange]:
        return self._read("changes", _CHANGE, start, stop)

    def bases(self) -> dict[Ref, int]:
        """The revision of each record against which the file was checked. 0 for one that did not exist."""
        return dict(self._read("bases", _BASE, 0, None))

    def _read_state(self) -> ImportState | None:
        try:
            return _STATE.validate_json((self.folder / "state.json").read_bytes())
        except (OSError, ValueError):
            return None

    def _write(self, name: str, kind: TypeAdapter[T], items: Iterable[T]) -> None:
        with (self.folder / f"{name}.jsonl").open("wb") as file:
            file.writelines(kind.dump_json(item) + b"\n" for item in items)

    def _read(self, name: str, kind: TypeAdapter[T], start: int, stop: int | None) -> Iterator[T]:
        with suppress(FileNotFoundError), (self.folder / f"{name}.jsonl").open("rb") as file:
            yield from map(kind.validate_json, islice(file, start, stop))


def list_jobs(catalogue: Catalogue, who: str) -> list[tuple[ImportJob, ImportState]]:
    """Return a user's jobs, newest first. Also delete the expired jobs of all users."""
    found = []
    for job in map(ImportJob, (catalogue.path / FOLDER).glob("*")):
        with suppress(FileNotFoundError):
            if time.time() - job.folder.stat().st_mtime > KEPT_DAYS * 86400:
                job.discard()
        if (state := job.state()) and state.who == who:
            found.append((job, state))
    return sorted(found, key=lambda pair: pair[1].at, reverse=True)
