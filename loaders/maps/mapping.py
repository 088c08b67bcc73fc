"""Read a table by applying the rules of a map file."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from functools import lru_cache, partial
from itertools import zip_longest

from kb.core.errors import InputError
from kb.core.terms import DZ
from kb.model.profiles.columns import Column, columns_of
from kb.model.profiles.fields import Field, FieldKind
from kb.model.records.cells import is_split, split
from kb.model.records.rows import Row, Rows
from kb.values.han import loose_key
from kb.values.names import read_name
from loaders import limits, messages
from loaders.grids import NumberCell, UnreadableCell
from loaders.headers import SourceTable
from loaders.maps.rules import ColumnMap, ColumnRule, ProfileRules, plain_rule
from loaders.nested import as_text, is_ignored_column
from loaders.row_builder import EntryCells, RowBuilder, main_field, value_field
from loaders.tables import TableBody

_DAY_AND_MONTH = re.compile(r"(?<![0-9])([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4})(?![0-9])")
_BETWEEN_PARTNERS = re.compile(r"[、;；|\r\n]")


def read_mapped(table: SourceTable, column_map: ColumnMap) -> Rows:
    body = TableBody(table)
    if "" in column_map.ignored:
        body.ignore_cells_without_header()
    places = _places(table, column_map)
    used = {index for indexes in places.values() for index in indexes}
    spare = {
        index: name
        for index, name in enumerate(table.names)
        if name
        and index not in used
        and not is_ignored_column(name)
        and loose_key(name) not in column_map.ignored
    }
    plans: dict[str, tuple[ProfileRules, list[_Filler]]] = {}
    for choice, target in column_map.targets.items():
        rules = [(index, rule) for rule in target.rules for index in places[rule.source]]
        rules += _by_own_name(spare, target) if column_map.same_names else ()
        used.update(index for index, _ in rules)
        plans[choice] = target, [_Filler(rule, index, places, column_map.separator) for index, rule in rules]
    if unmapped := [name for index, name in spare.items() if index not in used and body.holds_data(index)]:
        body.report(messages.unmapped(unmapped))
    chooser = places[column_map.chooser][0] if column_map.chooser else None
    return Rows(tuple(_rows(body, plans, chooser)), tuple(body.findings))


def _rows(
    body: TableBody, plans: dict[str, tuple[ProfileRules, list["_Filler"]]], chooser: int | None
) -> Iterator[Row]:
    first = next(iter(plans))
    for number, row in body.records:
        builder = RowBuilder()
        choice = first if chooser is None else loose_key(row[chooser])
        if chooser is not None and choice not in plans:
            builder.findings.append(messages.no_profile_for(body.table.names[chooser], row[chooser]))
        target, fillers = plans.get(choice) or plans[first]
        for filler in fillers:
            filler.fill(builder, row)
        for column, values in target.constants:
            _default(builder.root, column, values)
        keys = (row[each.index] for each in fillers if each.field in target.profile.key_fields)
        builder.has_numeric_key = any(type(key) is NumberCell for key in keys)
        builder.findings += body.row_faults(number, row)
        yield builder.row(target.profile, body.table.grid.file, number)


def _places(table: SourceTable, column_map: ColumnMap) -> dict[str, list[int]]:
    """Find the indexes of the map's columns. A missing one is an error: it could hold a restriction."""
    places = {}
    for source in column_map.sources:
        exact = [index for index, name in enumerate(table.names) if name == source]
        places[source] = exact or [
            n for n, name in enumerate(table.names) if loose_key(name) == loose_key(source)
        ]
        if not places[source]:
            near = get_close_matches(source, table.names, n=1)
            hint = f"Did you mean {near[0]!r}?" if near else "Take it out of the map, or correct its name."
            raise InputError(
                f"{table.grid.file} has no column {source!r}, which {column_map.file} names. {hint}"
            )
    return places


def _by_own_name(spare: dict[int, str], target: ProfileRules) -> Iterator[tuple[int, ColumnRule]]:
    for index, name in spare.items():
        if (column := columns_of(target.profile).find(name)) and column.field.is_typed:
            yield index, plain_rule(name, column)


def _default(entry: EntryCells, column: Column, values: tuple[str, ...]) -> None:
    """Set a constant in each non-empty entry where no column gave the field a value."""
    member, position = column.fields[0], column.positions[0]
    if member.kind is not FieldKind.GROUP:
        entry.values[member] = entry.values.get(member) or values
        return
    inner = Column(column.fields[1:] or (value_field(column),), column.positions[1:] or (None,))
    group = entry.group(member)
    if position or not (group.entries or group.complete):
        _default(group.entry(position or 1), inner, values)
    else:
        for each in group.entries.values():
            if each.groups or any(each.values.values()):
                _default(each, inner, values)


class _Filler:
    """Applies one rule to the rows of one table."""

    def __init__(
        self, rule: ColumnRule, index: int, places: dict[str, list[int]], separator: str | None
    ) -> None:
        column = rule.column
        if column.field.kind is FieldKind.GROUP:
            column = Column((*column.fields, value_field(column)), (*column.positions, None))
        self._rule, self.index, self._column, self.field = rule, index, column, column.field
        self._keys = places[rule.key][0] if rule.key else None
        self._roles = places[rule.role][0] if rule.role else None
        self._group = _spread_over(column)
        self._role_field = self._group.field.by_path.get(DZ.role) if self._group else None
        self._is_plain = len(column.fields) == 1 and not (rule.key or rule.role or rule.kind)
        self._joined = [places[name][0] for name in rule.join]
        self._kinds = places[rule.kind][0] if rule.kind else None
        separator = rule.separator or separator
        self._values_in: Callable[[str], tuple[str, ...]] = lru_cache(4096)(partial(self._values, separator))
        self._partners_in: Callable[[str], tuple[str, ...]] = lru_cache(4096)(partial(_partners, separator))

    def fill(self, builder: RowBuilder, row: list[str]) -> None:
        cell = self._cell(row)
        if type(cell) is UnreadableCell:
            builder.findings.append(messages.unreadable_cell(self.field, cell))
        elif len(cell) > limits.CELL_CHARACTERS:
            builder.findings.append(messages.too_long(self.field, cell))
        elif self._is_plain and self.field not in builder.root.values:
            builder.root.values[self.field] = self._values_in(cell)
        else:
            self._fill_paired(builder, row, cell)

    def _cell(self, row: list[str]) -> str:
        rule, cells = self._rule, [row[index] for index in (self.index, *self._joined)]
        if not (rule.join or rule.suffix or rule.date_order):
            return cells[0]
        if unreadable := [cell for cell in cells if type(cell) is UnreadableCell]:
            return unreadable[0]
        parts = [_in_iso_order(cell.strip(), rule.date_order) for cell in cells]
        while parts and not parts[-1]:
            parts.pop()
        # A gap must stay visible, or a width would be read as a height.
        gap = ".." if self.field.kind is FieldKind.DATE else "?" * bool(rule.joined_by.strip())
        return rule.joined_by.join(filter(None, (part or gap for part in parts))) + rule.suffix * bool(parts)

    def _fill_paired(self, builder: RowBuilder, row: list[str], cell: str) -> None:
        names = () if self._keys == self.index else self._values_in(cell)
        keys = () if self._keys is None else self._partners_in(row[self._keys])
        roles = () if self._roles is None else self._partners_in(row[self._roles])
        if len({len(each) for each in (names, keys, roles) if each}) > 1:
            columns = list(dict.fromkeys(filter(None, (self._rule.source, self._rule.key, self._rule.role))))
            builder.findings.append(messages.unpaired(self.field, columns, row[self.index]))
            return
        kinds = () if self._kinds is None else self._partners_in(row[self._kinds])
        kinds = kinds * len(names) if len(kinds) == 1 else kinds
        if names and kinds and len(kinds) != len(names):
            builder.findings.append(messages.unpaired(self.field, self._rule.sources, cell))
            return
        paired = list(zip_longest(names, keys, roles, kinds if names else (), fillvalue=""))
        if self._group is None:
            builder.put(self._column, [text for each in paired if (text := self._written(builder, *each))])
            return
        group = builder.root.holder_of(self._group).group(self._group.field)
        # The cell lists all the makers, so a stored maker that is not in it is removed.
        group.complete |= self.field is main_field(self._group.field)
        for position, (name, key, role, kind) in enumerate(
            paired or [("", "", "", "")] * (not group.complete), 1
        ):
            text = self._written(builder, name, key, "" if self._role_field else role, kind)
            group.entry(position).add(self.field, [text] if text else [])
            if role and self._role_field:
                group.entry(position).add(self._role_field, [role])

    def _written(self, builder: RowBuilder, name: str, key: str, role: str, kind: str) -> str:
        """`name（role） {key}`, as a cataloguer would type it."""
        text = f"{name}（{role}）" if role else name
        if role and name and (reading := read_name(text)) and reading.role != role:
            builder.findings.append(messages.unknown_role(self.field, text))
            text = name
        if (profile := self._rule.kinds.get(loose_key(kind))) is None and kind:
            builder.findings.append(messages.unknown_kind(self.field, kind))
        if key or (profile and name):
            return f"{text} {{{f'{profile}/' if profile else ''}{key and self._rule.prefix + key}}}".strip()
        return text if name else ""

    def _values(self, separator: str | None, cell: str) -> tuple[str, ...]:
        rule, field = self._rule, self.field
        is_many = self._group is not None or bool(rule.separator or rule.key or rule.role)
        pieces: Sequence[str] | None = _json_list(cell, of_anything=rule.is_list)
        if pieces is None and rule.values and loose_key(cell) in rule.values:
            pieces = [cell]
        if pieces is None and separator:
            is_cut = rule.separator or ((is_many or is_split(field)) and not field.prose)
            pieces = cell.split(separator) if is_cut else [cell]
        values = [piece.strip() for piece in (split(field, cell) if pieces is None else pieces)]
        if rule.values:
            values = [rule.values.get(loose_key(value), value) for value in values or [""]]
        if rule.prefix and not rule.key:
            values = [value and rule.prefix + value for value in values]
        # Keep empty values when the values are paired by position.
        return tuple(values if not self._is_plain and any(values) else filter(None, values))


def _in_iso_order(cell: str, order: str | None) -> str:
    """Rewrite each `3/4/1921` as `1921-04-03` or `1921-03-04`."""

    def iso(found: re.Match[str]) -> str:
        day, month = (found[1], found[3]) if order == "dmy" else (found[3], found[1])
        return f"{found[4]}-{month:0>2}-{day:0>2}"

    return _DAY_AND_MONTH.sub(iso, cell) if order else cell


def _spread_over(column: Column) -> Column | None:
    """Return the repeating group in which each of a cell's values gets its own entry, if there is one."""
    if len(column.fields) < 2 or column.positions[-2] or not column.fields[-2].repeats:
        return None
    group: Field = column.fields[-2]
    is_spread = not column.field.repeats or (column.field is main_field(group) and DZ.role in group.by_path)
    return Column(column.fields[:-1], column.positions[:-1]) if is_spread else None


def _partners(separator: str | None, cell: str) -> tuple[str, ...]:
    pieces = _json_list(cell, of_anything=True)
    if pieces is None:
        pieces = cell.split(separator) if separator else _BETWEEN_PARTNERS.split(cell.strip())
    return tuple(map(str.strip, pieces)) if any(map(str.strip, pieces)) else ()


def _json_list(cell: str, *, of_anything: bool) -> list[str] | None:
    """Parse a cell as a JSON list, or return None. `[1983]` is a date, unless the map says it is a list."""
    if not cell.lstrip().startswith("["):
        return None
    try:
        items = json.loads(cell)
        if not of_anything and not all(item is None or isinstance(item, str) for item in items):
            return None
        texts = [
            json.dumps(i, ensure_ascii=False) if isinstance(i, list | dict) else as_text(i) for i in items
        ]
        "".join(texts).encode()
    except (ValueError, RecursionError):
        return None
    return texts
