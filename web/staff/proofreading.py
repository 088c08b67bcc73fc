"""The queues, and the page on which one record is proofread."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Query, Response
from fastapi.responses import RedirectResponse

from kb.core.errors import InputError
from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.ledger.ledger import Revision
from kb.ledger.notes import Note, notes_on
from kb.ledger.validation.validator import validate
from kb.model.profiles.fields import Profile
from kb.model.records.record import Ref
from kb.staff.workflow.differences import Difference, differences
from kb.staff.workflow.permissions import authorities_in
from kb.staff.workflow.proofreading import (
    BulkOutcome,
    ReviewAction,
    add_comment,
    members_of,
    possible_actions,
    review,
)
from kb.staff.workflow.queues import Queue, Queues
from web.staff.access import AsCataloguer, AsReader, AsReviewer, StaffContext
from web.staff.responses import redirect_with_notice, render_refusal, render_staff_page
from web.staff.summaries import (
    NOTE_LABELS,
    ROWS_PER_PAGE,
    FormNumber,
    RecordSummary,
    profile_named,
    summarise_record,
    summarise_records,
)
from web.widgets.paging import PageNumber, Pager, offset_of, pager
from web.widgets.pictures import Gallery, gallery_of

router = APIRouter(prefix="/staff", include_in_schema=False)

_BUTTONS = {
    ReviewAction.ADVANCE: Phrase("Mark as proofread", "校對完成"),
    ReviewAction.OPEN: Phrase("Open to the public", "對外開放"),
    ReviewAction.APPROVE: Phrase("Approve the change", "核准修改"),
    ReviewAction.SEND_BACK: Phrase("Send back", "退回"),
    ReviewAction.REJECT: Phrase("Reject the change", "駁回修改"),
    ReviewAction.WITHDRAW: Phrase("Withdraw", "撤下"),
}
_DONE = {
    ReviewAction.ADVANCE: Phrase("Marked as proofread: {}.", "已完成校對 {} 筆。"),
    ReviewAction.OPEN: Phrase("Opened: {}.", "已開放 {} 筆。"),
    ReviewAction.APPROVE: Phrase("Approved: {}.", "已核准 {} 筆。"),
    ReviewAction.SEND_BACK: Phrase("Sent back: {}.", "已退回 {} 筆。"),
    ReviewAction.REJECT: Phrase("Rejected: {}.", "已駁回 {} 筆。"),
    ReviewAction.WITHDRAW: Phrase("Withdrawn: {}.", "已撤下 {} 筆。"),
}
_SOME_LEFT = Phrase(" These were left as they are:", "以下紀錄維持原狀：")
_NONE_CHOSEN = Phrase("Tick at least one record.", "請至少勾選一筆紀錄。")

SearchText = Annotated[str, Query(max_length=200)]
FormFlag = Annotated[bool, Form()]
FormComment = Annotated[str, Form()]


@dataclass(frozen=True, slots=True)
class QueuePage:
    queue: Queue
    sizes: dict[Queue, int]
    profile: str
    profiles: list[Profile]
    text: str
    rows: list[tuple[RecordSummary, Revision | None, tuple[Difference, ...]]]
    pager: Pager
    buttons: dict[ReviewAction, Phrase]
    seen: int


@dataclass(frozen=True, slots=True)
class ReviewPage:
    item: RecordSummary
    waiting: tuple[Difference, ...]
    fields: tuple[Difference, ...]
    findings: list[Finding]
    notes: list[tuple[Phrase, Note]]
    gallery: Gallery | None
    members: list[RecordSummary]
    """Only the first `ROWS_PER_PAGE` of them."""
    member_count: int
    new_names: list[RecordSummary]
    """The persons and places that it names and that are not public yet."""
    buttons: dict[ReviewAction, Phrase]
    seen: int
    next_url: str | None


@router.get("/queue")
def queue(
    context: AsReader, step: Queue = Queue.FIRST, profile: str = "", q: SearchText = "", page: PageNumber = 1
) -> Response:
    ledger, queues = context.catalogue.ledger, queues_of(context, profile, q)
    sizes = {each: queues.size(each) for each in Queue}
    pages = pager(context, page, sizes[step], ROWS_PER_PAGE)
    items = summarise_records(context, queues.refs(step, offset_of(page, ROWS_PER_PAGE), ROWS_PER_PAGE))
    rows = [(item, ledger.revision(item.status.head), _waiting(context, item)) for item in items]
    buttons = {action: _BUTTONS[action] for action in step.actions if context.user.may("reviewer")}
    profiles = list(context.view.model.profiles.values())
    seen = context.view.stamp.complete_to
    return render_staff_page(
        context, "queue", QueuePage(step, sizes, profile, profiles, q, rows, pages, buttons, seen)
    )


@router.post("/queue")
def review_many(
    context: AsReviewer,
    action: Annotated[ReviewAction, Form()],
    seen: FormNumber,
    record: Annotated[list[str], Form(default_factory=list)],
    step: Queue = Queue.FIRST,
    profile: str = "",
    q: SearchText = "",
    everything: FormFlag = False,
    members: FormFlag = False,
    withheld: FormFlag = False,
    comment: FormComment = "",
) -> Response:
    refs, rest = (
        list(map(Ref.from_path, record)),
        queues_of(context, profile, q).refs(step) if everything else [],
    )
    if not (refs or rest):
        raise InputError(_NONE_CHOSEN)
    back = context.staff_url("queue", step=step, profile=profile or None, q=q or None)
    outcome = review(
        context.catalogue,
        context.user,
        action,
        refs,
        seen=seen,
        comment=comment,
        unlisted=rest,
        members=members,
        withheld=withheld,
    )
    return _outcome_response(context, back, action, outcome)


@router.get("/review/{profile}/{key:path}")
def proof(context: AsReader, profile: str, key: str, step: Queue | None = None) -> Response:
    ref, view, ledger = Ref(profile, key), context.view, context.catalogue.ledger
    item, record = summarise_record(context, ref), ledger.record(ref)
    if record is None:
        return RedirectResponse(context.staff_url("history", ref), 303)
    model, shown, is_waiting = view.model, view.record(ref), item.status.is_waiting
    actions = possible_actions(model.profile(profile), record, is_waiting=is_waiting)
    members = members_of(ledger, [ref])
    page = ReviewPage(
        item,
        _waiting(context, item),
        differences(None, record, model, ledger),
        [finding for _, finding in validate(ledger, model, {ref})],
        [(NOTE_LABELS[note.kind], note) for note in notes_on(ledger, ref)],
        gallery_of(context, shown) if shown else None,
        summarise_records(context, members[:ROWS_PER_PAGE]),
        len(members),
        summarise_records(
            context, (each for each in authorities_in(record, ledger, model) if context.is_restricted(each))
        ),
        {action: _BUTTONS[action] for action in actions if context.user.may("reviewer")},
        view.stamp.complete_to,
        _next_in(context, step, ref) if step else None,
    )
    return render_staff_page(context, "review", page)


@router.post("/review/{profile}/{key:path}")
def review_one(
    context: AsReviewer,
    profile: str,
    key: str,
    action: Annotated[ReviewAction, Form()],
    seen: FormNumber,
    step: Queue | None = None,
    members: FormFlag = False,
    withheld: FormFlag = False,
    comment: FormComment = "",
) -> Response:
    ref = summarise_record(context, Ref(profile, key)).ref
    outcome = review(
        context.catalogue,
        context.user,
        action,
        [ref],
        seen=seen,
        comment=comment,
        members=members,
        withheld=withheld,
    )
    return _outcome_response(context, context.staff_url("review", ref, step=step), action, outcome)


@router.post("/comment/{profile}/{key:path}")
def write_comment(
    context: AsCataloguer, profile: str, key: str, step: Queue | None = None, comment: FormComment = ""
) -> Response:
    add_comment(context.catalogue, context.user, ref := Ref(profile, key), comment)
    return redirect_with_notice(
        context, context.staff_url("review", ref, step=step), context.translate("The comment was added.")
    )


def queues_of(context: StaffContext, profile: str, text: str) -> Queues:
    return Queues(
        context.view, context.catalogue.ledger, profile and profile_named(context, profile).name, text
    )


def _waiting(context: StaffContext, item: RecordSummary) -> tuple[Difference, ...]:
    ledger, ref = context.catalogue.ledger, item.ref
    if not item.status.is_waiting:
        return ()
    return differences(ledger.record(ref, published=True), ledger.record(ref), context.view.model, ledger)


def _next_in(context: StaffContext, step: Queue, ref: Ref) -> str:
    """Return the URL of the next record on the queue's first page, or of the queue if none is left."""
    refs = queues_of(context, ref.profile, "").refs(step, 0, ROWS_PER_PAGE)
    later = refs[refs.index(ref) + 1 :] if ref in refs else refs
    return (
        context.staff_url("review", later[0], step=step) if later else context.staff_url("queue", step=step)
    )


def _outcome_response(
    context: StaffContext, back: str, action: ReviewAction, outcome: BulkOutcome
) -> Response:
    message = context.translate(_DONE[action]).format(f"{len(outcome.done):,}")
    if not outcome.refused:
        return redirect_with_notice(context, back, message)
    return render_refusal(
        context, back, message + context.translate(_SOME_LEFT), outcome.refused, 200 if outcome.done else 409
    )
