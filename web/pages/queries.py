"""The queries in `sparql/pages/`: their answers, and links that open them in the editor."""

from pyoxigraph import NamedNode, QuerySolution

from kb.records.record import Ref
from kb.terms import PREFIXES
from sparql import named
from sparql.binding import Bindings
from web.visit import Visit


def rows_from(visit: Visit, name: str, bindings: Bindings) -> list[QuerySolution]:
    return visit.view.select(named.page(name).text, bindings)


def refs_from(visit: Visit, name: str, bindings: Bindings) -> list[Ref]:
    """The records in the query's first column, each once."""
    firsts = (row[0] for row in rows_from(visit, name, bindings))
    refs = (visit.view.ref(term) for term in firsts if isinstance(term, NamedNode))
    return [ref for ref in dict.fromkeys(refs) if ref]


def query_url(visit: Visit, name: str, bindings: Bindings) -> str:
    return visit.url("sparql", query=named.page(name).text_with(bindings, PREFIXES))
