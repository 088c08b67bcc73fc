"""The queries in `sparql/pages/`: their answers, and links that open them in the editor."""

from pyoxigraph import NamedNode, QuerySolution

from kb.core.terms import PREFIXES
from kb.model.records.record import Ref
from sparql import named
from sparql.binding import Bindings
from web.core.context import RequestContext


def rows_from(context: RequestContext, name: str, bindings: Bindings) -> list[QuerySolution]:
    return context.view.select(named.page_query(name).text, bindings)


def refs_from(context: RequestContext, name: str, bindings: Bindings) -> list[Ref]:
    """The records in the query's first column, each once."""
    firsts = (row[0] for row in rows_from(context, name, bindings))
    refs = (context.view.ref(term) for term in firsts if isinstance(term, NamedNode))
    return [ref for ref in dict.fromkeys(refs) if ref]


def query_url(context: RequestContext, name: str, bindings: Bindings) -> str:
    return context.url("sparql", query=named.page_query(name).text_with(bindings, PREFIXES))
