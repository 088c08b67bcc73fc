"""Detect a file's format. Its content matters more than its name."""

import re
from enum import Enum, auto

from loaders.decoding import detect_unicode_encoding
from loaders.sources import InputFile


class FileFormat(Enum):
    DELIMITED = auto()
    WORKBOOK = auto()
    JSON = auto()
    XML = auto()
    TURTLE = auto()
    MARC = auto()


BY_SUFFIX = {
    **dict.fromkeys((".csv", ".tsv", ".tab", ".txt"), FileFormat.DELIMITED),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods"), FileFormat.WORKBOOK),
    **dict.fromkeys((".json", ".jsonl", ".ndjson", ".jsonld"), FileFormat.JSON),
    **dict.fromkeys((".xml", ".rdf", ".mrx", ".marcxml"), FileFormat.XML),
    **dict.fromkeys((".ttl", ".nt"), FileFormat.TURTLE),
    **dict.fromkeys((".mrc", ".marc", ".iso"), FileFormat.MARC),
}

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LEADER = re.compile(rb"(?:\xef\xbb\xbf)?\s*\d{5}[ -~]{7}\d{5}[ -~]{7}\d{12}")
_CONTROLS = re.compile(rb"[\0-\x08]")
_OPENINGS = (
    (FileFormat.TURTLE, re.compile(r"(?:#.*\s+)*+(?:@prefix|@base|PREFIX\s+\S*:|<\w+:[^\s>]*>\s+<\w+:)")),
    (FileFormat.XML, re.compile(r"<(?:\?xml|!DOCTYPE|!--|html|table|records)", re.IGNORECASE)),
    (FileFormat.JSON, re.compile(r'\[\s*[{\]]|\{\s*"')),
)


def detect_format(source: InputFile) -> FileFormat:
    if source.data.startswith(_WORKBOOK_MARKS):
        return FileFormat.WORKBOOK
    if _LEADER.match(source.data):
        return FileFormat.MARC
    named = BY_SUFFIX.get(source.suffix)
    if named not in (None, FileFormat.DELIMITED, FileFormat.WORKBOOK):
        return named
    opening = (
        source.data[:4096]
        .decode(detect_unicode_encoding(source.data) or "utf-8", "ignore")
        .lstrip("\ufeff \t\r\n")
    )
    # Web sites often serve text under the name .xls.
    return next((kind for kind, pattern in _OPENINGS if pattern.match(opening)), FileFormat.DELIMITED)


def is_text(source: InputFile) -> bool:
    """Whether it starts like text in some encoding."""
    return bool(detect_unicode_encoding(source.data)) or not _CONTROLS.search(source.data, 0, 1000)
