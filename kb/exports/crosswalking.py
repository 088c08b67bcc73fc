"""Running a profile's crosswalk on a record."""

import re
from collections.abc import Iterable, Iterator

from kb.core.terms import DZ
from kb.exports.export_record import ExportRecord
from kb.exports.record_fields import NodePath, slot_values
from kb.model.profiles.crosswalks import (
    CrosswalkLine,
    CrosswalkPiece,
    Placeholder,
    PlaceholderFilter,
    crosswalk_of,
)
from kb.model.profiles.fields import Field, FieldKind
from kb.model.records.record import Node
from kb.values.languages import tag_for

Elements = dict[str, list[str]]

_PLAIN_DATES = re.compile(r"\d{4}(-\d\d){0,2}(/\d{4}(-\d\d){0,2})?")
_YEAR_MARK = re.compile(r"(?<=\d)\s*年(?![代間])")


def apply_crosswalk(record: ExportRecord, lines: Iterable[CrosswalkLine]) -> Elements:
    """Return each element that has a value, with its distinct values in the order of the crosswalk."""
    elements: Elements = {}
    for line in lines:
        for text in _texts(record, line):
            if text not in elements.setdefault(line.element, []):
                elements[line.element].append(text)
    return elements


def languages_in(record: ExportRecord, lines: Iterable[CrosswalkLine]) -> dict[tuple[str, str], str | None]:
    """The language tag of each element and text. A line has one if all its worded fields agree."""
    found: dict[tuple[str, str], str | None] = {}
    for line in lines:
        slots = (part for piece in line.pieces for part in piece if isinstance(part, Placeholder))
        fields = (slot.column.fields[-1] for slot in slots)
        languages = {field.language for field in fields if field.kind in (FieldKind.TEXT, FieldKind.CODE)}
        if len(languages) == 1 and (language := languages.pop()) and line.element != "identifier":
            found |= {(line.element, text): tag_for(text, language) for text in _texts(record, line)}
    return found


def crosswalk_elements(record: ExportRecord, format_name: str) -> Elements:
    """Return the record's elements in a format. Empty if its profile has no crosswalk for that format."""
    return apply_crosswalk(record, crosswalk_of(record.model, record.profile, format_name) or ())


def _texts(record: ExportRecord, line: CrosswalkLine) -> Iterator[str]:
    trails = record.trails(line)
    piece_texts = (
        filter(None, (_piece(record, line, piece, trail) for piece in line.pieces)) for trail in trails
    )
    texts = list(dict.fromkeys(filter(None, map(line.separator.join, piece_texts))))
    if texts and line.join_with is not None:
        texts = [line.join_with.join(texts)]
    return (line.before + text + line.after for text in texts)


def _piece(record: ExportRecord, line: CrosswalkLine, piece: CrosswalkPiece, trail: NodePath) -> str:
    written = ""
    for part in piece:
        if isinstance(part, str):
            written += part
        elif text := _slot(record, line, part, trail):
            written += text
        else:
            return ""
    return written


def _slot(record: ExportRecord, line: CrosswalkLine, slot: Placeholder, trail: NodePath) -> str:
    field, nodes = slot.column.fields[-1], slot_values(line, slot, trail)
    texts = (_apply_filter(record, slot.filter, field, node) or record.words(field, node) for node in nodes)
    return "、".join(dict.fromkeys(filter(None, texts)))


def _apply_filter(
    record: ExportRecord, kind: PlaceholderFilter | None, field: Field, node: Node
) -> str | None:
    """Return None if the filter cannot read the value. The value is then exported as it was typed."""
    edtf = node.get(DZ.edtf)
    match kind:
        case PlaceholderFilter.ISO:
            return edtf
        case PlaceholderFilter.SLASHES if edtf and _PLAIN_DATES.fullmatch(edtf):
            return "-".join(end.replace("-", "/") for end in edtf.split("/"))
        case PlaceholderFilter.BARE:
            # Without its 年, 1993年5月 would read as 19935月.
            return (
                edtf if re.search(r"年\s*\d", node.value) else _YEAR_MARK.sub("", record.words(field, node))
            )
        case PlaceholderFilter.NUMBERS:
            return "x".join(filter(None, map(node.get, field.axes)))
        case PlaceholderFilter.MEDIA_TYPE if node.value in record.model.codes:
            return record.model.codes[node.value].media_type
    return None
