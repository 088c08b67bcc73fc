"""Flatten nested records into a table, so that map files also work for JSON and XML."""

import json
from collections.abc import Iterator, Mapping

from loaders.grids import Grid, check_size
from loaders.headers import SourceTable
from loaders.json_files import NumberedRecords
from loaders.nested import NestedRecord, as_text


def flatten_records(file: str, records: NumberedRecords, expected: list[str]) -> SourceTable:
    """Names are joined by dots, and a list becomes a JSON list in a cell. Rows keep their numbers."""
    flat = {number: _flat(record) for number, record in records}
    found = dict.fromkeys(name for record in flat.values() for name in record)
    # A record may leave out an empty value, but a file that has none of the map's names is the wrong file.
    names = list(found | dict.fromkeys(expected if found.keys() & expected else ()))
    check_size(file, max(flat), len(names))
    rows = [[_cell(flat.get(n, {}).get(name, [])) for name in names] for n in range(1, max(flat) + 1)]
    return SourceTable(Grid(file, rows), names, 0, 0)


def _flat(record: NestedRecord) -> dict[str, list[str]]:
    return dict(pair for name, value in record.items() for pair in _columns(name, value))


def _columns(name: str, value: object) -> Iterator[tuple[str, list[str]]]:
    if isinstance(value, Mapping):
        yield from ((f"{name}.{inner}", values) for inner, values in _flat(value).items())
    elif isinstance(value, list):
        items = [dict(_columns(name, item)) for item in value]
        # An item that lacks a name leaves a gap, so that names and roles still pair up.
        for inner in dict.fromkeys(inner for item in items for inner in item):
            yield inner, [text for item in items for text in item.get(inner, [""])]
    else:
        yield name, [as_text(value).encode("utf-8", "replace").decode()]


def _cell(values: list[str]) -> str:
    return json.dumps(values, ensure_ascii=False) if len(values) > 1 else "".join(values)
