"""One record's history: restoring a revision, deleting, and bringing back."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.phrases import Phrase
from kb.records.record import Ref
from kb.workflow.differences import Difference
from kb.workflow.history import Event, delete, events_of, restore, restoring
from kb.workflow.reasons import reason
from web.pages.paging import PageNumber, Pager, offset_of, pager
from web.staff.access import AsCataloguer, AsReader
from web.staff.answers import done, saved, show
from web.staff.items import NOTE_LABELS, Item, Serial, item_of, items_of

router = APIRouter(prefix="/staff", include_in_schema=False)

EVENTS = 20


@dataclass(frozen=True, slots=True)
class Step:
    event: Event
    why: Phrase | None
    note_label: Phrase | None
    restoring: tuple[Difference, ...] | None
    """What restoring it would change. None if it cannot be restored."""


@dataclass(frozen=True, slots=True)
class HistoryPage:
    item: Item
    merged_into: list[Item]
    steps: list[Step]
    pager: Pager


@router.get("/history/{profile}/{key:path}")
def history(visit: AsReader, profile: str, key: str, page: PageNumber = 1) -> Response:
    item, ledger = item_of(visit, Ref(profile, key)), visit.catalogue.ledger
    total, events = events_of(ledger, visit.view.model, item.ref, offset_of(page, EVENTS), EVENTS)
    survivor = ledger.redirect(item.ref)
    may_restore = visit.user.may("cataloguer") and survivor is None

    def step(event: Event) -> Step:
        revision = event.revision
        older = revision.record if may_restore and revision and revision.id != item.standing.head else None
        return Step(
            event,
            reason(revision.why) if revision and revision.why else None,
            NOTE_LABELS[event.note.kind] if event.note else None,
            restoring(older, ledger, visit.view.model) if older else None,
        )

    merged_into = items_of(visit, [survivor] if survivor else [])
    shown = HistoryPage(item, merged_into, list(map(step, events)), pager(visit, page, total, EVENTS))
    return show(visit, "history", shown)


@router.post("/restore/{profile}/{key:path}")
def restore_revision(
    visit: AsCataloguer, profile: str, key: str, revision: Serial, based_on: Serial
) -> Response:
    ref = item_of(visit, Ref(profile, key)).ref
    restore(visit.catalogue, visit.user, ref, revision, based_on=based_on)
    return saved(visit, visit.staff_url("history", ref), ref, visit.say("The revision was restored."))


@router.post("/delete/{profile}/{key:path}")
def delete_record(
    visit: AsCataloguer, profile: str, key: str, based_on: Serial, why: Annotated[str, Form()] = ""
) -> Response:
    ref = item_of(visit, Ref(profile, key)).ref
    delete(visit.catalogue, visit.user, ref, based_on=based_on, why=why)
    return done(visit, visit.staff_url("history", ref), visit.say("The record was deleted."))
