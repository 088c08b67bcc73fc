"""Reconciliation Service API 0.2, used by OpenRefine. An id is a record's path, and a type is a profile."""

from importlib.metadata import version
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse

from kb.core.errors import InputError, NotFoundError
from kb.core.terms import DZ
from kb.model.profiles.fields import FieldKind, Profile
from kb.model.records.record import Ref
from kb.values.han import loose_key
from kb.views.index.schema import short_name
from kb.views.index.selection import IndexEntry
from kb.views.search.reconciliation import find_candidates, scope_of
from kb.views.search.snippets import plans_by_column
from web.core.context import Context, RequestContext
from web.core.middleware import CONTENT_POLICY
from web.core.negotiation import ANY_ORIGIN
from web.core.site_frame import SiteFrame
from web.core.templating import render
from web.search.reconciliation_queries import ReconciliationQuery, read_batch
from web.search.summaries import summary_of
from web.widgets.cards import cards

router = APIRouter(prefix="/reconcile", tags=["Reconciliation"])

_LARGEST_BODY = 1_000_000
_SUGGESTIONS = 10
_HEADERS = {**ANY_ORIGIN, "Vary": "Accept-Language, Cookie"}

Prefix = Annotated[str, Query(max_length=300, description="What has been typed so far.")]
Cursor = Annotated[int, Query(ge=0, le=10_000, description="How many suggestions to skip.")]
Id = Annotated[str, Query(description="An entity's id: a profile's name, a slash and a key.")]


async def _posted_queries(request: Request) -> str | None:
    received = 0

    async def receive() -> Any:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > _LARGEST_BODY:
            raise HTTPException(413, f"A batch may have at most {_LARGEST_BODY:,} bytes.", ANY_ORIGIN)
        return message

    async with Request(request.scope, receive).form(max_files=0) as form:
        queries = form.get("queries", request.query_params.get("queries"))
    return queries if isinstance(queries, str) else None


@router.get("")
@router.get("/", include_in_schema=False)
def reconcile(
    context: Context, queries: Annotated[str | None, Query(description="A batch of queries, as JSON.")] = None
) -> Response:
    """The service's manifest or, with `queries`, candidates for each."""
    if queries is None:
        return JSONResponse(_manifest(context), headers=_HEADERS)
    try:
        answers = {key: {"result": _answer(context, query)} for key, query in read_batch(queries).items()}
    except InputError as error:
        return JSONResponse({"status": "error", "message": str(error)}, 400, _HEADERS)
    return JSONResponse(answers, headers=_HEADERS)


@router.post("")
@router.post("/", include_in_schema=False)
def reconcile_by_form(context: Context, queries: Annotated[str | None, Depends(_posted_queries)]) -> Response:
    """The same, with `queries` as a field of a form."""
    if queries is None:
        return JSONResponse({"status": "error", "message": "Send a form with `queries`."}, 400, _HEADERS)
    return reconcile(context, queries)


@router.options("", include_in_schema=False)
def preflight() -> Response:
    allowed = {"Access-Control-Allow-Methods": "GET, POST", "Access-Control-Allow-Headers": "*"}
    return Response(status_code=204, headers={**ANY_ORIGIN, **allowed})


@router.get("/suggest/entity")
def suggest_entity(context: Context, prefix: Prefix = "", cursor: Cursor = 0, type: str = "") -> Response:
    """Records whose title, name or number has these words."""
    selection = scope_of([type] if type else ()).matching(prefix, as_typed=True)
    found = (
        context.view.index.page(selection, offset=cursor, limit=_SUGGESTIONS).entries
        if prefix.strip()
        else ()
    )
    return _suggestions([{**_entity(context, each), "notable": [_type_of(context, each)]} for each in found])


@router.get("/suggest/type")
def suggest_type(context: Context, prefix: Prefix = "", cursor: Cursor = 0) -> Response:
    """Profiles whose name has this text."""
    found = [
        p for p in SiteFrame(context).profiles if loose_key(prefix) in loose_key(f"{p.name} {p.label.both}")
    ]
    return _suggestions([_type(context, profile) for profile in found[cursor : cursor + _SUGGESTIONS]])


@router.get("/suggest/property")
def suggest_property(context: Context, prefix: Prefix = "", cursor: Cursor = 0, type: str = "") -> Response:
    """Fields whose name has this text. A query can use them to tell apart records with the same name."""
    model = context.view.model
    found: dict[str, dict[str, Any]] = {}
    for profile in SiteFrame(context).profiles:
        for plan in plans_by_column(profile, model).values() if type in ("", profile.name) else ():
            field, name = plan.field, short_name(plan.field.path)
            is_usable = plan.is_searched and field.kind is not FieldKind.GROUP and not field.staff_only
            if is_usable and loose_key(prefix) in loose_key(f"{name} {field.column.both}"):
                described = {
                    "name": context.translate(field.column),
                    "description": context.translate(profile.label),
                }
                found.setdefault(name, {"id": name, **described})
    return _suggestions([*found.values()][cursor : cursor + _SUGGESTIONS])


@router.get("/preview", response_class=HTMLResponse)
def preview(context: Context, id: Id) -> Response:
    """A record's brief display, for a frame."""
    response = render(context, "preview.html", cards(context, [_ref(context, id)])[0])
    if not context.is_staff:
        response.headers["Content-Security-Policy"] = CONTENT_POLICY.replace("; frame-ancestors 'none'", "")
    return response


@router.get("/view", status_code=303, response_class=RedirectResponse)
def view_entity(context: Context, id: Id) -> Response:
    """Redirects to a record's page."""
    return RedirectResponse(context.page(_ref(context, id)), 303)


def _ref(context: RequestContext, entity_id: str) -> Ref:
    """Some clients escape an id as they put it into an address, and some do not."""
    profile, _, key = entity_id.partition("/")
    for ref in (Ref.from_path(entity_id), Ref(profile, key)):
        if ref.profile in context.view.model.profiles and context.view.has(ref):
            return ref
    raise NotFoundError(f"There is no record {entity_id}.")


def _manifest(context: RequestContext) -> dict[str, Any]:
    service, frame = context.absolute_url("reconcile"), SiteFrame(context)
    kinds = ("entity", "type", "property")
    return {
        "versions": ["0.2"],
        "name": frame.name.text,
        "identifierSpace": context.view.record_base,
        "schemaSpace": str(DZ),
        "serviceVersion": version("dianzang"),
        "defaultTypes": [_type(context, p) for p in frame.profiles if p.is_collection or p.is_authority],
        "view": {"url": service + "/view?id={{id}}"},
        "preview": {"url": service + "/preview?id={{id}}", "width": 480, "height": 240},
        "suggest": {kind: {"service_url": service, "service_path": f"/suggest/{kind}"} for kind in kinds},
    }


def _answer(context: RequestContext, query: ReconciliationQuery) -> list[dict[str, Any]]:
    if query.type_strict == "all" and len(query.profiles) > 1:  # A record has one profile.
        return []
    view = context.view
    found = find_candidates(view, query.query, scope_of(query.profiles), query.clues(view.model), query.size)
    return [
        {
            **_entity(context, c.entry),
            "score": c.score,
            "match": c.is_certain,
            "type": [_type_of(context, c.entry)],
        }
        for c in found
    ]


def _entity(context: RequestContext, entry: IndexEntry) -> dict[str, Any]:
    return {"id": entry.ref.path, "name": entry.label, "description": summary_of(context, entry)}


def _type_of(context: RequestContext, entry: IndexEntry) -> dict[str, Any]:
    return _type(context, context.view.model.profiles[entry.ref.profile])


def _type(context: RequestContext, profile: Profile) -> dict[str, Any]:
    return {"id": profile.name, "name": context.translate(profile.label)}


def _suggestions(found: list[dict[str, Any]]) -> Response:
    return JSONResponse({"result": found}, headers=_HEADERS)
