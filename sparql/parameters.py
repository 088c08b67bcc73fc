"""The parameters of a named query, and how text from a URL or a command line becomes an RDF term."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from urllib.parse import quote, unquote

from pyoxigraph import Literal, NamedNode

from sparql.binding import Term
from sparql.errors import ParameterError

# Eighteen digits always fit the 64 bits of Oxigraph's integers.
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_ABSOLUTE = re.compile(r"[a-z][a-z0-9+.-]*://|(?:urn|tag|mailto|info|ark|doi):", re.IGNORECASE)
_PREFIXED = re.compile(r"([\w.-]*):(.*)")
_RECORD_PATH = re.compile(r"([\w-]+)/(.+)")


class ParameterType(StrEnum):
    IRI = "iri"
    TEXT = "text"
    INTEGER = "integer"
    FOLDED = "folded"
    """Text to compare with `dz:foldedText`. The caller folds it."""
    PATTERN = "pattern"
    """Text for `REGEX`. The caller turns it into a pattern that allows variant characters."""


@dataclass(frozen=True)
class Parameter:
    name: str
    type: ParameterType
    meaning: str
    example: str
    required: bool = True

    def term(self, text: str, record_base: str, prefixes: Mapping[str, str]) -> Term:
        """Read a value. `record_base` is what precedes `profile/key` in a record's IRI."""
        try:
            if self.type is ParameterType.IRI:
                return _iri(text.strip(), record_base, prefixes)
            if self.type is ParameterType.INTEGER:
                return _integer(text.strip())
            return _text(text)
        except ValueError as error:
            raise ParameterError(
                f"The parameter {self.name} cannot be {text[:80]!r}: {error}. An example is {self.example}."
            ) from None


def _text(text: str) -> Literal:
    return Literal(text.encode().decode())  # a lone surrogate raises a ValueError here


def _integer(text: str) -> Literal:
    if not _INTEGER.fullmatch(text):
        raise ValueError("it takes a whole number of at most 18 digits")
    return Literal(int(text))


def _iri(text: str, record_base: str, prefixes: Mapping[str, str]) -> NamedNode:
    if text.startswith("<") and text.endswith(">"):
        return NamedNode(text[1:-1])
    if _ABSOLUTE.match(text):
        return NamedNode(text)
    if name := _PREFIXED.fullmatch(text):
        if name[1] not in prefixes:
            raise ValueError("its prefix is not known")
        return NamedNode(prefixes[name[1]] + name[2])
    if path := _RECORD_PATH.fullmatch(text):
        key = quote(unquote(path[2]), safe="")  # as typed, or as copied from a URL
        return NamedNode(f"{record_base}{path[1]}/{key}")
    raise ValueError("it takes an IRI, a prefixed name or a record's path")
