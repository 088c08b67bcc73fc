"""One record's history: restoring a revision, deleting, and bringing back."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.core.phrases import Phrase
from kb.model.records.record import Ref
from kb.staff.workflow.differences import Difference
from kb.staff.workflow.history import HistoryEvent, delete, events_of, preview_restore, restore
from kb.staff.workflow.proofreading import members_of
from kb.staff.workflow.reasons import translate_reason
from web.staff.access import AsCataloguer, AsReader
from web.staff.responses import redirect_after_save, redirect_with_notice, render_staff_page
from web.staff.summaries import NOTE_LABELS, FormNumber, RecordSummary, summarise_record, summarise_records
from web.widgets.paging import PageNumber, Pager, offset_of, pager

router = APIRouter(prefix="/staff", include_in_schema=False)

EVENTS_PER_PAGE = 20


@dataclass(frozen=True, slots=True)
class HistoryRow:
    event: HistoryEvent
    why: Phrase | None
    note_label: Phrase | None
    restoring: tuple[Difference, ...] | None
    """What restoring it would change. None if it cannot be restored."""


@dataclass(frozen=True, slots=True)
class HistoryPage:
    item: RecordSummary
    merged_into: list[RecordSummary]
    members: int
    """How many images and translations belong to it."""
    steps: list[HistoryRow]
    pager: Pager


@router.get("/history/{profile}/{key:path}")
def history(context: AsReader, profile: str, key: str, page: PageNumber = 1) -> Response:
    item, ledger = summarise_record(context, Ref(profile, key)), context.catalogue.ledger
    total, events = events_of(
        ledger, context.view.model, item.ref, offset_of(page, EVENTS_PER_PAGE), EVENTS_PER_PAGE
    )
    survivor = ledger.redirect(item.ref)
    may_restore = context.user.may("cataloguer") and survivor is None

    def step(event: HistoryEvent) -> HistoryRow:
        revision = event.revision
        older = revision.record if may_restore and revision and revision.id != item.status.head else None
        return HistoryRow(
            event,
            translate_reason(revision.why) if revision and revision.why else None,
            NOTE_LABELS[event.note.kind] if event.note else None,
            preview_restore(older, ledger, context.view.model) if older else None,
        )

    merged_into = summarise_records(context, [survivor] if survivor else [])
    members, pages = len(members_of(ledger, [item.ref])), pager(context, page, total, EVENTS_PER_PAGE)
    shown = HistoryPage(item, merged_into, members, list(map(step, events)), pages)
    return render_staff_page(context, "history", shown)


@router.post("/restore/{profile}/{key:path}")
def restore_revision(
    context: AsCataloguer, profile: str, key: str, revision: FormNumber, based_on: FormNumber
) -> Response:
    ref = summarise_record(context, Ref(profile, key)).ref
    restore(context.catalogue, context.user, ref, revision, based_on=based_on)
    return redirect_after_save(
        context, context.staff_url("history", ref), ref, context.translate("The revision was restored.")
    )


@router.post("/delete/{profile}/{key:path}")
def delete_record(
    context: AsCataloguer,
    profile: str,
    key: str,
    based_on: FormNumber,
    why: Annotated[str, Form()] = "",
    members: Annotated[bool, Form()] = False,
) -> Response:
    ref = summarise_record(context, Ref(profile, key)).ref
    delete(context.catalogue, context.user, ref, based_on=based_on, why=why, members=members)
    return redirect_with_notice(
        context, context.staff_url("history", ref), context.translate("The record was deleted.")
    )
