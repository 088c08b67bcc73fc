"""Split a spreadsheet cell into several values, and join values into a cell that splits the same way."""

import json
import re
from collections.abc import Sequence

from kb.model.profiles.fields import Field, FieldKind
from kb.values.brackets import split_values
from kb.values.names import split_names
from kb.values.places import split_places

_SEPARATORS = "、;；\r\n"
_SEPARATORS_AND_COMMAS = _SEPARATORS + ",，"
_GROUPED_THOUSANDS = re.compile(r"\s*\d{1,3}(,\d{3})+(\.\d+)?\s*\D*")


def split(field: Field, cell: str) -> tuple[str, ...]:
    """The values in a cell. A JSON list of strings is taken as it is, so that any value can be written."""
    cell = cell.strip()
    if not cell:
        return ()
    if not is_split(field):
        return (cell,)
    pieces: Sequence[str] | None = _json_list(cell) if cell[0] == "[" else None
    if pieces is None:
        pieces = _pieces(field, cell)
    return tuple(value for piece in pieces if (value := piece.strip()))


def join(field: Field, values: Sequence[str]) -> str:
    """The cell that `split` reads back as these values."""
    cell = "、".join(values)
    return cell if split(field, cell) == tuple(values) else json.dumps(list(values), ensure_ascii=False)


def is_split(field: Field) -> bool:
    # Codes, names and links are split even in a single-valued field, so that a second one is reported.
    return field.repeats or field.kind in (FieldKind.CODE, FieldKind.NAME, FieldKind.PLACE, FieldKind.LINK)


def _pieces(field: Field, cell: str) -> Sequence[str]:
    match field.kind:
        case FieldKind.NAME:
            return split_names(cell)
        case FieldKind.PLACE:
            return split_places(cell)
        case FieldKind.CODE if field.codes and field.codes.find(cell):
            return [cell]
        case FieldKind.CODE:
            return split_values(cell, _SEPARATORS_AND_COMMAS)
        case FieldKind.INTEGER | FieldKind.DECIMAL if not _GROUPED_THOUSANDS.fullmatch(cell):
            return split_values(cell, _SEPARATORS_AND_COMMAS)
        case _ if field.prose:
            return [cell]
        case _:
            return split_values(cell, _SEPARATORS_AND_COMMAS if field.comma_separated else _SEPARATORS)


def _json_list(cell: str) -> list[str] | None:
    try:
        values = json.loads(cell)
    except (ValueError, RecursionError):
        return None
    return values if values and all(isinstance(value, str) for value in values) else None
