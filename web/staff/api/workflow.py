"""Proofreading, history and authorities."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import Field as Limited

from kb.ledger.changes import Change, recent_changes, revisions_of
from kb.model.records.record import Ref
from kb.staff.workflow.authorities import keep_apart, merge, split
from kb.staff.workflow.duplicates import likely_duplicates
from kb.staff.workflow.history import event_of, events_of
from kb.staff.workflow.proofreading import ReviewAction, add_comment, review
from kb.staff.workflow.queues import Queue
from kb.staff.workflow.undoing import undo
from web.staff.access import AsCataloguer, AsReader, AsReviewer
from web.staff.api.documents import (
    PROBLEMS,
    Document,
    EventDocument,
    Events,
    Listing,
    OutcomeDocument,
    RecordId,
)
from web.staff.api.records import PAGE_SIZE, build_listing
from web.staff.authorities import authority_file
from web.staff.changes import BeforeChange, ChangeNumber, find_change
from web.staff.proofreading import SearchText, queues_of
from web.staff.summaries import summarise_record
from web.widgets.paging import PageNumber, offset_of

router = APIRouter(prefix="/staff/api", responses=PROBLEMS)


class Review(Document):
    action: ReviewAction
    records: list[RecordId]
    seen: Annotated[int, Limited(ge=0)]
    """The change at which you read the records. A record that changed later is refused."""
    members: bool = False
    """Also the images and translations that belong to them. Not for `approve` and `reject`."""
    withheld: bool = False
    """Open even those members that were restricted or withdrawn on purpose."""
    comment: str = ""


class Comment(Document):
    text: str


class Pair(Document):
    one: str
    other: str


class Duplicate(Pair):
    names: tuple[str, str]
    same_dates: bool


class Duplicates(Document):
    total: int
    results: list[Duplicate]


class Merge(Document):
    duplicate: str
    into: str
    duplicate_revision: int | None = None
    into_revision: int | None = None
    """The revisions that you compared. If one is given and is no longer the latest, the answer is 412."""


class Split(Document):
    key: str
    records: list[RecordId]
    """The records whose links move to the new authority."""
    name: str = ""


@router.get("/queues", tags=["Proofreading"])
def queue_sizes(context: AsReader, profile: str = "") -> dict[Queue, int]:
    queues = queues_of(context, profile, "")
    return {each: queues.size(each) for each in Queue}


@router.get("/queues/{queue}", tags=["Proofreading"])
def read_queue(
    context: AsReader, queue: Queue, profile: str = "", q: SearchText = "", page: PageNumber = 1
) -> Listing:
    queues = queues_of(context, profile, q)
    return build_listing(
        context, queues.size(queue), queues.refs(queue, offset_of(page, PAGE_SIZE), PAGE_SIZE)
    )


@router.post("/reviews", tags=["Proofreading"])
def review_records(context: AsReviewer, asked: Review) -> OutcomeDocument:
    """Apply one action to each record that allows it. Sending back and rejecting need a comment."""
    refs = [each.ref for each in asked.records]
    outcome = review(
        context.catalogue,
        context.user,
        asked.action,
        refs,
        seen=asked.seen,
        comment=asked.comment,
        members=asked.members,
        withheld=asked.withheld,
    )
    return OutcomeDocument.of(outcome)


@router.post("/comments/{profile}/{key:path}", tags=["Proofreading"], status_code=204)
def write_comment(context: AsCataloguer, profile: str, key: str, comment: Comment) -> None:
    add_comment(context.catalogue, context.user, Ref(profile, key), comment.text)


@router.get("/history/{profile}/{key:path}", tags=["History"])
def read_history(context: AsReader, profile: str, key: str, page: PageNumber = 1) -> Events:
    """Its revisions and comments, newest first."""
    ref, ledger = summarise_record(context, Ref(profile, key)).ref, context.catalogue.ledger
    total, events = events_of(ledger, context.view.model, ref, offset_of(page, PAGE_SIZE), PAGE_SIZE)
    return Events(total=total, results=[EventDocument.of(ref, each) for each in events])


@router.get("/changes", tags=["History"])
def list_changes(context: AsReader, who: str | None = None, before: BeforeChange = None) -> list[Change]:
    """The latest 100, newest first."""
    return recent_changes(context.catalogue.ledger, PAGE_SIZE, before=before, who=who)


@router.get("/changes/{number}", tags=["History"])
def read_change(context: AsReader, number: ChangeNumber, page: PageNumber = 1) -> Events:
    ledger, change = context.catalogue.ledger, find_change(context, number)
    revisions = revisions_of(ledger, change, offset_of(page, PAGE_SIZE), PAGE_SIZE)
    results = [EventDocument.of(each.ref, event_of(each, ledger, context.view.model)) for each in revisions]
    return Events(total=change.size, results=results)


@router.post("/changes/{number}/undo", tags=["History"])
def undo_change(context: AsCataloguer, number: ChangeNumber, partly: bool = False) -> OutcomeDocument:
    """With `partly`, records that later work depends on are skipped, and the rest is undone."""
    return OutcomeDocument.of(undo(context.catalogue, context.user, number, partly=partly))


@router.get("/duplicates/{profile}", tags=["Authorities"])
def list_duplicates(context: AsReader, profile: str, page: PageNumber = 1) -> Duplicates:
    pairs = likely_duplicates(context.catalogue, authority_file(context, profile))
    results = [
        Duplicate(one=pair.one.key, other=pair.other.key, names=pair.names, same_dates=pair.same_dates)
        for pair in pairs[offset_of(page, PAGE_SIZE) :][:PAGE_SIZE]
    ]
    return Duplicates(total=len(pairs), results=results)


@router.post("/merge/{profile}", tags=["Authorities"], status_code=204)
def merge_authorities(context: AsReviewer, profile: str, asked: Merge) -> None:
    """The duplicate's IRI redirects. To take a merge back, undo its change."""
    duplicate, into = Ref(profile, asked.duplicate), Ref(profile, asked.into)
    revisions = {duplicate: asked.duplicate_revision, into: asked.into_revision}
    based_on = {ref: number for ref, number in revisions.items() if number is not None}
    merge(context.catalogue, context.user, duplicate, into, based_on)


@router.post("/keep-apart/{profile}", tags=["Authorities"], status_code=204)
def keep_authorities_apart(context: AsReviewer, profile: str, pair: Pair) -> None:
    """Stop offering these two as duplicates."""
    keep_apart(context.catalogue, context.user, Ref(profile, pair.one), Ref(profile, pair.other))


@router.post("/split/{profile}", tags=["Authorities"], status_code=201)
def split_authority(context: AsReviewer, profile: str, asked: Split) -> RecordId:
    """Returns the new authority record."""
    moved = [each.ref for each in asked.records]
    return RecordId.of(split(context.catalogue, context.user, Ref(profile, asked.key), moved, asked.name))
