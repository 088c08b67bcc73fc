"""Records, findings and events, as the workbench lists them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Form

from kb.core.errors import NotFoundError
from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.core.terms import DZ
from kb.ledger.batch import is_open
from kb.ledger.ledger import RecordStatus
from kb.ledger.notes import NoteKind
from kb.model.profiles.fields import Profile
from kb.model.records.labels import chain_of, chain_text, label_of
from kb.model.records.record import Ref
from web.core.text import Text
from web.staff.access import StaffContext

ROWS_PER_PAGE = 50
MAX_NUMBER = 2**62
_FLAGS = re.compile(r" ?[(（]--[a-z][^()（）]*[)）]")

#: A revision or a batch, as a form sends it.
FormNumber = Annotated[int, Form(ge=0, le=MAX_NUMBER)]

NOTE_LABELS = {
    NoteKind.COMMENT: Phrase("Comment", "意見"),
    NoteKind.SENT_BACK: Phrase("Sent back", "退回"),
    NoteKind.APPROVED: Phrase("Change approved", "核准修改"),
    NoteKind.REJECTED: Phrase("Change rejected", "駁回修改"),
    NoteKind.DISTINCT: Phrase("Marked as different from", "判定為不同對象"),
}


@dataclass(frozen=True, slots=True)
class RecordSummary:
    ref: Ref
    title: Text
    """Links to the record's proofreading page, or to its history if it is deleted."""
    kind: str
    state: str
    status: RecordStatus
    is_authority: bool
    is_open: bool
    is_public: bool
    """An open record may still be hidden, and a closed authority shown."""


@dataclass(frozen=True, slots=True)
class FindingRow:
    about: RecordSummary | None
    finding: Finding


def summarise_record(context: StaffContext, ref: Ref) -> RecordSummary:
    ledger, model = context.catalogue.ledger, context.view.model
    profile, status, record = (
        profile_named(context, ref.profile),
        ledger.status(ref),
        ledger.last_version(ref),
    )
    if status is None or record is None:
        raise NotFoundError(f"There is no record {ref}.")
    is_nested = bool(record.root.all(DZ.within))
    lookup = ledger.last_version
    label = chain_text(chain_of(ref, model, lookup)) if is_nested else label_of(record, model, lookup)
    return RecordSummary(
        ref,
        Text(label, context.staff_url("history" if status.deleted else "review", ref)),
        context.translate(profile.label),
        context.translate(model.label(record.root.get(DZ.state) or DZ.state) or ""),
        status,
        profile.is_authority,
        is_open(record),
        not context.is_restricted(ref),
    )


def summarise_records(context: StaffContext, refs: Iterable[Ref]) -> list[RecordSummary]:
    return [summarise_record(context, ref) for ref in refs if is_known(context, ref)]


def is_known(context: StaffContext, ref: Ref) -> bool:
    return ref.profile in context.view.model.profiles and context.catalogue.ledger.status(ref) is not None


def build_finding_rows(context: StaffContext, findings: Iterable[Finding]) -> list[FindingRow]:
    about = (
        (summarise_records(context, [Ref(each.profile or "", each.key or "")]), each) for each in findings
    )
    return [FindingRow(next(iter(items), None), finding) for items, finding in about]


def without_flags(message: Phrase) -> Phrase:
    """Remove bracketed command-line options, such as "(--replace)", from a message for the browser."""
    return Phrase(_FLAGS.sub("", message.en), _FLAGS.sub("", message.zh))


def profile_named(context: StaffContext, name: str) -> Profile:
    if profile := context.catalogue.model.profiles.get(name):
        return profile
    raise NotFoundError(f"There is no profile {name}.")
