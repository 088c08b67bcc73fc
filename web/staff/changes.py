"""The whole catalogue's history, and undoing a change such as an import."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Path, Query, Response

from kb.errors import NotFoundError
from kb.ledger.changes import Change, change_numbered, recent_changes, revisions_of
from kb.workflow.history import Event, event_of, undo
from kb.workflow.reasons import reason
from web.pages.paging import PageNumber, Pager, offset_of, pager
from web.staff.access import AsCataloguer, AsReader, StaffVisit
from web.staff.answers import done, not_done, show
from web.staff.history import EVENTS
from web.staff.items import LARGEST_NUMBER, ROWS, Item, items_of

router = APIRouter(prefix="/staff/changes", include_in_schema=False)

_NAMED = 2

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


def line_of(visit: StaffVisit, change: Change) -> Line:
    # The last ones, because the persons and places that a record names are stored before it.
    last = revisions_of(visit.catalogue.ledger, change, max(0, change.size - _NAMED), _NAMED)
    named = items_of(visit, (each.ref for each in reversed(last)))
    url = visit.staff_url(f"changes/{change.number}")
    return Line(change, url, visit.say(reason(change.why)), named, change.size - len(named))


def change_at(visit: StaffVisit, number: int) -> Change:
    if change := change_numbered(visit.catalogue.ledger, number):
        return change
    raise NotFoundError(f"There is no change {number}.")


@router.get("")
def changes(visit: AsReader, who: str = "", before: Before = None) -> Response:
    found = recent_changes(visit.catalogue.ledger, ROWS + 1, before=before, who=who or None)
    older = visit.here(before=found[ROWS - 1].number) if len(found) > ROWS else None
    return show(visit, "changes", ChangesPage(who, [line_of(visit, each) for each in found[:ROWS]], older))


@router.get("/{number}")
def change(visit: AsReader, number: ChangeNumber, page: PageNumber = 1) -> Response:
    ledger, found = visit.catalogue.ledger, change_at(visit, number)
    events = [
        (item, event_of(revision, ledger, visit.view.model))
        for revision in revisions_of(ledger, found, offset_of(page, EVENTS), EVENTS)
        for item in items_of(visit, [revision.ref])
    ]
    may_undo = visit.user.may("cataloguer" if found.who == visit.user.name else "reviewer")
    pages = pager(visit, page, found.size, EVENTS)
    return show(visit, "change", ChangePage(line_of(visit, found), events, pages, may_undo))


@router.post("/{number}/undo")
def undo_change(
    visit: AsCataloguer, number: ChangeNumber, partly: Annotated[bool, Form()] = False
) -> Response:
    outcome, back = undo(visit.catalogue, visit.user, number, partly=partly), visit.staff_url("changes")
    message = visit.say("Records taken back: %(count)s.") % {"count": f"{len(outcome.done):,}"}
    return (
        not_done(visit, back, message, outcome.refused, 200)
        if outcome.refused
        else done(visit, back, message)
    )
