"""Three-way merge of two edits of the same revision."""

from kb.model.profiles.fields import Field, FieldKind
from kb.model.records.rows import Cells
from web.staff.forms.drafts import as_entries, entries_of, values_of


def merge_edits(
    fields: tuple[Field, ...], base: Cells, mine: Cells, theirs: Cells
) -> tuple[Cells, list[Field]]:
    """Return the merged values, and the fields that both sides changed. In those, `mine` wins."""
    cells, clashes = dict(theirs), []
    for field in fields:
        if field not in mine:
            continue
        before, own, other = (_comparable(each, field) for each in (base, mine, theirs))
        if own in (before, other):
            continue
        cells[field] = mine[field]
        if other == before:
            continue
        lists = (entries_of(each, field) for each in (base, mine, theirs))
        if field.kind is FieldKind.GROUP and (entries := _merged_entries(field, *lists)) is not None:
            cells[field] = as_entries(entries)
        else:
            clashes.append(field)
    return cells, clashes


def _merged_entries(
    group: Field, base: list[Cells], mine: list[Cells], theirs: list[Cells]
) -> list[Cells] | None:
    """Merge the entries. Return None unless both sides only edited in place or added at the end."""
    added = [*theirs[len(base) :], *mine[len(base) :]]
    if not all(_stayed_in_place(group, base, side) for side in (mine, theirs)):
        return None
    both = [merge_edits(group.fields, *sides) for sides in zip(base, mine, theirs, strict=False)]
    if any(clashes for _, clashes in both) or (not group.repeats and len(added) > 1):
        return None
    return [*(cells for cells, _ in both), *added]


def _stayed_in_place(group: Field, base: list[Cells], side: list[Cells]) -> bool:
    """Whether the side only edited entries in place, or only added some at the end.

    Entries have no ids, so an edit cannot be recognised together with an insertion, removal or move.
    """
    before, after = ([_comparable_entry(group, entry) for entry in entries] for entries in (base, side))
    edited = [new for old, new in zip(before, after, strict=False) if new != old]
    if edited:
        return len(after) == len(before) and not set(edited) & set(before)
    return len(after) >= len(before)


def _comparable(cells: Cells, field: Field) -> tuple[object, ...]:
    """For comparing: a field that was left out equals one that is empty."""
    return values_of(cells, field) or tuple(
        _comparable_entry(field, each) for each in entries_of(cells, field)
    )


def _comparable_entry(group: Field, entry: Cells) -> tuple[object, ...]:
    return tuple(_comparable(entry, field) for field in group.fields)
