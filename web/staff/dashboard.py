"""The workbench's first page."""

from dataclasses import dataclass

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from kb.ledger.changes import recent_changes
from kb.ledger.notes import Note, sent_back
from kb.model.profiles.fields import Profile
from kb.staff.workflow.queues import Queue, Queues
from kb.views.index.selection import EVERYTHING, PROFILE
from web.staff.access import AsReader
from web.staff.changes import ChangeSummary, summarise_change
from web.staff.responses import render_staff_page
from web.staff.summaries import RecordSummary, summarise_records

router = APIRouter(prefix="/staff", include_in_schema=False)

_SHORT_LIST_SIZE = 6
_TO_DO = (Queue.FIRST, Queue.SECOND, Queue.READY, Queue.WAITING, Queue.SENT_BACK)


@dataclass(frozen=True, slots=True)
class DashboardPage:
    queues: dict[Queue, int]
    profiles: dict[Profile, int]
    sent_back: list[tuple[RecordSummary, Note]]
    changes: list[ChangeSummary]


@router.get("")
def entrance(context: AsReader) -> Response:
    return RedirectResponse(context.staff_url(), 303)


@router.get("/site")
def site_entrance(context: AsReader) -> Response:
    return RedirectResponse(context.url(), 303)


@router.get("/")
def dashboard(context: AsReader) -> Response:
    view, ledger = context.view, context.catalogue.ledger
    queues = Queues(view, ledger)
    page = DashboardPage(
        {queue: queues.size(queue) for queue in _TO_DO},
        {
            each: view.index.total(EVERYTHING.where(PROFILE, name))
            for name, each in view.model.profiles.items()
        },
        [
            (item, note)
            for note in sent_back(ledger)[:_SHORT_LIST_SIZE]
            for item in summarise_records(context, [note.ref])
        ],
        [summarise_change(context, change) for change in recent_changes(ledger, _SHORT_LIST_SIZE)],
    )
    return render_staff_page(context, "dashboard", page)
