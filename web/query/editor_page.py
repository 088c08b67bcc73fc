"""The query editor's page: the default query, the examples, and the terms for autocompletion."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from kb.core.phrases import Phrase
from kb.core.terms import RDF, RDFS, SKOS
from kb.model.profiles.model import Model
from kb.services.queries.vocabulary import fill_in_query, query_prefixes, shorten_iri
from sparql import named
from sparql.limits import QueryLimits
from web.core.context import RequestContext
from web.core.text import Text
from web.query.protocol import SparqlRequest
from web.query.results_page import QueryOutcome, run_for_page

# The views use these, but no file of the model describes them.
_STANDARD_TERMS = (
    RDF.type,
    RDF.value,
    RDFS.label,
    SKOS.broader,
    SKOS.prefLabel,
    SKOS.altLabel,
    SKOS.notation,
)


@dataclass(frozen=True, slots=True)
class EditorPage:
    query: str
    outcome: QueryOutcome | None
    examples: list[Text]
    prefixes: Mapping[str, str]
    terms: list[str]
    limits: QueryLimits


def editor_page(context: RequestContext, question: SparqlRequest) -> EditorPage:
    view, text = context.view, question.text
    prefixes = query_prefixes(view.model)
    examples = [
        Text(
            context.translate(question_of(each)),
            context.url("sparql", query=fill_in_query(each, each.examples, view)),
        )
        for each in named.research_queries().values()
    ]
    return EditorPage(
        text or named.page_query("counts").text_with({}, prefixes),
        run_for_page(context, text, question, lambda name: context.url("sparql", query=text, format=name))
        if text
        else None,
        examples,
        prefixes,
        _terms(view.model),
        context.catalogue.settings.query_limits,
    )


def question_of(query: named.NamedQuery) -> Phrase:
    return Phrase(query.question_en, query.question_zh)


@lru_cache(maxsize=4)
def _terms(model: Model) -> list[str]:
    triples = (*model.ontology_triples, *model.code_triples)
    described = {str(triple.subject)[1:-1] for triple in triples}
    above = {each for iri in described for each in (*model.super_properties(iri), *model.super_classes(iri))}
    iris = {*described, *above, *_STANDARD_TERMS}
    return sorted({shorten_iri(iri, query_prefixes(model)) for iri in iris} - iris)
