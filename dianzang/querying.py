"""Queries from the command line and from Python: SPARQL text, or the name of a query."""

import re
from collections.abc import Mapping
from contextlib import closing
from difflib import get_close_matches
from io import BytesIO
from typing import TYPE_CHECKING

from kb.catalogue import Catalogue
from kb.core.errors import InputError
from kb.services.queries.service import QueryService
from kb.services.queries.vocabulary import fill_in_query, query_prefixes
from kb.views.view import View
from sparql import guard, named
from sparql.results import QueryResult

if TYPE_CHECKING:
    import rdflib

_NAME = re.compile(r"[\w-]+")


def query_text(wanted: str, parameters: Mapping[str, str], view: View) -> str:
    """Return the SPARQL of the named query `wanted`. Any text that is not a name is returned unchanged."""
    queries = named.research_queries()
    if wanted in queries:
        return fill_in_query(queries[wanted], parameters, view)
    if _NAME.fullmatch(wanted):
        near = "".join(f" Did you mean {name}?" for name in get_close_matches(wanted, queries, n=1))
        raise InputError(f"There is no query named {wanted}.{near} `dianzang query --list` shows the names.")
    if parameters:
        raise InputError("Only a named query, or a file with a named query's header, takes parameters.")
    return wanted


def answer(catalogue: Catalogue, view: View, text: str, format: str | None) -> QueryResult:
    with closing(QueryService(catalogue)) as service:
        return service.answer(view, text, format)


def rdflib_result(
    catalogue: Catalogue, wanted: str, parameters: Mapping[str, str], *, staff: bool
) -> "rdflib.query.Result":
    from rdflib.query import Result

    view = catalogue.view(staff=staff)
    text = query_text(wanted, parameters, view)
    form = guard.check(text, catalogue.settings.query_limits)
    if not form.gives_graph:
        return Result.parse(BytesIO(answer(catalogue, view, text, "json").body), format="json")
    result = Result(form.value)
    result.graph = _empty_graph(view).parse(data=answer(catalogue, view, text, "ntriples").body, format="nt")
    return result


def rdflib_graph(catalogue: Catalogue, profile: str | None, *, staff: bool) -> "rdflib.Graph":
    from kb.exports.rdf.documents import write_rdf_dump
    from kb.exports.rdf.syntaxes import NTriples

    view = catalogue.view(staff=staff)
    return _empty_graph(view).parse(data=b"".join(write_rdf_dump(NTriples, view, profile)), format="nt")


def _empty_graph(view: View) -> "rdflib.Graph":
    from rdflib import Graph

    graph = Graph()
    for prefix, namespace in query_prefixes(view.model).items():
        graph.bind(prefix, namespace)
    return graph
