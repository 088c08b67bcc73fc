"""The formats in which one record, or a whole view, can be had."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from kb.exports import citations
from kb.exports.metadata.anthropology import ANTHROPOLOGY
from kb.exports.metadata.cdwa_lite import CDWA_LITE
from kb.exports.metadata.dacatalog import DACATALOG
from kb.exports.metadata.dublin_core import DUBLIN_CORE
from kb.exports.metadata.edm import EDM
from kb.exports.metadata.linked_art import CONTEXT, LINKED_ART
from kb.exports.rdf.documents import dump, record_document
from kb.exports.rdf.syntaxes import JsonLd, NTriples, RdfXml, Syntax, Turtle
from kb.records.record import Ref
from kb.views.view import View


def _always(view: View, ref: Ref) -> bool:
    return True


@dataclass(frozen=True, slots=True)
class RecordFormat:
    label: str
    media_type: str
    suffix: str
    """With its dot."""
    render: Callable[[View, Ref], bytes]
    applies: Callable[[View, Ref], bool] = _always
    """Whether a record of the view can be had in this format."""


@dataclass(frozen=True, slots=True)
class DumpFormat:
    label: str
    media_type: str
    suffix: str
    stream: Callable[[View, str | None], Iterator[bytes]]
    """All of a view, or one profile of it, in pieces. The same view always gives the same bytes."""


_RDF = {
    "turtle": ("Turtle", "text/turtle", ".ttl", Turtle),
    "jsonld": ("JSON-LD", "application/ld+json", ".jsonld", JsonLd),
    "ntriples": ("N-Triples", "application/n-triples", ".nt", NTriples),
    "rdfxml": ("RDF/XML", "application/rdf+xml", ".rdf", RdfXml),
}

SYNTAXES: dict[str, type[Syntax]] = {name: syntax for name, (*_, syntax) in _RDF.items()}

RDF_DUMPS = {
    name: DumpFormat(label, media_type, suffix, partial(dump, syntax))
    for name, (label, media_type, suffix, syntax) in _RDF.items()
}

STANDARDS = {
    "dc": DUBLIN_CORE,
    "dacatalog": DACATALOG,
    "anthropology": ANTHROPOLOGY,
    "cdwa": CDWA_LITE,
    "edm": EDM,
    "linked-art": LINKED_ART,
}

_XML = ("application/xml", ".xml")
_NOT_XML = {"linked-art": (f'application/ld+json;profile="{CONTEXT}"', ".json")}

DUMP_FORMATS = {
    **RDF_DUMPS,
    **{
        name: DumpFormat(standard.label, *_NOT_XML.get(name, _XML), standard.stream)
        for name, standard in STANDARDS.items()
    },
}

CITATION_FORMATS = {
    name: RecordFormat(label, media_type, suffix, render, citations.is_citable)
    for name, label, media_type, suffix, render in (
        ("ris", "RIS", "application/x-research-info-systems", ".ris", citations.ris),
        ("bibtex", "BibTeX", "application/x-bibtex", ".bib", citations.bibtex),
        ("csl-json", "CSL-JSON", "application/vnd.citationstyles.csl+json", ".json", citations.csl_json),
    )
}

#: Where two share a media type, the first is the one that `Accept` asks for.
RECORD_FORMATS = {
    **{
        name: RecordFormat(label, media_type, suffix, partial(record_document, syntax))
        for name, (label, media_type, suffix, syntax) in _RDF.items()
    },
    **{
        name: RecordFormat(standard.label, *_NOT_XML.get(name, _XML), standard.render, standard.applies)
        for name, standard in STANDARDS.items()
    },
    **CITATION_FORMATS,
}
