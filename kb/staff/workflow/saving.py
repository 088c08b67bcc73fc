"""Save a user's rows to the ledger. Forms, imports and the API all save through this module."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress

from kb.catalogue import Catalogue
from kb.core.errors import ConflictError, ViewUnavailableError
from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.core.progress import Progress, no_progress
from kb.ledger.batch import Batch
from kb.ledger.intake.composition import clean_text
from kb.ledger.intake.load import load_rows
from kb.ledger.intake.report import LoadOptions, Report
from kb.ledger.ledger import Revision
from kb.model.records.record import Record, Ref
from kb.model.records.rows import Rows
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.differences import Difference, differences
from kb.staff.workflow.permissions import CataloguerLimits
from kb.staff.workflow.rewriting import hide_at_once
from kb.views.view import View

MAX_NOTE_LENGTH = 5000

_EXISTS = Phrase(
    "This record already exists. Edit the existing one, or correct the fields that identify this one.",
    "這筆紀錄已經存在。請改為編輯該紀錄，或更正用來識別的欄位。",
)


class StaleRevisionError(ConflictError):
    """Somebody else changed the record after the revision that an edit was based on."""

    def __init__(self, latest: Revision, base: Record | None, changes: tuple[Difference, ...]) -> None:
        super().__init__(
            Phrase(
                f"{latest.who or 'Somebody'} changed {latest.ref} meanwhile, so nothing was stored. "
                "Look at that change, then try again.",
                f"{latest.who or '有人'} 在這段期間修改了 {latest.ref}，因此沒有儲存。"
                "請先查看該修改，再試一次。",
            )
        )
        self.latest = latest
        """To overwrite it on purpose, base the edit on its `id`."""
        self.base = base
        self.changes = changes
        """From the base to the latest revision."""


def save(
    catalogue: Catalogue,
    rows: Rows,
    user: User,
    *,
    why: str = "",
    based_on: Mapping[Ref, int] | None = None,
    new: bool = False,
    publish: bool = False,
    dry_run: bool = False,
    skip_invalid: bool = False,
    progress: Progress = no_progress,
    inspect: Callable[[Batch, Report], None] | None = None,
) -> Report:
    """Check the rows against the user's role and the shapes, and store them.

    `based_on` gives the revision (`ledger.status(ref).head`) that each edit began from. If that is not the
    latest, `StaleRevisionError` is raised. With `new`, a row for an existing record is a violation.
    Afterwards `ledger.status(ref).is_waiting` tells whether a change waits for review. `inspect` is called
    with the batch before it ends, so it can see what a dry run would store.
    """
    user.require(Role.REVIEWER if publish else Role.CATALOGUER)
    views = _views_for_limits(catalogue, user)

    def enter(batch: Batch, given: Rows) -> Report:
        is_all = given is rows  # Otherwise these are the few that a long load enters again at its commit.
        _require_latest(batch, based_on if based_on and is_all else {})
        limits = None if user.may(Role.REVIEWER) else CataloguerLimits(batch, views)

        def vet(stored: Record | None, record: Record) -> Iterator[Finding]:
            if new and stored:
                yield _exists(batch, record.ref)
            elif limits:
                yield from limits.vet(stored, record)

        options = LoadOptions(publish, dry_run, skip_invalid, vet, limits.needs_review if limits else None)
        report = load_rows(batch, given, options, progress)
        if new and report.unchanged:
            batch.abandon()
            again = [_exists(batch, ref) for ref in report.refs if ref and ref not in report.changed]
            return Report(rejected=len(given.rows), findings=(*report.findings, *again), refs=report.refs)
        for ref in report.changed:
            approve_if_unchanged(batch, ref)
        if inspect and is_all:
            inspect(batch, report)
        hide_at_once(batch)
        return report

    options = LoadOptions(dry_run=dry_run)
    return catalogue.load(rows, options, who=user.name, why=_note(why), progress=progress, enter=enter)


@contextmanager
def writing_as(
    catalogue: Catalogue, user: User, why: str, based_on: Mapping[Ref, int] | None = None
) -> Iterator[tuple[Batch, CataloguerLimits | None]]:
    """Yield a batch in the user's name, and the limits on it (None for a reviewer or an admin)."""
    user.require(Role.CATALOGUER)
    views = _views_for_limits(catalogue, user)
    with catalogue.writing(user.name, _note(why)) as batch:
        _require_latest(batch, based_on or {})
        yield batch, None if user.may(Role.REVIEWER) else CataloguerLimits(batch, views)
        hide_at_once(batch)


def _note(why: str) -> str:
    return clean_text(why)[:MAX_NOTE_LENGTH]


def _views_for_limits(catalogue: Catalogue, user: User) -> tuple[View, View] | None:
    """Call it before the batch begins: inside, this thread sees a ledger that is newer than every view."""
    if catalogue.exists and not user.may(Role.REVIEWER):
        with suppress(ViewUnavailableError):
            return catalogue.view(), catalogue.view(staff=True)
    return None


def _require_latest(batch: Batch, based_on: Mapping[Ref, int]) -> None:
    ledger = batch.ledger
    for ref, number in based_on.items():
        status = ledger.status(ref)
        if status and status.head != number:
            *earlier, latest = ledger.history(ref)
            base = next((each.record for each in earlier if each.id == number), None)
            raise StaleRevisionError(latest, base, differences(base, latest.record, batch.model, ledger))


def approve_if_unchanged(batch: Batch, ref: Ref) -> None:
    """Approve a waiting change that equals the approved version, because there is nothing to review."""
    ledger = batch.ledger
    status = ledger.status(ref)
    if status and status.is_waiting and ledger.record(ref) == ledger.record(ref, published=True):
        batch.approve(ref)


def _exists(batch: Batch, ref: Ref) -> Finding:
    profile = batch.model.profile(ref.profile)
    field = (profile.identity_fields or profile.key_fields)[0]
    return Finding(Severity.VIOLATION, _EXISTS, None, None, ref.profile, ref.key, field.column, ref.key)
