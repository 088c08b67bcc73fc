"""Find misspelt terms: those that a museum's profile uses in our namespaces, but that are not defined."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from pyoxigraph import NamedNode

from kb.core.terms import CODE, COMMON, DZ, RDF, SH, local_name
from kb.model.profiles.definitions import Definitions, read_turtle

_OURS = (str(DZ), str(CODE), str(COMMON))
_HIDING = {local_name(each).lower(): each for each in (DZ.staffOnly, DZ.publicWhen, DZ.hiddenWhen)}
_HIDING |= {local_name(each).lower(): each for each in (DZ.dependentsPublicWhen, DZ.embargoLiftedBy)}


@dataclass(frozen=True, slots=True)
class UnknownTerm:
    file: Path
    line: int
    message: str
    is_unsafe: bool
    """True if ignoring the term could publish data meant to be hidden, as with `dz:staffonly true`."""


class TurtleFile:
    """A Turtle file with its text and prefixes, for reporting line numbers and prefixed names."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.triples, self._prefixes = read_turtle(path)
        self._text = path.read_text(encoding="utf-8-sig")

    def written(self, iri: str) -> str:
        for prefix, namespace in sorted(self._prefixes.items(), key=lambda each: -len(each[1])):
            if iri.startswith(namespace):
                return f"{prefix}:{iri.removeprefix(namespace)}"
        return f"<{iri}>"

    def line_of(self, iri: str) -> int:
        """Return the line where the term is described, or else first used. Return 1 if it is not found."""
        term = rf"{re.escape(self.written(iri))}(?![\w-])"
        for pattern in (f"^{term}", rf"^(?! *#).*(?<![\w-]){term}"):
            if found := re.search(pattern, self._text, re.MULTILINE):
                return self._text.count("\n", 0, found.start()) + 1
        return 1


def find_unknown_terms(
    paths: Sequence[Path], known: Definitions, others: Mapping[str, Iterable[str]] | None = None
) -> Iterator[UnknownTerm]:
    """`others` gives further namespaces to check, each with its local names."""
    sources = [TurtleFile(path) for path in paths]
    own = Definitions(triple for source in sources for triple in source.triples)
    defined = {term.value for each in (known, own) for term, _ in each.pairs(RDF.type)}
    defined |= {term.value for term, _ in own.pairs(SH.path)} | {COMMON.prefixes}
    defined |= {namespace + name for namespace, names in (others or {}).items() for name in names}
    hiding = {
        term.value
        for _, condition in own.pairs(DZ.hiddenWhen)
        for term in (*own.listed(condition, SH.path), *own.listed(condition, SH["in"]))
    } - {path.value for shape, path in own.pairs(SH.path) if own.value(shape, SH.name)}
    hiding |= {owned.value for _, owned in own.pairs(DZ.forClass)} - {
        target.value for _, target in own.pairs(SH.targetClass)
    }
    for source in sources:
        predicates = {triple.predicate.value for triple in source.triples}
        terms = (term for triple in source.triples for term in triple if isinstance(term, NamedNode))
        for iri in dict.fromkeys(term.value for term in terms):
            meant = _HIDING.get(local_name(iri).lower()) if iri in predicates else None
            if iri in defined or not (meant or iri.startswith((*_OURS, *(others or ())))):
                continue
            near = meant or _nearest(iri, defined)
            advice = (
                f"Did you mean {source.written(near)}?" if near else "Put new terms in your own namespace."
            )
            is_unsafe = bool(meant) or iri in hiding or (iri in predicates and iri.startswith(str(DZ)))
            yield UnknownTerm(
                source.path, source.line_of(iri), f"{source.written(iri)} is unknown. {advice}", is_unsafe
            )


def _nearest(iri: str, defined: set[str]) -> str | None:
    namespace = iri.removesuffix(local_name(iri))
    names = {local_name(each).lower(): each for each in sorted(defined) if each.startswith(namespace)}
    return next((names[name] for name in get_close_matches(local_name(iri).lower(), names, 1, 0.75)), None)
