"""Search, and suggestions for a search box."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse, JSONResponse

from kb.errors import InputError
from kb.search.asking import Search, selection_of
from kb.search.candidates import scope_of
from kb.search.results import COLUMNS, as_json, find, hit_of
from web.negotiation import ANY_ORIGIN
from web.search.narrowing import offered
from web.search.parameters import Asked, Format, Parameters, search_of
from web.search.results import refusal_page, search_page
from web.search.summaries import summary_of
from web.search.tables import csv_response
from web.templating import render
from web.visit import Visit, Visiting

router = APIRouter(tags=["Search"])

_MOST_SUGGESTIONS = 8
_VARYING = {**ANY_ORIGIN, "Vary": "Accept-Language, Cookie"}


@router.get(
    "/search",
    response_class=HTMLResponse,
    responses={200: {"content": {"application/json": {}, "text/csv": {}}}},
)
def search(visit: Visiting, asked: Asked) -> Response:
    """Find records. Any facet is also a parameter, which may repeat: `collection`, `has`, `people`, `place`,
    `person`, `type`, `subject`, `language`, `script`, `inside`, or `f.` and a facet's property."""
    wanted = search_of(visit, asked)
    if asked.format is Format.JSON:
        return _json(visit, asked, wanted)
    if asked.format is Format.CSV:
        view = visit.view
        hits = (hit_of(view, entry) for entry in view.index.entries(selection_of(view, wanted), asked.order))
        return csv_response("search", COLUMNS, ([getattr(hit, name) for name in COLUMNS] for hit in hits))
    try:
        return render(visit, "search.html", search_page(visit, asked, wanted))
    except InputError as error:
        return render(visit, "search.html", refusal_page(asked, visit.say(error.advice)), 400)


@router.get("/search/suggest")
def suggest(
    visit: Visiting, q: Annotated[str, Query(description="What has been typed so far.")] = ""
) -> Response:
    """Titles, names and numbers that have these words. The last word may be unfinished."""
    selection = scope_of(()).matching(q, as_typed=True)
    entries = visit.view.index.page(selection, limit=_MOST_SUGGESTIONS).entries if q.strip() else ()
    results = [
        {"title": entry.label, "description": summary_of(visit, entry), "url": visit.page(entry.ref)}
        for entry in entries
    ]
    return JSONResponse({"results": results}, headers=_VARYING)


def _json(visit: Visit, asked: Parameters, wanted: Search) -> Response:
    view = visit.view
    selection = selection_of(view, wanted)
    found = find(view, selection, asked.order, asked.offset, asked.limit)
    answer = as_json(view, found, visit.language)
    for result, hit in zip(answer["results"], found.results, strict=True):
        result["url"] = visit.absolute_url(hit.ref.path)
    has_next = asked.offset + asked.limit < found.total
    answer["next"] = visit.absolute_url("search") + visit.here(page=asked.page + 1) if has_next else None
    answer["facets"] = {
        facet.name: [{"value": o.value, "label": visit.say(o.label), "count": o.count} for o in options]
        for facet, options in offered(view, selection).items()
    }
    return JSONResponse(answer, headers=_VARYING)
