"""What a cataloguer's change may do at once, what waits for review, and what only a reviewer may do."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.core.terms import (
    DZ,
    ENTERED,
    OPEN,
    PROOFREAD,
    PROOFREAD_ONCE,
    PROOFREAD_THRICE,
    PROOFREAD_TWICE,
    RESTRICTED,
)
from kb.ledger.batch import Batch, is_open
from kb.ledger.ledger import Ledger
from kb.model.profiles.columns import Column
from kb.model.profiles.fields import Field
from kb.model.profiles.model import Model
from kb.model.records.labels import lineage_of
from kb.model.records.record import Node, Record, Ref, iri
from kb.views.index.plans import exact_facet
from kb.views.index.selection import EVERYTHING, LINK, PLACE
from kb.views.view import View

PROOFREADING_STEPS = (ENTERED, PROOFREAD_ONCE, PROOFREAD_TWICE, PROOFREAD_THRICE)

_ADVANCES = Phrase(
    "Only a reviewer marks a record as proofread. Leave this field as it was.",
    "只有審核員可以將紀錄標為已校對。請維持此欄位原來的值。",
)
_OPENS = Phrase(
    "Only a reviewer opens anything to the public. Leave this field at 限制 (Restricted).",
    "只有審核員可以對外開放。請將此欄位維持為「限制」。",
)
_WITHDRAWS = Phrase(
    "Only a reviewer withdraws an open record. Leave this field at 開放 (Open), or leave its column out. "
    "If the record must be withdrawn, tell a reviewer.",
    "只有審核員可以撤下已開放的紀錄。請將此欄位維持為「開放」，或在表格中刪去這一欄；若須撤下，請通知審核員。",
)
_WAITS = Phrase(
    "This change waits for a reviewer. Until then only the approved version can be public.",
    "這次修改須經審核員核准；在此之前，對外仍以先前核准的版本為準。",
)


class CataloguerLimits:
    """Checks the changes that a cataloguer makes in one batch against the limits of that role."""

    def __init__(self, batch: Batch, views: tuple[View, View] | None) -> None:
        """`views` are the public view and the staff view, from before the batch began."""
        self._ledger = batch.ledger
        self._model = batch.model
        self._views = views if views and all(v.stamp.complete_to == batch.number - 1 for v in views) else None
        self._number = batch.number

    def needs_review(self, ref: Ref) -> bool:
        """Whether a change needs review: the record is public, or could be without more proofreading."""
        status = self._ledger.status(ref)
        if status is None or status.deleted:
            return False
        approved = self._ledger.record(ref, published=True)
        is_proofread = approved is not None and approved.root.get(DZ.state) in PROOFREAD
        return status.is_waiting or is_proofread or self._is_approved_authority(ref)

    def vet(self, stored: Record | None, record: Record) -> Iterator[Finding]:
        profile = self._model.profile(record.ref.profile)
        before = stored.root if stored else Node()
        state, access = profile.by_path[DZ.state].column, profile.by_path[DZ.access].column
        refusals = [
            Finding(Severity.VIOLATION, _OPENS, field=column.name, value=self._code_label(OPEN))
            for column in _newly_opened(profile.fields, before, record.root, Column((), ()))
        ]
        if times_proofread(record.root) > times_proofread(before):
            value = self._code_label(PROOFREADING_STEPS[times_proofread(record.root)])
            refusals.append(Finding(Severity.VIOLATION, _ADVANCES, field=state, value=value))
        approved = self._ledger.record(record.ref, published=True)
        if is_open(approved) and not is_open(record):
            value = self._code_label(RESTRICTED)
            refusals.append(Finding(Severity.VIOLATION, _WITHDRAWS, field=access, value=value))
        yield from refusals
        if not refusals and record != approved and self.needs_review(record.ref):
            yield Finding(Severity.WARNING, _WAITS, field=state)

    def _is_approved_authority(self, ref: Ref) -> bool:
        """Whether it is an authority whose name is public, or would be published with a proofread record."""
        if not self._model.is_authority(ref.profile) or self._ledger.history(ref)[0].batch == self._number:
            return False
        if self._views is None:  # Another write came in between, so it may be public by now.
            return True
        public, staff = self._views
        proofread = EVERYTHING.where(exact_facet(DZ.state), *PROOFREAD)
        return (
            public.has(ref)
            or any(staff.index.total(proofread.where(by, ref)) for by in (LINK, PLACE))
            or ref in self._named_by_approved
        )

    @cached_property
    def _named_by_approved(self) -> set[Ref]:
        """The authorities that the approved revisions of waiting records link to.

        The staff view lacks the links that a waiting change removes, but rejecting the change restores them.
        """
        approved = (self._ledger.record(ref, published=True) for ref in self._ledger.waiting())
        return {
            ref for record in approved if record for ref in authorities_in(record, self._ledger, self._model)
        }

    def _code_label(self, code: str) -> str:
        return self._model.codes[code].label.zh


def authorities_in(record: Record, ledger: Ledger, model: Model) -> list[Ref]:
    """Return the authorities that a record links to, and their parent places.

    Their names are published with the record.
    """
    named = dict.fromkeys(to for _, to in record.root.links() if model.is_authority(to.profile))
    return list(dict.fromkeys(each for ref in named for each in lineage_of(ref, ledger.record)))


def times_proofread(root: Node) -> int:
    """How many times the record has been proofread."""
    return max(
        (
            PROOFREADING_STEPS.index(each.value)
            for each in root.all(DZ.state)
            if each.value in PROOFREADING_STEPS
        ),
        default=0,
    )


def keep_restrictions(fields: Sequence[Field], current: Node, older: Node) -> Node:
    """Return the older revision, with everything restricted that is restricted in the current one."""
    changes: dict[str, tuple[Node, ...]] = {}
    for field in fields:
        if field.path == DZ.access and _says_open(older) and not _says_open(current):
            changes[field.path] = iri(RESTRICTED)
        elif _has_blocks(field):
            entries = older.all(field.path)
            now = _match_blocks(current.all(field.path), entries)
            changes[field.path] = tuple(
                keep_restrictions(field.fields, now.get(index, Node()), entry)
                for index, entry in enumerate(entries)
            )
    return older.replacing(changes)


def _newly_opened(fields: Sequence[Field], before: Node, after: Node, above: Column) -> Iterator[Column]:
    """Yield the access fields, of the record and of its blocks, that this change sets to open."""
    for field in fields:
        path = (*above.fields, field)
        if field.path == DZ.access and _says_open(after) and not _says_open(before):
            yield Column(path, (*above.positions, None))
        elif _has_blocks(field):
            entries = after.all(field.path)
            originals = _match_blocks(before.all(field.path), entries)
            for index, entry in enumerate(entries):
                column = Column(path, (*above.positions, index + 1))
                yield from _newly_opened(field.fields, originals.get(index, Node()), entry, column)


def _has_blocks(field: Field) -> bool:
    """Whether it is, or holds, a group whose entries have an access field of their own."""
    return DZ.access in field.by_path or any(map(_has_blocks, field.fields))


def _says_open(node: Node) -> bool:
    return any(value.value == OPEN for value in node.all(DZ.access))


def _match_blocks(stored: Sequence[Node], entries: Sequence[Node]) -> dict[int, Node]:
    """Map the index of each block to the stored block that it was edited from.

    Blocks have no ids and can move, so they are matched by similarity.
    """

    def distance(pair: tuple[int, int]) -> tuple[int, bool, int]:
        new, old = entries[pair[0]], stored[pair[1]]
        alike = sum(old.all(path) == values for path, values in new.statements.items() if path != DZ.access)
        return -alike, new != old, abs(pair[0] - pair[1])

    matched: dict[int, int] = {}
    pairs = ((new, old) for new in range(len(entries)) for old in range(len(stored)))
    for new, old in sorted(pairs, key=distance):
        if new not in matched and old not in matched.values():
            matched[new] = old
    return {new: stored[old] for new, old in matched.items()}
