"""The prefixes that queries and their results use for a catalogue's terms."""

from collections.abc import Callable, Mapping
from functools import lru_cache

from kb.core.terms import DASH, PREFIXES, SH
from kb.model.profiles.model import Model
from kb.values.han import fold, variant_pattern
from kb.views.view import View
from sparql.named import NamedQuery
from sparql.parameters import ParameterType

_PREPARE: dict[ParameterType | None, Callable[[str], str]] = {
    ParameterType.FOLDED: fold,
    ParameterType.PATTERN: variant_pattern,
}


@lru_cache(maxsize=4)
def query_prefixes(model: Model) -> Mapping[str, str]:
    """Return the prefixes that a query need not declare. Shapes are in no view, so theirs are left out."""
    used = {str(term) for triple in (*model.ontology_triples, *model.code_triples) for term in triple}
    return PREFIXES | {
        prefix: namespace
        for prefix, namespace in sorted(model.prefixes.items())
        if namespace not in (str(SH), str(DASH)) and any(term.startswith(f"<{namespace}") for term in used)
    }


def shorten_iri(iri: str, prefixes: Mapping[str, str]) -> str:
    """`dz:title`, or the IRI itself if no prefix fits."""
    fitting = [
        (len(namespace), prefix) for prefix, namespace in prefixes.items() if iri.startswith(namespace)
    ]
    if not fitting:
        return iri
    length, prefix = max(fitting)
    return f"{prefix}:{iri[length:]}"


def fill_in_query(query: NamedQuery, values: Mapping[str, str], view: View) -> str:
    """Return a named query as self-contained SPARQL, with these values filled in."""
    prefixes = query_prefixes(view.model)
    types = {parameter.name: parameter.type for parameter in query.parameters}
    values = {name: _PREPARE.get(types.get(name), str)(text) for name, text in values.items()}
    return query.text_with(query.bindings(values, view.record_base, prefixes), prefixes)
