"""Records as nested names and values, the way that JSON and XML hold them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from kb.core.errors import InputError
from kb.core.findings import Finding
from kb.model.profiles.columns import Column, columns_of
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.records.cells import split
from kb.model.records.rows import Row, Rows
from loaders import limits, messages, special_columns
from loaders.row_builder import EntryCells, RowBuilder, value_field

NestedRecord = Mapping[str, object]


def row_from(profile: Profile, mapping: NestedRecord) -> Row:
    """Build a row from column names and values. A text is split like a cell; a list's items are not."""
    rows = rows_from(profile, [(None, mapping)], None)
    return replace(rows.rows[0], findings=rows.findings + rows.rows[0].findings)


def rows_from(profile: Profile, records: Iterable[tuple[int | None, NestedRecord]], file: str | None) -> Rows:
    """Build rows from numbered records. A wrong name is reported once, where it first occurs."""
    reader = _NestedReader()
    rows: list[Row] = []
    findings: list[Finding] = []
    for number, record in records:
        builder = RowBuilder()
        reader.fill(builder, builder.root, profile, record)
        is_public = any(items_of(record.get(special_columns.PUBLIC)))
        revision = "".join(map(as_text, items_of(record.get(special_columns.REVISION))))
        rows.append(builder.row(profile, file, number, is_public=is_public, revision=revision))
        findings += [replace(f, file=file, row=number, profile=profile.name) for f in reader.take_findings()]
    return Rows(tuple(rows), tuple(findings))


def paths_in(record: NestedRecord, above: str = "", depth: int = 0) -> Iterator[str]:
    """Yield the column name of each value. These names are used to detect the profile."""
    _check_depth(depth)
    for name, value in record.items():
        if inner := [item for item in items_of(value) if isinstance(item, Mapping)]:
            for item in inner:
                yield from paths_in(item, f"{above}{name}-", depth + 1)
        else:
            yield f"{above}{name}"


def is_ignored_column(name: str) -> bool:
    return name.lstrip().startswith(("#", "＃"))


def items_of(value: object) -> Sequence[object]:
    return value if isinstance(value, list | tuple) else [value]


def as_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value).strip()


class _NestedReader:
    def __init__(self) -> None:
        self._reported: set[tuple[Profile | Field, str]] = set()
        self._findings: list[Finding] = []

    def take_findings(self) -> list[Finding]:
        findings, self._findings = self._findings, []
        return findings

    def fill(
        self,
        builder: RowBuilder,
        entry: EntryCells,
        holder: Profile | Field,
        record: NestedRecord,
        above: tuple[str, ...] = (),
    ) -> None:
        _check_depth(len(above))
        columns = columns_of(holder)
        for step, value in record.items():
            if is_ignored_column(step):
                continue
            name = "-".join((*above, step))
            column, items = columns.find(name), items_of(value)
            is_nested = bool(items) and all(isinstance(item, Mapping) for item in items)
            if column and column.field.kind is FieldKind.GROUP:
                self._fill_group(builder, entry, column, value)
            elif is_nested:  # A heading: its fields belong to the same entry.
                for item in items:
                    assert isinstance(item, Mapping)
                    self.fill(builder, entry, holder, item, (*above, step))
            elif column and column.field.is_typed:
                _put(builder, entry, column, value)
            elif any(map(as_text, items)) and (holder, name) not in self._reported:
                self._reported.add((holder, name))
                self._findings.append(
                    messages.derived_column(column) if column else messages.unknown_column(name, columns)
                )

    def _fill_group(self, builder: RowBuilder, entry: EntryCells, column: Column, value: object) -> None:
        group = entry.holder_of(column).group(column.field)
        first = column.positions[-1]
        group.complete |= first is None and not isinstance(value, Mapping)
        if not isinstance(value, Mapping | list | tuple):
            if as_text(value):
                _put(builder, entry, column, value)
            return
        for position, item in enumerate(items_of(value), first or 1):
            if isinstance(item, Mapping):
                self.fill(builder, group.entry(position), column.field, item)
            elif as_text(item):
                _put(builder, entry, Column(column.fields, (*column.positions[:-1], position)), [item])


def _put(builder: RowBuilder, entry: EntryCells, column: Column, value: object) -> None:
    if not isinstance(value, list | tuple):
        builder.put(column, split(value_field(column), as_text(value)), entry)
    elif any(isinstance(item, Mapping | list | tuple) for item in value):
        builder.findings.append(messages.not_text(column.field))
    else:
        builder.put(column, [text for item in value if (text := as_text(item))], entry)


def _check_depth(depth: int) -> None:
    if depth > limits.NESTING:
        raise InputError(f"A record is nested deeper than the limit of {limits.NESTING} levels.")
