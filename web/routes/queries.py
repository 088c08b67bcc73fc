"""/queries/: each named query as a URL with parameters."""

from collections.abc import Mapping
from dataclasses import dataclass

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse

from kb.errors import NotFoundError
from kb.queries.vocabulary import filled_in
from sparql import named
from sparql.errors import ParameterError, QueryError
from sparql.named import NamedQuery
from web.pages.answers import Outcome, outcome_of, render_outcome
from web.pages.editor import question_of
from web.pages.text import Text
from web.querying import apart, as_data, wants_page
from web.sparql_protocol import OPEN_TO_ALL, Question, parameters_in, refusal
from web.templating import render
from web.visit import Visit, Visiting

router = APIRouter(tags=["SPARQL"])

_OF_THE_SITE = ("format", "lang")


@dataclass(frozen=True, slots=True)
class QueryPage:
    query: NamedQuery
    question: Text
    values: Mapping[str, str]
    text: str | None
    outcome: Outcome


@router.get("/queries", include_in_schema=False)
def without_slash(visit: Visiting) -> Response:
    return RedirectResponse(visit.url("queries/"), 301)


@router.get("/queries/", response_class=HTMLResponse, responses={200: {"content": {"application/json": {}}}})
def named_queries(visit: Visiting, format: str | None = None) -> Response:
    """The named queries, with their parameters: a page for a browser, else JSON."""
    queries = named.research().values()
    if wants_page(visit, [format] if format else []):
        links = [(q, Text(visit.say(question_of(q)), visit.url(f"queries/{q.name}"))) for q in queries]
        return render(visit, "queries.html", links)
    described = [
        {
            "name": query.name,
            "question": {"en": query.question_en, "zh-Hant": query.question_zh},
            "parameters": [vars(parameter) for parameter in query.parameters],
            "example": visit.absolute_url(f"queries/{query.name}", **query.examples),
        }
        for query in queries
    ]
    return JSONResponse(described, headers=OPEN_TO_ALL)


@router.get("/queries/{name}", response_class=Response)
async def named_query(visit: Visiting, name: str, format: str | None = None) -> Response:
    """Answer a named query. Its parameters go in the query string; the formats are those of /sparql."""
    if name not in named.research():
        raise NotFoundError(f"There is no query named {name}.")
    question = Question(None, (format,) if format else ())
    try:
        return await apart(lambda: _respond(visit, named.research()[name], question))
    except QueryError as error:
        return refusal(error)


def _respond(visit: Visit, query: NamedQuery, question: Question) -> Response:
    pairs = [
        pair for pair in parameters_in(visit.request.scope["query_string"]) if pair[0] not in _OF_THE_SITE
    ]
    if len(values := dict(pairs)) < len(pairs):
        raise ParameterError("Give each parameter once.")
    if not wants_page(visit, question.format_names):
        return as_data(visit, filled_in(query, values, visit.view), question)
    values = values or {each.name: each.example for each in query.parameters if each.required}
    text = None
    try:
        text = filled_in(query, values, visit.view)
        path = f"queries/{query.name}"
        outcome = outcome_of(visit, text, question, lambda name: visit.url(path, **values, format=name))
    except QueryError as error:
        outcome = Outcome(error)
    page = QueryPage(query, Text(visit.say(question_of(query))), values, text, outcome)
    return render_outcome(visit, "query.html", page, outcome)
