"""Detect a file's format. Its content matters more than its name."""

import re
from enum import Enum, auto

from loaders.decoding import marked_encoding
from loaders.sources import Source


class Format(Enum):
    DELIMITED = auto()
    WORKBOOK = auto()
    JSON = auto()
    XML = auto()
    TURTLE = auto()
    MARC = auto()


BY_SUFFIX = {
    **dict.fromkeys((".csv", ".tsv", ".tab", ".txt"), Format.DELIMITED),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods"), Format.WORKBOOK),
    **dict.fromkeys((".json", ".jsonl", ".ndjson", ".jsonld"), Format.JSON),
    **dict.fromkeys((".xml", ".rdf", ".mrx", ".marcxml"), Format.XML),
    **dict.fromkeys((".ttl", ".nt"), Format.TURTLE),
    **dict.fromkeys((".mrc", ".marc", ".iso"), Format.MARC),
}

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LEADER = re.compile(rb"(?:\xef\xbb\xbf)?\s*\d{5}[ -~]{7}\d{5}[ -~]{7}\d{12}")
_CONTROLS = re.compile(rb"[\0-\x08]")
_OPENINGS = (
    (Format.TURTLE, re.compile(r"(?:#.*\s+)*+(?:@prefix|@base|PREFIX\s+\S*:|<\w+:[^\s>]*>\s+<\w+:)")),
    (Format.XML, re.compile(r"<(?:\?xml|!DOCTYPE|!--|html|table|records)", re.IGNORECASE)),
    (Format.JSON, re.compile(r'\[\s*[{\]]|\{\s*"')),
)


def format_of(source: Source) -> Format:
    if source.data.startswith(_WORKBOOK_MARKS):
        return Format.WORKBOOK
    if _LEADER.match(source.data):
        return Format.MARC
    named = BY_SUFFIX.get(source.suffix)
    if named not in (None, Format.DELIMITED, Format.WORKBOOK):
        return named
    opening = (
        source.data[:4096].decode(marked_encoding(source.data) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
    )
    # Web sites often serve text under the name .xls.
    return next((kind for kind, pattern in _OPENINGS if pattern.match(opening)), Format.DELIMITED)


def is_text(source: Source) -> bool:
    """Whether it starts like text in some encoding."""
    return bool(marked_encoding(source.data)) or not _CONTROLS.search(source.data, 0, 1000)
