"""Exports as JSON and XML, in which groups nest. Empty fields are written too, so a load clears them."""

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import IO

from kb.exports import xml_writing
from kb.model.profiles.columns import Column
from kb.model.profiles.fields import Field, Profile
from kb.model.records.cells import split
from kb.model.records.rows import Cells, Entries
from loaders import special_columns
from loaders.writing.exports import RecordExport
from loaders.writing.layout import header_of


def write_json(export: RecordExport, file: IO[bytes]) -> None:
    """An object from each profile's name to its records, one a line."""
    file.write(b"{")
    for count, profile in enumerate(export.profiles()):
        file.write(f'{"," * bool(count)}\n"{profile.name}": ['.encode())
        for number, cells in enumerate(export.records(profile)):
            record = _object(profile, cells, export) | (
                {special_columns.PUBLIC: True} if export.is_public else {}
            )
            file.write(f"{',' * bool(number)}\n{json.dumps(record, ensure_ascii=False)}".encode())
        file.write(b"\n]")
    file.write(b"\n}\n")


def write_xml(export: RecordExport, file: IO[bytes]) -> None:
    mark = (
        xml_writing.text_element("field", "true", {"name": special_columns.PUBLIC})
        if export.is_public
        else []
    )
    file.write(f"{xml_writing.DECLARATION}<records>\n".encode())
    for profile in export.profiles():
        for cells in export.records(profile):
            fields = _elements(profile, cells, export)
            record = xml_writing.parent_element("record", fields, mark, attributes={"profile": profile.name})
            file.write(xml_writing.as_text(record).encode())
    file.write(b"</records>\n")


def _object(holder: Profile | Field, cells: Cells, export: RecordExport) -> dict[str, object]:
    found: dict[str, object] = {}
    for name, field, held in _named(holder, cells, export):
        if isinstance(held, Entries):
            found[name] = [_object(field, entry, export) for entry in held.by_position.values()]
        elif field.repeats or (held and split(field, held[0]) != held):
            found[name] = held
        else:
            found[name] = held[0] if held else None
    return found


def _elements(holder: Profile | Field, cells: Cells, export: RecordExport) -> xml_writing.XmlLines:
    lines: xml_writing.XmlLines = []
    for name, field, held in _named(holder, cells, export):
        named = {"name": name}
        if isinstance(held, Entries):
            entries = (_elements(field, entry, export) for entry in held.by_position.values())
            values = [xml_writing.parent_element("field", entry, attributes=named) for entry in entries]
        else:
            values = [xml_writing.text_element("field", text, named) for text in held]
        lines += [line for value in values for line in value] or xml_writing.empty_element("field", named)
    return lines


def _named(
    holder: Profile | Field, cells: Cells, export: RecordExport
) -> Iterator[tuple[str, Field, tuple[str, ...] | Entries]]:
    for field, held in cells.items():
        if field.is_typed and not (field.staff_only and export.is_public):
            yield _name(holder, field), field, held


@lru_cache(maxsize=4096)
def _name(holder: Profile | Field, field: Field) -> str:
    return header_of(holder, Column((field,), (None,)))
