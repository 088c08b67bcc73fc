"""A profile's export rules, read from its Turtle. docs/profile-format.md has the vocabulary."""

import hashlib
import re
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from pyoxigraph import BlankNode

from kb.core.errors import ProfileError
from kb.core.terms import DZ, RDFS
from kb.model.profiles.columns import Column, columns_of
from kb.model.profiles.definitions import Definitions, Term
from kb.model.profiles.fields import Field, Profile
from kb.model.profiles.model import Model

DC_ELEMENTS = (
    *("title", "creator", "subject", "description", "publisher", "contributor", "date", "type"),
    *("format", "identifier", "source", "language", "relation", "coverage", "rights"),
)

# A format that is not listed takes any element that XML can name.
_ELEMENTS = {
    "dc": DC_ELEMENTS,
    "dacatalog": ("Project", "Creator", "Record"),
    "edm": ("dataProvider", "provider", "rights"),
}
_ELEMENT_NAME = re.compile("[A-Za-z\u4e00-\u9fa5][A-Za-z0-9_\u4e00-\u9fa5-]*")
_SLOT = re.compile(r"\{([^{}]*)\}")


class PlaceholderFilter(StrEnum):
    ISO = "iso"
    SLASHES = "slashes"
    BARE = "bare"
    NUMBERS = "numbers"
    MEDIA_TYPE = "mediaType"


@dataclass(frozen=True, slots=True)
class Placeholder:
    """A `{column|filter}` placeholder. The column's path starts at the top of the profile."""

    column: Column
    filter: PlaceholderFilter | None = None


CrosswalkPiece = tuple[str | Placeholder, ...]


@dataclass(frozen=True, slots=True)
class CrosswalkLine:
    element: str
    pieces: tuple[CrosswalkPiece, ...]
    each: tuple[Field, ...] = ()
    separator: str = ""
    before: str = ""
    after: str = ""
    join_with: str | None = None
    label: str | None = None


@lru_cache(maxsize=256)
def crosswalk_of(model: Model, profile: Profile, format_name: str) -> tuple[CrosswalkLine, ...] | None:
    """Return the profile's crosswalk for a format, or None.

    The last one in the files is used, so that a catalogue's own crosswalk replaces a built-in one.
    """
    graph = model.definitions
    for walk in reversed(graph.values(profile.shape, DZ.crosswalk)):
        if graph.text(walk, DZ["format"]) == format_name:
            try:
                return tuple(
                    _line(graph, profile, format_name, each) for each in graph.listed(walk, DZ.lines)
                )
            except ValueError as error:
                raise ProfileError(f"The {format_name} crosswalk of {profile.name}: {error}") from error
    return None


@lru_cache(maxsize=256)
def crosswalks_digest(model: Model, profile: str) -> str:
    """Return a hash of the profile's crosswalks, or an empty string if it has none."""
    graph = model.definitions
    nodes = list(graph.values(model.profiles[profile].shape, DZ.crosswalk))
    texts: list[str] = []
    for node in nodes:
        for predicate in sorted(graph.predicates(node)):
            for value in graph.values(node, predicate):
                if not isinstance(value, BlankNode):
                    texts += (predicate, value.value)
                if graph.predicates(value) and value not in nodes:
                    nodes.append(value)
    return hashlib.sha256("\0".join(texts).encode()).hexdigest() if texts else ""


def _line(graph: Definitions, profile: Profile, format_name: str, node: Term) -> CrosswalkLine:
    element = graph.text(node, DZ.element) or ""
    known = _ELEMENTS.get(format_name)
    if element not in known if known else not _ELEMENT_NAME.fullmatch(element):
        advice = f"Choose from: {', '.join(known)}." if known else "Use letters and digits."
        raise ValueError(f"{element!r} is not a valid dz:element. {advice}")
    each = _column(profile, (), name).fields if (name := graph.text(node, DZ.each)) else ()
    pieces = tuple(_piece(profile, each, piece.value) for piece in graph.listed(node, DZ.pieces))
    if not pieces:
        raise ValueError(f"a line for {element} has no dz:pieces.")
    label = graph.phrase(node, RDFS.label)
    separator, before, after = (graph.text(node, term) or "" for term in (DZ.separator, DZ.before, DZ.after))
    join_with = graph.text(node, DZ.joinWith)
    return CrosswalkLine(
        element, pieces, each, separator, before, after, join_with, label.zh if label else None
    )


def _piece(profile: Profile, each: tuple[Field, ...], text: str) -> CrosswalkPiece:
    parts = enumerate(_SLOT.split(text))
    return tuple(_slot(profile, each, part) if index % 2 else part for index, part in parts)


def _slot(profile: Profile, each: tuple[Field, ...], text: str) -> Placeholder:
    name, _, filter_name = (part.strip() for part in text.partition("|"))
    if filter_name and filter_name not in tuple(PlaceholderFilter):
        raise ValueError(f"{{{text}}} has an unknown filter. Choose from: {', '.join(PlaceholderFilter)}.")
    return Placeholder(_column(profile, each, name), PlaceholderFilter(filter_name) if filter_name else None)


def _column(profile: Profile, inside: tuple[Field, ...], name: str) -> Column:
    for depth in range(len(inside), -1, -1):
        if found := columns_of(inside[depth - 1] if depth else profile).find(name):
            return Column(inside[:depth] + found.fields, (None,) * depth + found.positions)
    columns = columns_of(profile)
    if several := columns.candidates(name):
        raise ValueError(f"{name!r} could be {' or '.join(each.name.zh for each in several)}. Say which.")
    near = columns.nearest(name)
    raise ValueError(f"{name!r} is not a column." + (f" Did you mean {near.name.zh}?" if near else ""))
