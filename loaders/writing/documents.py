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
from loaders.writing.exports import RecordExport
from loaders.writing.layout import header_of


def write_json(export: RecordExport, file: IO[bytes]) -> None:
    """An object from each profile's name to its records, one a line."""
    file.write(b"{")
    for count, profile in enumerate(export.profiles()):
        file.write(f'{"," * bool(count)}\n"{profile.name}": ['.encode())
        for number, (cells, mark) in enumerate(export.records(profile)):
            record = as_object(profile, cells, export.is_public) | {
                export.mark_column: export.is_public or mark
            }
            file.write(f"{',' * bool(number)}\n{json.dumps(record, ensure_ascii=False)}".encode())
        file.write(b"\n]")
    file.write(b"\n}\n")


def write_xml(export: RecordExport, file: IO[bytes]) -> None:
    file.write(f"{xml_writing.DECLARATION}<records>\n".encode())
    for profile in export.profiles():
        for cells, text in export.records(profile):
            fields = _elements(profile, cells, export.is_public)
            mark = xml_writing.text_element("field", text, {"name": export.mark_column})
            record = xml_writing.parent_element("record", fields, mark, attributes={"profile": profile.name})
            file.write(xml_writing.as_text(record).encode())
    file.write(b"</records>\n")


def as_object(holder: Profile | Field, cells: Cells, is_public: bool) -> dict[str, object]:
    found: dict[str, object] = {}
    for name, field, cell in _named(holder, cells, is_public):
        if isinstance(cell, Entries):
            found[name] = [as_object(field, entry, is_public) for entry in cell.by_position.values()]
        elif field.repeats or (cell and split(field, cell[0]) != cell):
            found[name] = cell
        else:
            found[name] = cell[0] if cell else None
    return found


def _elements(holder: Profile | Field, cells: Cells, is_public: bool) -> xml_writing.XmlLines:
    lines: xml_writing.XmlLines = []
    for name, field, cell in _named(holder, cells, is_public):
        named = {"name": name}
        if isinstance(cell, Entries):
            entries = (_elements(field, entry, is_public) for entry in cell.by_position.values())
            values = [xml_writing.parent_element("field", entry, attributes=named) for entry in entries]
        else:
            values = [xml_writing.text_element("field", text, named) for text in cell]
        lines += [line for value in values for line in value] or xml_writing.empty_element("field", named)
    return lines


def _named(
    holder: Profile | Field, cells: Cells, is_public: bool
) -> Iterator[tuple[str, Field, tuple[str, ...] | Entries]]:
    for field, cell in cells.items():
        if field.is_typed and not (field.staff_only and is_public):
            yield _name(holder, field), field, cell


@lru_cache(maxsize=4096)
def _name(holder: Profile | Field, field: Field) -> str:
    return header_of(holder, Column((field,), (None,)))
