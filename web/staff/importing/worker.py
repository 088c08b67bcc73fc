"""Checking and storing an uploaded file, in a thread or a child process that outlasts the request."""

import logging
import os
import sys
import threading
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import loaders
from kb.catalogue import Catalogue
from kb.core.errors import CatalogueError, DianzangError, InputError
from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.core.processes import run_as_child, start_module
from kb.ledger.batch import Batch
from kb.ledger.intake.report import Report
from kb.model.profiles.fields import Profile
from kb.model.records.labels import label_of
from kb.model.records.rows import Rows
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.differences import differences
from kb.staff.workflow.saving import StaleRevisionError, save
from loaders.headers import SourceTable
from loaders.maps.drafts import MOST_COLUMNS
from loaders.writing.reports import write_report
from web.staff.importing.column_maps import saved_map
from web.staff.importing.jobs import ImportFieldChange, ImportJob, ImportState, ImportStep, RecordChange
from web.staff.summaries import without_flags

MAX_CHANGES_SHOWN = 2000
REPORTING = "Reporting"
LARGEST_FILE_IN_THREAD = 30_000
"""In bytes. A larger file gets a process, because a busy thread slows every page of the server."""

_LONGEST_EXAMPLE = 80
_UNREADABLE = Phrase("The file cannot be read. Nothing was stored.", "無法讀取這個檔案，沒有儲存任何內容。")
_UNKNOWN_HEADERS = Phrase(
    "Its column names fit no kind of record, or not the one that you chose. Match its columns to fields.",
    "欄位名稱不符合任何一種紀錄（或您所選的那一種）。請逐欄選擇對應的欄位。",
)
_NOW_INVALID = Phrase(
    "Nothing was stored, because rows now break rules. Check the file again to see which.",
    "現在有資料違反著錄規則，因此沒有儲存任何內容。請重新檢查這個檔案。",
)
_BROKEN = Phrase(
    "The server could not finish; its log says why. Check the file again to see what is stored.",
    "伺服器未能完成，原因記錄在日誌中。請重新檢查這個檔案，確認哪些內容已經儲存。",
)
_log = logging.getLogger("uvicorn.error")


def start_job(catalogue: Catalogue, job: ImportJob, user: User, state: ImportState, step: ImportStep) -> None:
    """Start a step, unless the job is running or its state has changed. So a double click is safe."""
    if (lock := job.lock()) is None:
        return
    try:
        if (now := job.state()) and not now.is_running and now != state:
            return
        state = replace(state, step=step, stage="", done=0, total=0, problem=None)
        job.write_state(state)
        upload = job.upload(state)
        if not upload.exists() or upload.stat().st_size <= LARGEST_FILE_IN_THREAD:
            worker = _ImportWorker(catalogue, job, user, state)
            threading.Thread(target=worker.run, args=(os.dup(lock),), daemon=True).start()
        else:
            arguments = (catalogue.path, job.folder, user.name, user.role, lock)
            threading.Thread(
                target=start_module(__name__, *arguments, pass_fds=[lock]).wait, daemon=True
            ).start()
    finally:
        os.close(lock)


class _ImportWorker:
    def __init__(self, catalogue: Catalogue, job: ImportJob, user: User, state: ImportState) -> None:
        self._catalogue, self._job, self._user, self._state = catalogue, job, user, state
        self._path = job.upload(state)

    def run(self, lock: int) -> None:
        try:
            self._job.write_state(self._outcome())
        finally:
            os.close(lock)

    def _outcome(self) -> ImportState:
        try:
            return self._load()
        except Exception as error:
            return replace(self._state, step=ImportStep.FAILED, problem=self._problem(error))

    def _problem(self, error: Exception) -> Phrase:
        if isinstance(error, loaders.UnfittingHeadersError):
            return _UNKNOWN_HEADERS
        if isinstance(error, InputError):
            why = self._clean_message(error.advice)
            return Phrase(f"{_UNREADABLE.en} {why.en}", _UNREADABLE.zh + why.zh)
        if isinstance(error, StaleRevisionError):
            return _stale(error)
        if isinstance(error, DianzangError) and not isinstance(error, CatalogueError):
            return error.advice
        _log.error("The import %s failed.", self._job.id, exc_info=error)
        return _BROKEN

    def _load(self) -> ImportState:
        is_check = self._state.step is ImportStep.CHECKING
        tables: list[SourceTable] = []
        report = save(
            self._catalogue,
            self._rows(tables),
            self._user,
            why=self._state.file,
            based_on=None if is_check else self._job.bases(),
            publish=self._state.publish,
            dry_run=is_check,
            skip_invalid=is_check or self._state.rejected > 0,  # Only if the user saw rejected rows.
            progress=self._progress,
            inspect=self._save_changes,
        )
        self._save_findings(report)
        if not is_check and report.has_violations and not report.stored:
            return replace(self._state, step=ImportStep.FAILED, problem=_NOW_INVALID)
        self._job.report.unlink(missing_ok=True)
        if report.findings:
            self._progress(REPORTING, 0, 0)
            named = [replace(t, grid=replace(t.grid, file=self._clean_text(t.grid.file))) for t in tables]
            with self._job.report.open("wb") as file:
                write_report(named, list(self._job.findings()), self._catalogue.model, file)
        if not is_check:
            self._path.unlink(missing_ok=True)
        return replace(self._state, step=ImportStep.CHECKED if is_check else ImportStep.STORED)

    def _rows(self, tables: list[SourceTable]) -> Rows:
        """Read the rows, and label them with the original file name."""
        options, model = (
            loaders.Options(self._state.profile, encoding=self._state.encoding),
            self._catalogue.model,
        )
        try:
            read = loaders.read([self._path], model, options, tables.append)
            if len(tables) == 1 and read.rows and any(each.is_violation for each in read.findings):
                self._note_columns(read.rows[0].profile, tables[0].examples())
        except loaders.UnfittingHeadersError as error:
            self._note_columns(error.profile, error.examples)
            if not self._state.is_mapped:
                raise
        if self._state.is_mapped:
            tables.clear()
            options = replace(options, profile=None, map_file=saved_map(self._catalogue, self._state.columns))
            read = loaders.read([self._path], model, options, tables.append)
        rows = (replace(row, file=self._clean_text(row.file or "")) for row in read.rows)
        return Rows(tuple(rows), read.findings)

    def _note_columns(self, profile: Profile, examples: dict[str, str]) -> None:
        shown = islice(examples.items(), MOST_COLUMNS)
        columns = {self._clean_text(name): self._clean_text(text[:_LONGEST_EXAMPLE]) for name, text in shown}
        is_mapped = saved_map(self._catalogue, columns).exists()
        self._state = replace(self._state, columns=columns, likely_profile=profile.name, is_mapped=is_mapped)

    def _progress(self, stage: str, done: int, total: int) -> None:
        self._job.write_state(replace(self._state, stage=stage, done=done, total=total))

    def _save_changes(self, batch: Batch, report: Report) -> None:
        """Save the changes. While the batch is open, the ledger has old and new revisions."""
        ledger = batch.ledger
        before = {ref: batch.status_before(ref) for ref in report.refs if ref}
        bases = {ref: status.head if status else 0 for ref, status in before.items()}
        new = {ref for ref in report.changed if (status := before[ref]) is None or status.deleted}

        def changes() -> Iterator[RecordChange]:
            for ref in sorted(report.changed, key=new.__contains__)[:MAX_CHANGES_SHOWN]:
                earlier, record = ledger.revision(bases[ref]), ledger.record(ref)
                found = differences(earlier.record if earlier else None, record, batch.model, ledger)
                label = label_of(record, batch.model, ledger.record) if record else ref.key
                yield RecordChange(
                    ref,
                    label,
                    ref in new,
                    tuple(ImportFieldChange(d.field, d.before, d.after) for d in found),
                )

        self._job.save_changes(changes(), bases)
        self._state = replace(self._state, new=len(new))

    def _save_findings(self, report: Report) -> None:
        findings = sorted(report.findings, key=lambda finding: not finding.is_violation)
        self._job.save_findings(map(self._clean_finding, findings))
        violations, new = (
            sum(finding.is_violation for finding in findings),
            min(self._state.new, report.stored),
        )
        self._state = replace(
            self._state,
            new=new,
            changed=report.stored - new,
            unchanged=report.unchanged,
            rejected=report.rejected,
            violations=violations,
            warnings=len(findings) - violations,
            opened=report.opened,
            withdrawn=report.withdrawn,
            batch=report.batch,
        )

    def _clean_finding(self, finding: Finding) -> Finding:
        message = self._clean_message(finding.message)
        value, key = (text and self._clean_text(text) for text in (finding.value, finding.key))
        return replace(
            finding, file=self._clean_text(finding.file or ""), message=message, value=value, key=key
        )

    def _clean_message(self, message: Phrase) -> Phrase:
        return without_flags(Phrase(self._clean_text(message.en), self._clean_text(message.zh)))

    def _clean_text(self, text: str) -> str:
        """Replace the server's path with the original file name, and any character invalid in UTF-8."""
        return text.replace(str(self._path), self._state.file).encode(errors="replace").decode()


def _stale(error: StaleRevisionError) -> Phrase:
    who, ref = error.latest.who, error.latest.ref
    return Phrase(
        f"Nothing was stored, because {who or 'somebody'} changed {ref} after this file was checked. "
        "Check it again, to see what it would overwrite now.",
        f"檢查之後，{who or '有人'} 修改了 {ref}，因此沒有儲存任何內容。請重新檢查，確認現在會覆寫哪些內容。",
    )


def _main(catalogue: str, folder: str, name: str, role: str, lock: str) -> None:
    run_as_child()
    job = ImportJob(Path(folder))
    if state := job.state():
        _ImportWorker(Catalogue(catalogue).pinned(), job, User(name, Role(role)), state).run(int(lock))


if __name__ == "__main__":
    _main(*sys.argv[1:])
