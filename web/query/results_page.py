"""A query's result on a page: its first rows, or its error."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

from fastapi import Response
from pyoxigraph import Literal, NamedNode

from kb.core.terms import DZ
from kb.services.queries.vocabulary import query_prefixes, shorten_iri
from sparql.errors import QueryError
from sparql.formats import formats_for
from sparql.guard import form_of
from sparql.results import Cell
from web.core.context import RequestContext
from web.core.templating import render
from web.core.text import Text
from web.query.protocol import SparqlRequest, headers_of, status_of
from web.query.service import XLSX, run_query

MOST_ROWS, _MOST_CELLS = 500, 10_000
FORMAT_LABELS = {
    XLSX: "Excel",
    "turtle": "Turtle",
    "jsonld": "JSON-LD",
    "ntriples": "N-Triples",
    "rdfxml": "RDF/XML",
}


@dataclass(frozen=True, slots=True)
class QueryOutcome:
    error: QueryError | None = None
    columns: tuple[str, ...] = ()
    rows: list[list[Text]] = field(default_factory=list)
    has_more: bool = False
    downloads: list[Text] = field(default_factory=list)


def run_for_page(
    context: RequestContext, text: str, question: SparqlRequest, url_as: Callable[[str], str]
) -> QueryOutcome:
    """Run a query for a page. `url_as` returns the URL of the same result in a given format."""
    try:
        table = run_query(context, text, question).table()
    except QueryError as error:
        return QueryOutcome(error)
    most = min(MOST_ROWS, _MOST_CELLS // max(len(table.columns), 1))
    rows = [[_shown(context, cell) for cell in row] for row in islice(table.rows, most)]
    names = (XLSX, *(each.name for each in formats_for(form_of(text))))
    downloads = [Text(FORMAT_LABELS.get(name, name.upper()), url_as(name)) for name in names]
    return QueryOutcome(None, table.columns, rows, next(table.rows, None) is not None, downloads)


def render_outcome(
    context: RequestContext, template: str, page: object, outcome: QueryOutcome | None
) -> Response:
    error = outcome.error if outcome else None
    response = render(context, template, page, status_of(error) if error else 200)
    response.headers.update(headers_of(error) if error else {})
    return response


def _shown(context: RequestContext, cell: Cell) -> Text:
    if not isinstance(cell, NamedNode):
        return Text(cell.value if isinstance(cell, Literal) else str(cell or ""))
    view, iri = context.view, cell.value
    if (ref := view.ref(cell)) and view.has(ref):
        return Text(iri.removeprefix(view.record_base) if "#" in iri else str(ref), context.page(ref))
    name = shorten_iri(iri, query_prefixes(view.model))
    label = view.model.label(iri)
    url = context.url("ontology") + "#" + name[3:] if label and iri.startswith(str(DZ)) else None
    return Text(f"{context.translate(label)} ({name})" if label else name, url)
