"""One record's history: restoring a revision, deleting, and bringing back."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.core.phrases import Phrase
from kb.model.records.record import Ref
from kb.staff.workflow.differences import Difference
from kb.staff.workflow.history import Event, delete, events_of, restore, restoring
from kb.staff.workflow.reasons import reason
from web.staff.access import AsCataloguer, AsReader
from web.staff.answers import done, saved, show
from web.staff.items import NOTE_LABELS, Item, Serial, item_of, items_of
from web.widgets.paging import PageNumber, Pager, offset_of, pager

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
def history(context: AsReader, profile: str, key: str, page: PageNumber = 1) -> Response:
    item, ledger = item_of(context, Ref(profile, key)), context.catalogue.ledger
    total, events = events_of(ledger, context.view.model, item.ref, offset_of(page, EVENTS), EVENTS)
    survivor = ledger.redirect(item.ref)
    may_restore = context.user.may("cataloguer") and survivor is None

    def step(event: Event) -> Step:
        revision = event.revision
        older = revision.record if may_restore and revision and revision.id != item.standing.head else None
        return Step(
            event,
            reason(revision.why) if revision and revision.why else None,
            NOTE_LABELS[event.note.kind] if event.note else None,
            restoring(older, ledger, context.view.model) if older else None,
        )

    merged_into = items_of(context, [survivor] if survivor else [])
    shown = HistoryPage(item, merged_into, list(map(step, events)), pager(context, page, total, EVENTS))
    return show(context, "history", shown)


@router.post("/restore/{profile}/{key:path}")
def restore_revision(
    context: AsCataloguer, profile: str, key: str, revision: Serial, based_on: Serial
) -> Response:
    ref = item_of(context, Ref(profile, key)).ref
    restore(context.catalogue, context.user, ref, revision, based_on=based_on)
    return saved(context, context.staff_url("history", ref), ref, context.say("The revision was restored."))


@router.post("/delete/{profile}/{key:path}")
def delete_record(
    context: AsCataloguer, profile: str, key: str, based_on: Serial, why: Annotated[str, Form()] = ""
) -> Response:
    ref = item_of(context, Ref(profile, key)).ref
    delete(context.catalogue, context.user, ref, based_on=based_on, why=why)
    return done(context, context.staff_url("history", ref), context.say("The record was deleted."))
