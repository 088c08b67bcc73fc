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
from kb.staff.workflow.proofreading import Action, Outcome, add_comment, members_of, possible_actions, review
from kb.staff.workflow.queues import Queue, Queues
from web.staff.access import AsCataloguer, AsReader, AsReviewer, StaffContext
from web.staff.answers import done, not_done, show
from web.staff.items import NOTE_LABELS, ROWS, Item, Serial, item_of, items_of, profile_named
from web.widgets.paging import PageNumber, Pager, offset_of, pager
from web.widgets.pictures import Gallery, gallery_of

router = APIRouter(prefix="/staff", include_in_schema=False)

_BUTTONS = {
    Action.ADVANCE: Phrase("Mark as proofread", "校對完成"),
    Action.OPEN: Phrase("Open to the public", "對外開放"),
    Action.APPROVE: Phrase("Approve the change", "核准修改"),
    Action.SEND_BACK: Phrase("Send back", "退回"),
    Action.REJECT: Phrase("Reject the change", "駁回修改"),
    Action.WITHDRAW: Phrase("Withdraw", "撤下"),
}
_DONE = {
    Action.ADVANCE: Phrase("Marked as proofread: {}.", "已完成校對 {} 筆。"),
    Action.OPEN: Phrase("Opened: {}.", "已開放 {} 筆。"),
    Action.APPROVE: Phrase("Approved: {}.", "已核准 {} 筆。"),
    Action.SEND_BACK: Phrase("Sent back: {}.", "已退回 {} 筆。"),
    Action.REJECT: Phrase("Rejected: {}.", "已駁回 {} 筆。"),
    Action.WITHDRAW: Phrase("Withdrawn: {}.", "已撤下 {} 筆。"),
}
_SOME_LEFT = Phrase(" These were left as they are:", "以下紀錄維持原狀：")
_NONE_CHOSEN = Phrase("Tick at least one record.", "請至少勾選一筆紀錄。")

Words = Annotated[str, Query(max_length=200)]
Flag = Annotated[bool, Form()]
Comment = Annotated[str, Form()]


@dataclass(frozen=True, slots=True)
class QueuePage:
    queue: Queue
    sizes: dict[Queue, int]
    profile: str
    profiles: list[Profile]
    text: str
    rows: list[tuple[Item, Revision | None, tuple[Difference, ...]]]
    pager: Pager
    buttons: dict[Action, Phrase]
    seen: int


@dataclass(frozen=True, slots=True)
class ReviewPage:
    item: Item
    waiting: tuple[Difference, ...]
    fields: tuple[Difference, ...]
    findings: list[Finding]
    notes: list[tuple[Phrase, Note]]
    gallery: Gallery | None
    members: list[Item]
    """Only the first `ROWS` of them."""
    member_count: int
    new_names: list[Item]
    """The persons and places that it names and that are not public yet."""
    buttons: dict[Action, Phrase]
    seen: int
    next_url: str | None


@router.get("/queue")
def queue(
    context: AsReader, step: Queue = Queue.FIRST, profile: str = "", q: Words = "", page: PageNumber = 1
) -> Response:
    ledger, queues = context.catalogue.ledger, queues_of(context, profile, q)
    sizes = {each: queues.size(each) for each in Queue}
    pages = pager(context, page, sizes[step], ROWS)
    items = items_of(context, queues.refs(step, offset_of(page, ROWS), ROWS))
    rows = [(item, ledger.revision(item.standing.head), _waiting(context, item)) for item in items]
    buttons = {action: _BUTTONS[action] for action in step.actions if context.user.may("reviewer")}
    profiles = list(context.view.model.profiles.values())
    seen = context.view.stamp.batch
    return show(context, "queue", QueuePage(step, sizes, profile, profiles, q, rows, pages, buttons, seen))


@router.post("/queue")
def review_many(
    context: AsReviewer,
    action: Annotated[Action, Form()],
    seen: Serial,
    record: Annotated[list[str], Form(default_factory=list)],
    step: Queue = Queue.FIRST,
    profile: str = "",
    q: Words = "",
    everything: Flag = False,
    members: Flag = False,
    withheld: Flag = False,
    comment: Comment = "",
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
    item, record = item_of(context, ref), ledger.record(ref)
    if record is None:
        return RedirectResponse(context.staff_url("history", ref), 303)
    model, shown, is_waiting = view.model, view.record(ref), item.standing.is_waiting
    actions = possible_actions(model.profile(profile), record, is_waiting=is_waiting)
    members = members_of(ledger, [ref])
    page = ReviewPage(
        item,
        _waiting(context, item),
        differences(None, record, model, ledger),
        [finding for _, finding in validate(ledger, model, {ref})],
        [(NOTE_LABELS[note.kind], note) for note in notes_on(ledger, ref)],
        gallery_of(context, shown) if shown else None,
        items_of(context, members[:ROWS]),
        len(members),
        items_of(
            context, (each for each in authorities_in(record, ledger, model) if not context.public.has(each))
        ),
        {action: _BUTTONS[action] for action in actions if context.user.may("reviewer")},
        view.stamp.batch,
        _next_in(context, step, ref) if step else None,
    )
    return show(context, "review", page)


@router.post("/review/{profile}/{key:path}")
def review_one(
    context: AsReviewer,
    profile: str,
    key: str,
    action: Annotated[Action, Form()],
    seen: Serial,
    step: Queue | None = None,
    members: Flag = False,
    withheld: Flag = False,
    comment: Comment = "",
) -> Response:
    ref = item_of(context, Ref(profile, key)).ref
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
    context: AsCataloguer, profile: str, key: str, step: Queue | None = None, comment: Comment = ""
) -> Response:
    add_comment(context.catalogue, context.user, ref := Ref(profile, key), comment)
    return done(context, context.staff_url("review", ref, step=step), context.say("The comment was added."))


def queues_of(context: StaffContext, profile: str, text: str) -> Queues:
    return Queues(
        context.view, context.catalogue.ledger, profile and profile_named(context, profile).name, text
    )


def _waiting(context: StaffContext, item: Item) -> tuple[Difference, ...]:
    ledger, ref = context.catalogue.ledger, item.ref
    if not item.standing.is_waiting:
        return ()
    return differences(ledger.record(ref, published=True), ledger.record(ref), context.view.model, ledger)


def _next_in(context: StaffContext, step: Queue, ref: Ref) -> str:
    """Return the URL of the next record on the queue's first page, or of the queue if none is left."""
    refs = queues_of(context, ref.profile, "").refs(step, 0, ROWS)
    later = refs[refs.index(ref) + 1 :] if ref in refs else refs
    return (
        context.staff_url("review", later[0], step=step) if later else context.staff_url("queue", step=step)
    )


def _outcome_response(context: StaffContext, back: str, action: Action, outcome: Outcome) -> Response:
    message = context.say(_DONE[action]).format(f"{len(outcome.done):,}")
    if not outcome.refused:
        return done(context, back, message)
    return not_done(
        context, back, message + context.say(_SOME_LEFT), outcome.refused, 200 if outcome.done else 409
    )
