"""Load rows that come from a public export.

Such rows lack the hidden values. So only their differences from the public record are applied, and the
hidden values are kept.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from kb.core.terms import DZ, RDF
from kb.ledger.audience import Audience
from kb.ledger.batch import Batch
from kb.ledger.database import now
from kb.ledger.intake.composition import RecordComposer
from kb.model import visibility
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.records.record import Node, Record, Term
from kb.model.records.rows import Cells, Entries

Values = tuple[Node, ...]
Leaf = tuple[tuple[str, ...], Term]
"""A value, with the properties that lead to it."""


def is_unmarked_public_export(
    stored: Record, result: Node, cells: Cells, composer: RecordComposer, batch: Batch
) -> bool:
    """Whether the row seems to come from a public export whose `#public` column was removed.

    It does if loading it would clear hidden values, and it looks like a public export: it has a state and
    an access, no staff-only field, and no hidden value.
    """
    profile = batch.model.profile(stored.ref.profile)
    if not {DZ.state, DZ.access} <= {field.path for field in cells} or _names_staff_field(cells):
        return False
    audience = Audience(batch.ledger, batch.model, now()[:10], staff=False)
    if (public := audience.record(stored.ref)) is None:
        return False
    if cells[profile.by_path[DZ.state]] and not public.root.all(DZ.state):
        return False  # The public is not told the state of a person whom nobody has opened.
    hidden = Counter(_leaves(stored.root)) - Counter(_leaves(public.root))
    if not hidden & (Counter(_leaves(stored.root)) - Counter(_leaves(result))):
        return False
    before, after = (
        _hidden_in(profile, composer.compose(profile.fields, given, public.root), audience)
        for given in (_no_change(profile.fields, public.root), cells)
    )
    return after <= before


def _names_staff_field(cells: Cells) -> bool:
    return any(
        field.staff_only
        or (isinstance(cell, Entries) and any(map(_names_staff_field, cell.by_position.values())))
        for field, cell in cells.items()
    )


def _hidden_in(profile: Profile, root: Node, audience: Audience) -> set[Leaf]:
    is_bare = profile.is_authority and not visibility.is_opened(profile, root)
    shown = (visibility.public_identity if is_bare else visibility.public_part)(
        profile, root, audience.may_link_to
    )
    return set(Counter(_leaves(root)) - Counter(_leaves(shown)))


def _leaves(node: Node, path: tuple[str, ...] = ()) -> Iterator[Leaf]:
    if node.term is not None:
        yield path, node.term
    for predicate, values in node.statements.items():
        for value in values:
            yield from _leaves(value, (*path, predicate))


def apply_public_edits(stored: Record, cells: Cells, composer: RecordComposer, batch: Batch) -> Node:
    """Return the stored record, with the changes that the cells make to its public form."""
    profile = batch.model.profile(stored.ref.profile)
    audience = Audience(batch.ledger, batch.model, now()[:10], staff=False)
    if public := audience.record(stored.ref):
        shown = public.root
    else:  # It has been hidden since the export.
        shown = visibility.public_part(profile, stored.root, audience.may_link_to)
    # Composing fills in defaults where values are hidden. They appear in both `before` and `after`, so
    # they do not count as changes.
    before = composer.compose(profile.fields, _no_change(profile.fields, shown), shown)
    after = composer.compose(profile.fields, cells, shown)
    own_links = {
        field.path: tuple(v for v in after.all(field.path) if not _is_mirrored(v, field, stored, batch))
        for field in profile.fields
        if field.symmetric
    }
    return _merged(profile.fields, stored.root, before, after.replacing(own_links))


def _no_change(fields: tuple[Field, ...], node: Node) -> Cells:
    return {
        field: Entries(
            {n: _no_change(field.fields, entry) for n, entry in enumerate(node.all(field.path), 1)}
        )
        for field in fields
        if field.kind is FieldKind.GROUP
    }


def _is_mirrored(value: Node, field: Field, stored: Record, batch: Batch) -> bool:
    """Whether a dump shows the link here only because the other record states it."""
    if value.ref is None or value in stored.root.all(field.path):
        return False
    other = batch.ledger.record(value.ref)
    return other is not None and any(back.ref == stored.ref for back in other.root.all(field.path))


def _merged(fields: tuple[Field, ...], stored: Node, before: Node, after: Node) -> Node:
    changes: dict[str, Values] = {}
    for field in fields:
        held, old, new = (node.all(field.path) for node in (stored, before, after))
        if new == old:
            continue
        origins = _paired(old, held)
        hidden = {n: value for n, value in enumerate(held) if n not in origins.values()}
        values = list(new)
        if field.kind is FieldKind.GROUP:
            for now_at, was_at in _paired(new, old).items():
                if was_at in origins:
                    values[now_at] = _merged(field.fields, held[origins[was_at]], old[was_at], new[now_at])
        for position, value in hidden.items() if field.repeats or not values else ():
            if value not in values:
                values.insert(position, value)
        changes[field.path] = tuple(values)
    return stored.replacing(changes)


def _paired(these: Sequence[Node], those: Sequence[Node]) -> dict[int, int]:
    """Map each position in `these` to the position of the equal, or else most similar, node in `those`."""
    pairs: dict[int, int] = {}
    free = dict(enumerate(those))
    for n, this in enumerate(these):
        if (same := next((m for m, that in free.items() if that == this), None)) is not None:
            pairs[n] = same
            del free[same]
    likely = sorted(
        (-_similarity(this, that), n, m)
        for n, this in enumerate(these)
        if n not in pairs and this.term is None
        for m, that in free.items()
        if that.all(RDF.type) == this.all(RDF.type)
    )
    for _, n, m in likely:
        if n not in pairs and m in free:
            pairs[n] = m
            del free[m]
    return pairs


def _similarity(this: Node, that: Node) -> int:
    """The number of fields on which two entries agree, minus the number on which they conflict."""
    return sum(
        1 if all(value in that.all(path) for value in values) else -bool(that.all(path))
        for path, values in this.statements.items()
    )
