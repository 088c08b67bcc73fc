"""What a cataloguer's change may do at once, what waits for review, and what only a reviewer may do."""

from collections.abc import Iterator, Sequence

from kb.findings import Finding, Severity
from kb.ledger.batch import Batch, is_open
from kb.phrases import Phrase
from kb.profiles.columns import Column
from kb.profiles.fields import Field
from kb.records.identity import identity_of
from kb.records.record import Node, Record, Ref, iri
from kb.terms import DZ, ENTERED, OPEN, PROOFREAD_ONCE, PROOFREAD_THRICE, PROOFREAD_TWICE, RESTRICTED
from kb.views.view import View

STEPS = (ENTERED, PROOFREAD_ONCE, PROOFREAD_TWICE, PROOFREAD_THRICE)

_ADVANCES = Phrase(
    "Only a reviewer marks a record as proofread. Leave this field as it was.",
    "只有審核員可以將紀錄標為已校對。請維持此欄位原來的值。",
)
_OPENS = Phrase(
    "Only a reviewer opens anything to the public. Leave this field at 限制 (Restricted).",
    "只有審核員可以對外開放。請將此欄位維持為「限制」。",
)
_WAITS = Phrase(
    "This change waits for a reviewer. Until then the public sees the approved version.",
    "這次修改須經審核員核准；在此之前，公眾看到的仍是先前核准的版本。",
)
_WITHDRAWS_AND_RENAMES = Phrase(
    "This name stays public while open records use it, so its change needs a reviewer. Restrict the record "
    "under its approved name first, and rename it afterwards.",
    "只要有開放的紀錄使用，這個名稱就會公開，因此更名須經審核。請先以核准的名稱改為「限制」，再另行更名。",
)


class Cataloguing:
    """Judges the changes that a cataloguer makes in one batch."""

    def __init__(self, batch: Batch, public: View | None) -> None:
        """`public` is the public view from before the batch began."""
        self._ledger = batch.ledger
        self._model = batch.model
        self._public = public if public and public.stamp.batch == batch.number - 1 else None
        self._number = batch.number

    def waits(self, ref: Ref) -> bool:
        """Whether a change to this record waits for review. One that withdraws it never does."""
        standing = self._ledger.standing(ref)
        if standing is None:
            return False
        return standing.is_waiting or is_open(self._ledger.record(ref, published=True)) or self._is_used(ref)

    def vet(self, stored: Record | None, record: Record) -> Iterator[Finding]:
        profile = self._model.profile(record.ref.profile)
        before = stored.root if stored else Node()
        state, access = profile.by_path[DZ.state].column, profile.by_path[DZ.access].column
        refusals = [
            Finding(Severity.VIOLATION, _OPENS, field=column.name, value=self._said(OPEN))
            for column in _openings(profile.fields, before, record.root, Column((), ()))
        ]
        if step_of(record.root) > step_of(before):
            value = self._said(STEPS[step_of(record.root)])
            refusals.append(Finding(Severity.VIOLATION, _ADVANCES, field=state, value=value))
        yield from refusals
        approved = self._ledger.record(record.ref, published=True)
        if approved and is_open(approved) and not is_open(record):
            if profile.is_authority and identity_of(profile, approved.root) != identity_of(
                profile, record.root
            ):
                yield Finding(Severity.VIOLATION, _WITHDRAWS_AND_RENAMES, field=access)
        elif not refusals and record != approved and self.waits(record.ref):
            yield Finding(Severity.WARNING, _WAITS, field=state)

    def _is_used(self, ref: Ref) -> bool:
        if not self._model.is_authority(ref.profile):
            return False
        if self._public:
            return self._public.has(ref)
        # Another write came in between, so any authority that is older than this batch may be public by now.
        return self._ledger.history(ref)[0].batch < self._number

    def _said(self, code: str) -> str:
        return self._model.codes[code].label.zh


def step_of(root: Node) -> int:
    """How many times the record has been proofread."""
    return max((STEPS.index(each.value) for each in root.all(DZ.state) if each.value in STEPS), default=0)


def no_more_open(fields: Sequence[Field], current: Node, older: Node) -> Node:
    """An older form of a record, with whatever is restricted in the current one restricted in it too."""
    changes: dict[str, tuple[Node, ...]] = {}
    for field in fields:
        if field.path == DZ.access and _says_open(older) and not _says_open(current):
            changes[field.path] = iri(RESTRICTED)
        elif _has_blocks(field):
            entries = older.all(field.path)
            now = _forebears(current.all(field.path), entries)
            changes[field.path] = tuple(
                no_more_open(field.fields, now.get(index, Node()), entry)
                for index, entry in enumerate(entries)
            )
    return older.replacing(changes)


def _openings(fields: Sequence[Field], before: Node, after: Node, above: Column) -> Iterator[Column]:
    """The access fields, of the record and of its blocks, that are open now and were not."""
    for field in fields:
        path = (*above.fields, field)
        if field.path == DZ.access and _says_open(after) and not _says_open(before):
            yield Column(path, (*above.positions, None))
        elif _has_blocks(field):
            entries = after.all(field.path)
            forebears = _forebears(before.all(field.path), entries)
            for index, entry in enumerate(entries):
                column = Column(path, (*above.positions, index + 1))
                yield from _openings(field.fields, forebears.get(index, Node()), entry, column)


def _has_blocks(field: Field) -> bool:
    """Whether it is, or holds, a group whose entries have an access field of their own."""
    return DZ.access in field.by_path or any(map(_has_blocks, field.fields))


def _says_open(node: Node) -> bool:
    return any(value.value == OPEN for value in node.all(DZ.access))


def _forebears(stored: Sequence[Node], entries: Sequence[Node]) -> dict[int, Node]:
    """The stored block that each block was edited from. Blocks have no ids and can move: likeness tells."""

    def unlikeness(pair: tuple[int, int]) -> tuple[int, bool, int]:
        new, old = entries[pair[0]], stored[pair[1]]
        alike = sum(old.all(path) == values for path, values in new.statements.items() if path != DZ.access)
        return -alike, new != old, abs(pair[0] - pair[1])

    matched: dict[int, int] = {}
    pairs = ((new, old) for new in range(len(entries)) for old in range(len(stored)))
    for new, old in sorted(pairs, key=unlikeness):
        if new not in matched and old not in matched.values():
            matched[new] = old
    return {new: stored[old] for new, old in matched.items()}
