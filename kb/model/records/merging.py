"""Three-way merge of two edits of one record: field by field, value by value and entry by entry."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from rapidfuzz.distance import Indel

from kb.core.terms import DZ
from kb.model.profiles.columns import Column
from kb.model.profiles.fields import Field, FieldKind
from kb.model.records.alignment import MIN_SIMILARITY, Alignment, align
from kb.model.records.rows import Cells, as_entries, entries_of, has_text, values_of


class ClashKind(StrEnum):
    BOTH_CHANGED = "changed"
    """Mine is kept."""
    BOTH_REORDERED = "reordered"
    """My order is kept."""
    THEY_REMOVED = "they-removed"
    """They removed what I changed. It is kept."""
    I_REMOVED = "i-removed"
    """I removed what they changed. It is kept."""
    REWRITTEN = "rewritten"
    """One side changed an entry that the other rewrote, or perhaps replaced. It has both changes."""


@dataclass(frozen=True, slots=True)
class Clash:
    kind: ClashKind
    column: Column
    """The field, or the entry, by its position in the merged cells."""
    texts: tuple[str, ...] = ()
    """Their values, if both changed them. If one side removed a value, that value."""

    def inside(self, group: Field, position: int) -> "Clash":
        column = Column((group, *self.column.fields), (position, *self.column.positions))
        return replace(self, column=column)


def merge_edits(
    fields: Sequence[Field], base: Cells, mine: Cells, theirs: Cells
) -> tuple[Cells, list[Clash]]:
    """Return cells with the changes that both sides made to `base`, and the changes that contradict.

    A field that `mine` lacks is one that I did not change. Each group that it has must list all its entries.
    """
    cells, clashes = dict(theirs), list[Clash]()
    for field in fields:
        if field not in mine:
            continue
        before, own, other = (_content(each, field) for each in (base, mine, theirs))
        if own in (before, other):
            continue
        if other == before:
            cells[field] = mine[field]
        elif field.kind is FieldKind.GROUP:
            entries, found = _merge_entries(
                field, *(entries_of(each, field) for each in (base, mine, theirs))
            )
            cells[field] = as_entries(entries)
            clashes += found
        elif field.repeats:
            cells[field], found = _merge_values(
                field, *(values_of(each, field) for each in (base, mine, theirs))
            )
            clashes += found
        else:
            cells[field] = mine[field]
            clashes.append(Clash(ClashKind.BOTH_CHANGED, _whole(field), values_of(theirs, field)))
    return cells, clashes


@dataclass(frozen=True, slots=True)
class _Item:
    """An entry or value of a merged list, by its position in each of the three lists that has it."""

    base: int | None
    mine: int | None
    theirs: int | None
    clash: ClashKind | None = None
    is_guess: bool = False


_Content = tuple["str | _Content", ...]


def _merge_values(
    field: Field, base: Sequence[str], mine: Sequence[str], theirs: Sequence[str]
) -> tuple[tuple[str, ...], list[Clash]]:
    before, own, other = ([_meaning(field, text) for text in side] for side in (base, mine, theirs))
    items, clashes = _merge_lists(field, before, own, other)
    allowed, values = Counter(own) | Counter(other), []
    for item in items:
        versions = [side[at] for side, at in ((mine, item.mine), (theirs, item.theirs)) if at is not None]
        edits = [v for v in versions if item.base is None or _meaning(field, v) != before[item.base]]
        value = (edits or versions)[0]
        if item.clash:
            clashes.append(Clash(item.clash, _whole(field), (value,)))
        elif len({_meaning(field, edit) for edit in edits}) > 1:
            clashes.append(Clash(ClashKind.BOTH_CHANGED, _whole(field), (edits[1],)))
        # Both may have added the same value, in different places.
        if allowed[_meaning(field, value)] > 0:
            allowed[_meaning(field, value)] -= 1
            values.append(value)
    return tuple(values), clashes


def _merge_entries(
    group: Field, base: list[Cells], mine: list[Cells], theirs: list[Cells]
) -> tuple[list[Cells], list[Clash]]:
    if not group.repeats and max(map(len, (base, mine, theirs))) == 1:
        base, mine, theirs = (side or [{}] for side in (base, mine, theirs))
        items, clashes = [_Item(0, 0, 0)], list[Clash]()
    else:
        contents = ([_entry_content(group, entry) for entry in side] for side in (base, mine, theirs))
        items, clashes = _merge_lists(group, *contents)
    entries: list[Cells] = []
    for item in items:
        if item.base is None or item.mine is None or item.theirs is None:
            entry, found = theirs[item.theirs or 0] if item.mine is None else mine[item.mine], list[Clash]()
        else:
            own = {field: () for field in group.fields if field.is_typed} | dict(mine[item.mine])
            entry, found = merge_edits(group.fields, base[item.base], own, theirs[item.theirs])
        position = len(entries) + 1
        if kind := item.clash or (ClashKind.REWRITTEN if item.is_guess and not found else None):
            clashes.append(Clash(kind, Column((group,), (position,))))
        if has_text(entry):
            entries.append(entry)
            clashes += (clash.inside(group, position) for clash in found)
        else:  # The entry has gone, so its clashes are shown at the group.
            clashes += (replace(clash, column=_whole(group)) for clash in found)
    return entries, clashes


def _merge_lists(
    field: Field,
    base: Sequence[str | _Content],
    mine: Sequence[str | _Content],
    theirs: Sequence[str | _Content],
) -> tuple[list[_Item], list[Clash]]:
    """Decide which items the merged list has, and in which order."""
    own, other = (align(base, side, lambda a, b: _similarity(field, a, b)) for side in (mine, theirs))
    shared = own.positions.keys() & other.positions.keys()
    order, is_clash = _merge_orders(
        *([old for old in side.positions if old in shared] for side in (own, other))
    )
    added: defaultdict[int | None, list[_Item]] = defaultdict(list)
    unmatched = defaultdict(list)
    for anchor, old, new in _unshared(base, theirs, other, shared):
        added[anchor].append(_Item(old, None, new, None if old is None else ClashKind.I_REMOVED))
        unmatched[anchor, theirs[new]].append(new)
    for anchor, old, new in _unshared(base, mine, own, shared):
        if twins := unmatched[anchor, mine[new]]:  # Both added it.
            twins.pop()
        else:
            added[anchor].append(_Item(old, new, None, None if old is None else ClashKind.THEY_REMOVED))
    items = added[-1]
    for old in order:
        at_mine, at_theirs = own.positions[old], other.positions[old]
        all_differ = len({base[old], mine[at_mine], theirs[at_theirs]}) == 3
        is_guess = all_differ and (old in own.guessed or old in other.guessed)
        items += (_Item(old, at_mine, at_theirs, is_guess=is_guess), *added[old])
    return items + added[None], [Clash(ClashKind.BOTH_REORDERED, _whole(field))] * is_clash


def _merge_orders(mine: list[int], theirs: list[int]) -> tuple[list[int], bool]:
    """Merge two orders of the same original positions. If they contradict, return mine and True."""
    places = list(zip(sorted(mine), mine, theirs, strict=True))
    if all(own in (old, other) or other == old for old, own, other in places):
        merged = [other if own == old else own for old, own, other in places]
        if len(set(merged)) == len(merged):
            return merged, False
    return mine, True


def _unshared(
    base: Sequence[object], side: Sequence[object], alignment: Alignment, shared: set[int]
) -> Iterator[tuple[int | None, int | None, int]]:
    """Yield what this side added, and what it changed although the other removed it.

    Each comes as the shared item that it follows (-1 at the start, None at the end), its original position
    if it has one, and its position on this side.
    """
    origins = {new: old for old, new in alignment.positions.items()}
    last, anchor = max((alignment.positions[old] for old in shared), default=-1), -1
    for new, content in enumerate(side):
        old = origins.get(new)
        if old is not None and old in shared:
            anchor = old
        elif old is None or base[old] != content:
            yield anchor if new < last else None, old, new


def _similarity(field: Field, one: str | _Content, other: str | _Content) -> float:
    """From 0 to 1. Entries are compared field by field. Filling in an empty field makes no difference."""
    if isinstance(one, str) or isinstance(other, str):
        return _text_similarity(field, one, other)
    pairs = [each for each in zip(field.fields, one, other, strict=True) if each[0].path != DZ.access]
    fewest = min(sum(bool(each[side]) for each in pairs) for side in (1, 2))
    return sum(_text_similarity(*each) for each in pairs if all(each)) / (fewest or 1)


def _text_similarity(field: Field, one: str | _Content, other: str | _Content) -> float:
    if field.codes:
        return float(one == other)
    return Indel.normalized_similarity(_as_text(one), _as_text(other), score_cutoff=MIN_SIMILARITY)


def _as_text(content: str | _Content) -> str:
    return content if isinstance(content, str) else "".join(map(_as_text, content))


def _content(cells: Cells, field: Field) -> _Content:
    """For comparing. A field that is left out, is empty or has its default says the same."""
    if field.kind is FieldKind.GROUP:
        return tuple(_entry_content(field, entry) for entry in entries_of(cells, field))
    values = tuple(_meaning(field, text) for text in values_of(cells, field))
    return () if field.default is not None and values == (field.default.value,) else values


def _entry_content(group: Field, entry: Cells) -> _Content:
    return tuple(_content(entry, field) for field in group.fields)


def _meaning(field: Field, text: str) -> str:
    """A code is the same however it is spelled."""
    code = field.codes.find(text) if field.codes else None
    return code.iri if code else text


def _whole(field: Field) -> Column:
    return Column((field,), (None,))
