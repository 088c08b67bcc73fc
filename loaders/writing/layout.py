"""A profile as a flat table: its columns and their headers."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product

from kb.core.errors import ProfileError
from kb.model.profiles.columns import Column, columns_of
from kb.model.profiles.fields import Field, FieldKind, Profile

GroupPath = tuple[tuple[Field, int], ...]
"""The groups, and the entry of each, that lead to a field."""


def _one(trail: GroupPath, group: Field) -> int:
    return 1


def columns_in(
    fields: tuple[Field, ...],
    entries: Callable[[GroupPath, Field], int] = _one,
    *,
    staff: bool = True,
    trail: GroupPath = (),
) -> Iterator[Column]:
    """A column for each typed field, in form order. A group's columns come once for each of its entries."""
    for field in fields:
        if not field.is_typed or (field.staff_only and not staff):
            continue
        if field.kind is not FieldKind.GROUP:
            yield Column((*(group for group, _ in trail), field), (*(n for _, n in trail), None))
            continue
        for position in range(1, entries(trail, field) + 1):
            yield from columns_in(field.fields, entries, staff=staff, trail=(*trail, (field, position)))


def key_first(profile: Profile, columns: Iterable[Column]) -> list[Column]:
    return sorted(columns, key=lambda column: column.fields != profile.key_fields[:1])


def header_of(holder: Profile | Field, column: Column) -> str:
    """Return the column's Chinese name, or its English name if the Chinese one is ambiguous."""
    return _first_that_reads_back(holder, column, [column.name.zh, column.name.en])


def bilingual_header_of(profile: Profile, column: Column, *, is_starred: bool = False) -> str:
    name = column.name
    names = [f"{name.zh}\n{name.en}"] * (name.zh != name.en) + [name.zh, name.en]
    stars = ["*", ""] if is_starred else [""]
    return _first_that_reads_back(profile, column, [star + each for each, star in product(names, stars)])


def _first_that_reads_back(holder: Profile | Field, column: Column, headers: list[str]) -> str:
    for header in headers:
        found = columns_of(holder).find(header)
        if found and found.fields == column.fields:
            return header
    raise ProfileError(
        f"The column {column.name.both} would not load back: another field has the same name, "
        "or it is too long. Give it another sh:name."
    )
