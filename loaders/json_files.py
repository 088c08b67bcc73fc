"""JSON and JSON Lines."""

import json
from collections.abc import Iterator
from itertools import islice

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from loaders import limits
from loaders.nested import NestedRecord
from loaders.size_checks import check_item_count, check_json_size, nested_too_deep

NumberedRecords = list[tuple[int, NestedRecord]]


def parse_json(name: str, text: str) -> list[object]:
    """Every value in the text: one for JSON, one a line for JSON Lines. Numbers stay as they were written."""
    check_json_size(name, text)
    decoder = json.JSONDecoder(
        parse_int=str, parse_float=str, parse_constant=_constant, object_pairs_hook=_object, strict=False
    )
    try:
        values = list(islice(_values(decoder, text), limits.SHEET_ROWS + 1))
    except json.JSONDecodeError as error:
        raise InputError(
            Phrase(
                f"{name}, line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg}).",
                f"{name} 第 {error.lineno} 行第 {error.colno} 字不是正確的 JSON（{error.msg}）。",
            )
        ) from error
    except RecursionError as error:
        raise nested_too_deep(name) from error
    except KeyError as error:
        raise InputError(f"{name}: one object has {error} twice. Give its values as one list.") from error
    check_item_count(name, len(values))
    level = values
    for _ in range(limits.NESTING + 1):
        level = [inner for value in level for inner in _inside(value) if isinstance(inner, dict | list)]
    if level:
        raise nested_too_deep(name)
    return values


def number_records(name: str, values: list[object]) -> NumberedRecords:
    """The records, each with its position. Empty ones are left out."""
    records: NumberedRecords = []
    for number, value in enumerate(values, 1):
        if isinstance(value, dict):
            records += [(number, value)] if value else []
        elif value is not None:
            raise InputError(f"{name}: record {number} is not an object of column names and values.")
    return records


def _values(decoder: json.JSONDecoder, text: str) -> Iterator[object]:
    end = 0
    while True:
        while end < len(text) and text[end] in " \t\r\n\x1e\x1a\ufeff":
            end += 1
        if end == len(text):
            return
        value, end = decoder.raw_decode(text, end)
        yield value


def _constant(word: str) -> str | None:
    # Data-frame libraries write an empty cell as NaN.
    return None if word == "NaN" else word


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise KeyError(next(key for key, _ in pairs if found.pop(key, found) is found))
    return found


def _inside(value: object) -> list[object]:
    return list(value.values()) if isinstance(value, dict) else value if isinstance(value, list) else []


def is_linked_data(top: object) -> bool:
    """Whether it is JSON-LD: compacted, with a context, or expanded."""
    first = top[0] if isinstance(top, list) and top else top
    return isinstance(first, dict) and not first.keys().isdisjoint(("@context", "@graph", "@id"))
