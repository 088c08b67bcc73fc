"""The pages of code tables and of their codes. Peoples are one such table."""

from dataclasses import dataclass, replace

from pyoxigraph import NamedNode, Triple

from kb.errors import NotFoundError
from kb.exports.formats import RDF_DUMPS
from kb.profiles.codes import Code
from kb.profiles.model import Model
from kb.search import selection
from kb.search.selection import EVERYTHING
from kb.terms import CODE, RDF, SKOS, local_name
from web.pages import schema_org
from web.pages.connections import Connections, connections
from web.pages.finding import finder_of
from web.pages.linked_data import LinkedData, as_script, downloads
from web.pages.listing import Listing, Narrowing, listing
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
    data: LinkedData


@dataclass(frozen=True, slots=True)
class CodePage:
    title: Text
    other_names: list[Text]
    trail: list[Text]
    narrower: list[Branch]
    related: Listing
    connections: Connections
    data: LinkedData


def tables(visit: Visit) -> list[Branch]:
    """Each code table that has codes, with how many."""
    schemes = visit.view.model.definitions.subjects(RDF.type, SKOS.ConceptScheme)
    iris = [scheme.value for scheme in schemes if isinstance(scheme, NamedNode)]
    found = (Branch(_table_name(visit, iri), len(_members(visit, iri)), []) for iri in iris)
    return sorted((table for table in found if table.count), key=lambda table: table.label.text.casefold())


def code_named(model: Model, name: str) -> str:
    """The IRI of a code or a code table, from what `code_path` made of it."""
    schemes = {each.value for each in model.definitions.subjects(RDF.type, SKOS.ConceptScheme)}
    for iri in (CODE[name], name):
        if iri in model.codes or iri in schemes:
            return iri
    raise NotFoundError(f"There is no code {name}.")


def code_statements(model: Model, iri: str) -> list[Triple]:
    """Those of a code, or of a table and its codes."""
    subjects = {NamedNode(iri), *model.definitions.subjects(SKOS.inScheme, iri)}
    return [triple for triple in model.code_triples if triple.subject in subjects]


def table_page(visit: Visit, iri: str) -> TablePage:
    members, title = _members(visit, iri), _table_name(visit, iri)
    tops = [code for code in members if code.broader not in {each.iri for each in members}]
    query = query_url(visit, "code-table", {"table": NamedNode(iri)})
    data = _data(visit, iri, query, schema_org.of_code_table(visit, iri, title.text))
    return TablePage(title, _branches(visit, tops), data)


def code_page(visit: Visit, code: Code, asked: Narrowing) -> CodePage:
    model, records = visit.view.model, EVERYTHING.where(selection.CODE, code.iri)
    title = Text(visit.say(code.label))
    above = reversed([iri for iri in model.definitions.ancestors(code.iri, SKOS.broader) if iri != code.iri])
    schemes = model.definitions.texts(NamedNode(code.iri), SKOS.inScheme)
    linked = connections(visit, records)
    names = dict.fromkeys((code.label.zh, code.label.en, *code.synonyms))
    query = query_url(visit, "with-code", {"code": NamedNode(code.iri)})
    return CodePage(
        title=title,
        other_names=[Text(name) for name in names if name != title.text],
        trail=[*(_table_name(visit, iri) for iri in schemes[:1]), *(term_text(visit, iri) for iri in above)],
        narrower=_branches(visit, _under(visit, code)),
        related=replace(listing(visit, records, asked), finder=finder_of(visit, code.iri)),
        connections=replace(linked, peoples=[p for p in linked.peoples if p.label.text != title.text]),
        data=_data(visit, code.iri, query, schema_org.of_code(visit, code, next(iter(schemes), None))),
    )


def _data(visit: Visit, iri: str, query: str, document: schema_org.Document) -> LinkedData:
    path = code_path(iri)
    return LinkedData(
        iri=iri,
        canonical_url=visit.absolute_url(path),
        downloads=downloads(visit, path, RDF_DUMPS),
        query_url=query,
        scripts=(as_script(document),),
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
