"""/sparql: the SPARQL 1.1 Protocol for programs, and an editor for browsers."""

from typing import cast

from fastapi import APIRouter, Response
from pyoxigraph import RdfFormat

from sparql.description import service_description
from sparql.errors import QueryError
from sparql.formats import GRAPH_FORMATS, RESULT_FORMATS
from sparql.guard import QueryForm
from web.core.context import Context, RequestContext
from web.core.middleware import CONTENT_POLICY
from web.query.editor_page import editor_page
from web.query.protocol import (
    FORM,
    QUERY,
    SPARQL_HEADERS,
    SparqlRequest,
    error_response,
    format_for,
    parse_sparql_request,
)
from web.query.results_page import render_outcome
from web.query.service import data_response, run_in_own_thread, wants_page

router = APIRouter(tags=["SPARQL"])

# YASGUI's table adds one style sheet of its own, for the grips between its columns.
_EDITOR_POLICY = f"{CONTENT_POLICY}; style-src 'self' 'sha256-zCK2EVMoPc04mRF/g5CotUvxbJPWS+8V0b+s9ptqQIk='"
_TEXT = {"type": "string"}
_FORMATS = (*RESULT_FORMATS, *GRAPH_FORMATS)
_PARAMETERS = {
    "query": "A SELECT, ASK, CONSTRUCT or DESCRIBE query.",
    "format": f"One of: html, xlsx, {', '.join(each.name for each in _FORMATS)}. It overrides `Accept`.",
}
_ANSWERS: dict[str, object] = {"200": {"content": {each.media_type: {} for each in _FORMATS}}}
_GET = {
    "parameters": [
        {"name": name, "in": "query", "description": words, "schema": _TEXT}
        for name, words in _PARAMETERS.items()
    ],
    "responses": _ANSWERS,
}
_FIELDS = {"type": "object", "required": ["query"], "properties": dict.fromkeys(_PARAMETERS, _TEXT)}
_POST = {
    "requestBody": {"required": True, "content": {QUERY: {"schema": _TEXT}, FORM: {"schema": _FIELDS}}},
    "responses": _ANSWERS,
}


@router.get("/sparql", response_class=Response, openapi_extra=_GET)
@router.post("/sparql", response_class=Response, openapi_extra=_POST)
async def sparql(context: Context) -> Response:
    """Answer a query. With none, a browser gets the editor and a program the service description."""
    try:
        question = await parse_sparql_request(context.request, context.catalogue.settings.query_limits)
        return await run_in_own_thread(lambda: _respond(context, question))
    except QueryError as error:
        return error_response(error)


@router.options("/sparql", include_in_schema=False)
async def preflight() -> Response:
    allowed = {
        "Access-Control-Allow-Methods": "GET, POST, OPTIONS",
        "Access-Control-Allow-Headers": "*",
        "Access-Control-Max-Age": "86400",
    }
    return Response(status_code=204, headers=SPARQL_HEADERS | allowed)


def _respond(context: RequestContext, question: SparqlRequest) -> Response:
    if wants_page(context, question.format_names):
        page = editor_page(context, question)
        response = render_outcome(context, "sparql.html", page, page.outcome)
        response.headers["Content-Security-Policy"] = _EDITOR_POLICY
        return response
    if question.text is not None:
        return data_response(context, question.text, question)
    format = format_for(QueryForm.DESCRIBE, question.format_names, context.request)
    body = service_description(context.absolute_url("sparql"), cast(RdfFormat, format.syntax))
    return Response(body, headers=SPARQL_HEADERS, media_type=format.media_type)
