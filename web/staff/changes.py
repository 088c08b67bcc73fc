"""The whole catalogue's history, and undoing a change such as an import."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Path, Query, Response

from kb.core.errors import NotFoundError
from kb.ledger.changes import Change, change_numbered, recent_changes, revisions_of
from kb.staff.workflow.history import HistoryEvent, event_of
from kb.staff.workflow.reasons import translate_reason
from kb.staff.workflow.undoing import can_undo, undo
from web.staff.access import AsCataloguer, AsReader, StaffContext
from web.staff.history import EVENTS_PER_PAGE
from web.staff.responses import redirect_with_notice, render_refusal, render_staff_page
from web.staff.summaries import MAX_NUMBER, ROWS_PER_PAGE, RecordSummary, summarise_records
from web.widgets.paging import PageNumber, Pager, offset_of, pager

router = APIRouter(prefix="/staff/changes", include_in_schema=False)

_RECORDS_NAMED = 2

ChangeNumber = Annotated[int, Path(ge=1, le=MAX_NUMBER)]
BeforeChange = Annotated[
    int | None, Query(ge=1, le=MAX_NUMBER, description="Only changes with a lower number.")
]


@dataclass(frozen=True, slots=True)
class ChangeSummary:
    change: Change
    url: str
    why: str
    named: list[RecordSummary]
    others: int


@dataclass(frozen=True, slots=True)
class ChangesPage:
    who: str
    lines: list[ChangeSummary]
    older_url: str | None


@dataclass(frozen=True, slots=True)
class ChangePage:
    line: ChangeSummary
    events: list[tuple[RecordSummary, HistoryEvent]]
    pager: Pager
    may_undo: bool
    can_undo: bool


def summarise_change(context: StaffContext, change: Change) -> ChangeSummary:
    # The last ones, because the persons and places that a record names are stored before it.
    last = revisions_of(
        context.catalogue.ledger, change, max(0, change.size - _RECORDS_NAMED), _RECORDS_NAMED
    )
    named = summarise_records(context, (each.ref for each in reversed(last)))
    url = context.staff_url(f"changes/{change.number}")
    return ChangeSummary(
        change, url, context.translate(translate_reason(change.why)), named, change.size - len(named)
    )


def find_change(context: StaffContext, number: int) -> Change:
    if change := change_numbered(context.catalogue.ledger, number):
        return change
    raise NotFoundError(f"There is no change {number}.")


@router.get("")
def changes(context: AsReader, who: str = "", before: BeforeChange = None) -> Response:
    found = recent_changes(context.catalogue.ledger, ROWS_PER_PAGE + 1, before=before, who=who or None)
    older = (
        context.current_url(before=found[ROWS_PER_PAGE - 1].number) if len(found) > ROWS_PER_PAGE else None
    )
    return render_staff_page(
        context,
        "changes",
        ChangesPage(who, [summarise_change(context, each) for each in found[:ROWS_PER_PAGE]], older),
    )


@router.get("/{number}")
def change(context: AsReader, number: ChangeNumber, page: PageNumber = 1) -> Response:
    ledger, found = context.catalogue.ledger, find_change(context, number)
    events = [
        (item, event_of(revision, ledger, context.view.model))
        for revision in revisions_of(ledger, found, offset_of(page, EVENTS_PER_PAGE), EVENTS_PER_PAGE)
        for item in summarise_records(context, [revision.ref])
    ]
    may_undo = context.user.may("cataloguer" if found.who == context.user.name else "reviewer")
    pages = pager(context, page, found.size, EVENTS_PER_PAGE)
    return render_staff_page(
        context,
        "change",
        ChangePage(
            summarise_change(context, found),
            events,
            pages,
            may_undo,
            can_undo(found, ledger, context.view.model),
        ),
    )


@router.post("/{number}/undo")
def undo_change(
    context: AsCataloguer, number: ChangeNumber, partly: Annotated[bool, Form()] = False
) -> Response:
    outcome, back = undo(context.catalogue, context.user, number, partly=partly), context.staff_url("changes")
    counts = (
        (context.translate("Records put back as they were: %(count)s."), outcome.restored),
        (context.translate("Records deleted: %(count)s."), outcome.deleted),
        (context.translate("Unused names and places deleted: %(count)s."), outcome.deleted_names),
        (context.translate("Waiting for a reviewer: %(count)s."), outcome.waiting),
        (context.translate("Open before, and still to be opened again: %(count)s."), outcome.left_closed),
    )
    message = " ".join(text % {"count": f"{count:,}"} for text, count in counts if count)
    message = message or context.translate("Nothing was changed.")
    return (
        render_refusal(context, back, message, outcome.refused, 200)
        if outcome.refused
        else redirect_with_notice(context, back, message)
    )
