"""Four syntaxes of RDF, written from sorted lines of N-Triples.

Oxigraph writes those lines much faster than Python can loop over triples, and many lines share a property
and value. So each syntax translates a distinct pair once, caches it, and then only joins strings.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from kb.core.errors import ProfileError
from kb.core.terms import DZ, RDF, RDFS, XSD
from kb.exports.xml_writing import DECLARATION, escape_text, quote_attribute

NTriplesLines = list[str]
"""Lines of N-Triples, each ending in ` .`, grouped by subject."""

_TYPE = f"<{RDF.type}>"
_INTEGER, _BOOLEAN = f"^^<{XSD.integer}>", f"^^<{XSD.boolean}>"
# Longer numbers would lose digits in JavaScript.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")
_LOCAL_NAME = re.compile(r"\w([\w.-]*[\w-])?", re.ASCII)
_NAME_START = "A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u00ff\u4e00-\u9fa5"
_XML_NAME = re.compile(f"[{_NAME_START}][{_NAME_START}0-9.-]*$")
_CACHE_SIZE = 20_000


class RdfSyntax:
    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self.prefixes = dict(sorted(prefixes.items()))
        self._prefix_of = {namespace: prefix for prefix, namespace in self.prefixes.items()}
        self._translated = lru_cache(_CACHE_SIZE)(self._translate)

    def document(self, batches: Iterable[NTriplesLines]) -> Iterator[bytes]:
        yield self._opening().encode()
        yield from (self._body(lines).encode() for lines in batches if lines)
        yield self._closing().encode()

    def _opening(self) -> str:
        return ""

    def _closing(self) -> str:
        return ""

    def _body(self, lines: NTriplesLines) -> str:
        split = (line.partition(" ") for line in lines)
        return "".join(
            self._description(subject, [self._translated(rest) for _, _, rest in statements])
            for subject, statements in groupby(split, itemgetter(0))
        )

    def _translate(self, rest: str) -> tuple[str, str]:
        predicate, _, value = rest[:-2].partition(" ")
        return self._pair(predicate, value)

    def _pair(self, predicate: str, value: str) -> tuple[str, str]:
        """Translate a property and a value from N-Triples into this syntax."""
        raise NotImplementedError

    def _description(self, subject: str, pairs: list[tuple[str, str]]) -> str:
        raise NotImplementedError

    def _prefixed(self, iri: str) -> str | None:
        cut = max(iri.rfind("#"), iri.rfind("/")) + 1
        prefix = self._prefix_of.get(iri[:cut])
        return f"{prefix}:{iri[cut:]}" if prefix and _LOCAL_NAME.fullmatch(iri, cut) else None


def _literal(term: str) -> tuple[str, str]:
    """Split a literal into its quoted text (valid JSON too) and its suffix: `@en`, `^^<…>` or nothing."""
    end = term.rindex('"') + 1
    return term[:end], term[end:]


def _unquoted(text: str, suffix: str) -> str | None:
    """Return an integer or boolean without quotes, as Turtle and JSON write it. None for other values."""
    is_plain = _PLAIN_INTEGER.fullmatch(text[1:-1]) if suffix == _INTEGER else None
    return text[1:-1] if is_plain or (suffix == _BOOLEAN and text in ('"true"', '"false"')) else None


def _by_property(pairs: list[tuple[str, str]], first: str) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {first: []}
    for predicate, value in pairs:
        values.setdefault(predicate, []).append(value)
    if not values[first]:
        del values[first]
    return values


class NTriples(RdfSyntax):
    def _body(self, lines: NTriplesLines) -> str:
        return "\n".join(lines) + "\n"


class Turtle(RdfSyntax):
    def _opening(self) -> str:
        return "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in self.prefixes.items())

    def _pair(self, predicate: str, value: str) -> tuple[str, str]:
        return "a" if predicate == _TYPE else self._term(predicate), self._term(value)

    def _term(self, term: str) -> str:
        if term[0] != '"':
            return self._prefixed(term[1:-1]) or term
        text, suffix = _literal(term)
        return _unquoted(text, suffix) or (f"{text}^^{self._term(suffix[2:])}" if suffix[:1] == "^" else term)

    def _description(self, subject: str, pairs: list[tuple[str, str]]) -> str:
        statements = [f"{name} {', '.join(values)}" for name, values in _by_property(pairs, "a").items()]
        return f"\n{self._term(subject)}\n    " + " ;\n    ".join(statements) + " .\n"


class JsonLd(RdfSyntax):
    """Our own terms need no prefix. The context is in the document, so nothing is fetched to read it."""

    _separator = ""

    def _opening(self) -> str:
        context = {"@vocab": str(DZ), **self.prefixes, "label": RDFS.label}
        self._separator = ""
        return f'{{\n"@context": {json.dumps(context, ensure_ascii=False, indent=2)},\n"@graph": ['

    def _closing(self) -> str:
        return "\n]\n}\n"

    def _pair(self, predicate: str, value: str) -> tuple[str, str]:
        if predicate == _TYPE and value[0] == "<":
            return "@type", f'"{self._term(value)}"'
        return self.name_of(predicate[1:-1]), self._value(value)

    def name_of(self, predicate: str) -> str:
        """The JSON key of a property."""
        return "label" if predicate == RDFS.label else self._term(f"<{predicate}>")

    def _term(self, iri: str) -> str:
        name = self._prefixed(iri[1:-1]) or iri[1:-1]
        own = name.removeprefix("dz:")
        return name if own in self.prefixes or own == "label" else own

    def _value(self, term: str) -> str:
        if term[0] != '"':
            return f"{{{self._id(term)}}}"
        text, suffix = _literal(term)
        if suffix[:1] == "@":
            return f'{{"@value": {text}, "@language": "{suffix[1:]}"}}'
        if suffix:
            return _unquoted(text, suffix) or f'{{"@value": {text}, "@type": "{self._term(suffix[2:])}"}}'
        return text

    def _id(self, term: str) -> str:
        if term[0] == "_":
            return f'"@id": "{term}"'
        iri = term[1:-1]
        # An address such as <dc:x> would be read as a prefixed name.
        if (scheme := iri.partition(":")[0]) in self.prefixes:
            return f'"@context": {{"{scheme}": null}}, "@id": "{iri}"'
        return f'"@id": "{self._prefixed(iri) or iri}"'

    def _description(self, subject: str, pairs: list[tuple[str, str]]) -> str:
        statements = [
            f'"{name}": {values[0]}' if len(values) == 1 else f'"{name}": [{", ".join(values)}]'
            for name, values in _by_property(pairs, "@type").items()
        ]
        before, self._separator = self._separator, ","
        return f"{before}\n  {{\n    {self._id(subject)},\n    " + ",\n    ".join(statements) + "\n  }"


class RdfXml(RdfSyntax):
    def _opening(self) -> str:
        namespaces = "".join(
            f"\n    xmlns:{prefix}={quote_attribute(iri)}" for prefix, iri in self.prefixes.items()
        )
        return f"{DECLARATION}<rdf:RDF{namespaces}>\n"

    def _closing(self) -> str:
        return "</rdf:RDF>\n"

    def _pair(self, predicate: str, value: str) -> tuple[str, str]:
        name, namespace = self._element(predicate[1:-1])
        if value[0] != '"':
            return name, f"    <{name}{namespace} {self._node(value, 'resource')}/>\n"
        text, suffix = _literal(value)
        if suffix:
            suffix = (
                f' xml:lang="{suffix[1:]}"'
                if suffix[0] == "@"
                else f" rdf:datatype={quote_attribute(suffix[3:-1])}"
            )
        content = escape_text(json.loads(text, strict=False) if "\\" in text else text[1:-1])
        return name, f"    <{name}{namespace}{suffix}>{content}</{name}>\n"

    def _element(self, iri: str) -> tuple[str, str]:
        name = _XML_NAME.search(iri, max(iri.rfind("#"), iri.rfind("/")))
        if name is None:
            raise ProfileError(f"RDF/XML cannot name the property <{iri}>. Let its IRI end in a letter.")
        prefix = self._prefix_of.get(namespace := iri[: name.start()])
        return (f"{prefix}:{name[0]}", "") if prefix else (name[0], f" xmlns={quote_attribute(namespace)}")

    def _node(self, term: str, attribute: str) -> str:
        return (
            f'rdf:nodeID="b{term[2:]}"'
            if term[0] == "_"
            else f"rdf:{attribute}={quote_attribute(term[1:-1])}"
        )

    def _description(self, subject: str, pairs: list[tuple[str, str]]) -> str:
        statements = "".join(map(itemgetter(1), pairs))
        return f"  <rdf:Description {self._node(subject, 'about')}>\n{statements}  </rdf:Description>\n"
