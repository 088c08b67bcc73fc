"""The whole catalogue's history, and undoing a change such as an import."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Path, Query, Response

from kb.core.errors import NotFoundError
from kb.ledger.changes import Change, change_numbered, recent_changes, revisions_of
from kb.staff.workflow.history import Event, event_of, undo
from kb.staff.workflow.reasons import reason
from web.staff.access import AsCataloguer, AsReader, StaffContext
from web.staff.answers import done, not_done, show
from web.staff.history import EVENTS
from web.staff.items import LARGEST_NUMBER, ROWS, Item, items_of
from web.widgets.paging import PageNumber, Pager, offset_of, pager

router = APIRouter(prefix="/staff/changes", include_in_schema=False)

_RECORDS_NAMED = 2

ChangeNumber = Annotated[int, Path(ge=1, le=LARGEST_NUMBER)]
Before = Annotated[
    int | None, Query(ge=1, le=LARGEST_NUMBER, description="Only changes with a lower number.")
]


@dataclass(frozen=True, slots=True)
class Line:
    change: Change
    url: str
    why: str
    named: list[Item]
    others: int


@dataclass(frozen=True, slots=True)
class ChangesPage:
    who: str
    lines: list[Line]
    older_url: str | None


@dataclass(frozen=True, slots=True)
class ChangePage:
    line: Line
    events: list[tuple[Item, Event]]
    pager: Pager
    may_undo: bool


def line_of(context: StaffContext, change: Change) -> Line:
    # The last ones, because the persons and places that a record names are stored before it.
    last = revisions_of(
        context.catalogue.ledger, change, max(0, change.size - _RECORDS_NAMED), _RECORDS_NAMED
    )
    named = items_of(context, (each.ref for each in reversed(last)))
    url = context.staff_url(f"changes/{change.number}")
    return Line(change, url, context.say(reason(change.why)), named, change.size - len(named))


def change_at(context: StaffContext, number: int) -> Change:
    if change := change_numbered(context.catalogue.ledger, number):
        return change
    raise NotFoundError(f"There is no change {number}.")


@router.get("")
def changes(context: AsReader, who: str = "", before: Before = None) -> Response:
    found = recent_changes(context.catalogue.ledger, ROWS + 1, before=before, who=who or None)
    older = context.here(before=found[ROWS - 1].number) if len(found) > ROWS else None
    return show(
        context, "changes", ChangesPage(who, [line_of(context, each) for each in found[:ROWS]], older)
    )


@router.get("/{number}")
def change(context: AsReader, number: ChangeNumber, page: PageNumber = 1) -> Response:
    ledger, found = context.catalogue.ledger, change_at(context, number)
    events = [
        (item, event_of(revision, ledger, context.view.model))
        for revision in revisions_of(ledger, found, offset_of(page, EVENTS), EVENTS)
        for item in items_of(context, [revision.ref])
    ]
    may_undo = context.user.may("cataloguer" if found.who == context.user.name else "reviewer")
    pages = pager(context, page, found.size, EVENTS)
    return show(context, "change", ChangePage(line_of(context, found), events, pages, may_undo))


@router.post("/{number}/undo")
def undo_change(
    context: AsCataloguer, number: ChangeNumber, partly: Annotated[bool, Form()] = False
) -> Response:
    outcome, back = undo(context.catalogue, context.user, number, partly=partly), context.staff_url("changes")
    message = context.say("Records undone: %(count)s.") % {"count": f"{len(outcome.done):,}"}
    return (
        not_done(context, back, message, outcome.refused, 200)
        if outcome.refused
        else done(context, back, message)
    )
