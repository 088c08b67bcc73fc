"""The pages of code tables and of their codes. Peoples are one such table."""

from dataclasses import dataclass, replace

from pyoxigraph import NamedNode

from kb.errors import NotFoundError
from kb.profiles.codes import Code
from kb.search import selection
from kb.search.selection import EVERYTHING
from kb.terms import CODE, RDF, SKOS, local_name
from web.pages.connections import Connections, connections, place_markers
from web.pages.listing import Listing, Narrowing, listing
from web.pages.maps import Map, map_of
from web.pages.queries import query_url
from web.pages.text import Text
from web.pages.values import code_path, term_text
from web.visit import Visit


@dataclass(frozen=True, slots=True)
class Branch:
    label: Text
    count: int
    narrower: list["Branch"]


@dataclass(frozen=True, slots=True)
class TablePage:
    title: Text
    codes: list[Branch]
    query_url: str


@dataclass(frozen=True, slots=True)
class CodePage:
    iri: str
    title: Text
    other_names: list[Text]
    trail: list[Text]
    narrower: list[Branch]
    related: Listing
    connections: Connections
    map: Map | None
    query_url: str


def tables(visit: Visit) -> list[Branch]:
    """Each code table, with how many codes it has."""
    schemes = visit.view.model.definitions.subjects(RDF.type, SKOS.ConceptScheme)
    iris = [scheme.value for scheme in schemes if isinstance(scheme, NamedNode)]
    return [Branch(_table_name(visit, iri), len(_members(visit, iri)), []) for iri in iris]


def code_page(visit: Visit, name: str, asked: Narrowing) -> CodePage | TablePage:
    """`name` is what `code_path` makes of an IRI."""
    model = visit.view.model
    schemes = {each.value for each in model.definitions.subjects(RDF.type, SKOS.ConceptScheme)}
    for iri in (CODE[name], name):
        if iri in model.codes:
            return _code_page(visit, model.codes[iri], asked)
        if iri in schemes:
            members = _members(visit, iri)
            tops = [code for code in members if code.broader not in {each.iri for each in members}]
            query = query_url(visit, "code-table", {"table": NamedNode(iri)})
            return TablePage(_table_name(visit, iri), _branches(visit, tops), query)
    raise NotFoundError(f"There is no code {name}.")


def _code_page(visit: Visit, code: Code, asked: Narrowing) -> CodePage:
    model, records = visit.view.model, EVERYTHING.where(selection.CODE, code.iri)
    title = Text(visit.say(code.label))
    above = reversed([iri for iri in model.definitions.ancestors(code.iri, SKOS.broader) if iri != code.iri])
    schemes = model.definitions.texts(NamedNode(code.iri), SKOS.inScheme)
    linked = connections(visit, records)
    names = dict.fromkeys((code.label.zh, code.label.en, *code.synonyms))
    return CodePage(
        iri=code.iri,
        title=title,
        other_names=[Text(name) for name in names if name != title.text],
        trail=[*(_table_name(visit, iri) for iri in schemes[:1]), *(term_text(visit, iri) for iri in above)],
        narrower=_branches(visit, _under(visit, code)),
        related=listing(visit, records, asked),
        connections=replace(linked, peoples=[p for p in linked.peoples if p.label.text != title.text]),
        map=map_of(visit, place_markers(visit, records).values()),
        query_url=query_url(visit, "with-code", {"code": NamedNode(code.iri)}),
    )


def _table_name(visit: Visit, iri: str) -> Text:
    label = visit.view.model.definitions.phrase(NamedNode(iri), SKOS.prefLabel)
    return Text(visit.say(label) if label else local_name(iri), visit.url(code_path(iri)))


def _members(visit: Visit, table: str) -> list[Code]:
    model = visit.view.model
    iris = {each.value for each in model.definitions.subjects(SKOS.inScheme, table)}
    return [code for code in model.codes.values() if code.iri in iris]


def _under(visit: Visit, code: Code) -> list[Code]:
    return [each for each in visit.view.model.codes.values() if each.broader == code.iri]


def _branches(visit: Visit, codes: list[Code], above: tuple[Code, ...] = ()) -> list[Branch]:
    return [
        Branch(
            term_text(visit, code.iri),
            visit.view.index.total(EVERYTHING.where(selection.CODE, code.iri)),
            _branches(visit, _under(visit, code), (*above, code)),
        )
        for code in codes
        if code not in above
    ]
