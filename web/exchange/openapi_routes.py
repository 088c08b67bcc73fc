"""The site's routes, as OpenAPI and as a page on which to try them."""

from importlib.metadata import version

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from web.core.context import Context
from web.core.negotiation import ANY_ORIGIN
from web.core.site_frame import SiteFrame
from web.core.templating import render

router = APIRouter(include_in_schema=False)


@router.get("/openapi.json")
def description(context: Context) -> Response:
    document = context.request.app.openapi()
    paths = {
        path: {method: _as_answered(operation) for method, operation in operations.items()}
        for path, operations in document["paths"].items()
        if not path.startswith("/staff/")
    }
    info = {"title": SiteFrame(context).name.text, "version": version("dianzang")}
    servers = [{"url": context.root.rstrip("/") or "/"}]
    described = {**document, "info": info, "servers": servers, "paths": paths}
    return JSONResponse(described, headers={**ANY_ORIGIN, "Vary": "Accept-Language"})


@router.get("/docs")
def docs(context: Context) -> Response:
    return render(context, "api_docs.html")


def _as_answered(operation: dict[str, dict[str, object]]) -> dict[str, object]:
    """Replace FastAPI's 422 for a bad parameter with the plain-text 400 that this site returns."""
    responses = dict(operation["responses"])
    if responses.pop("422", None):
        responses.setdefault("400", {"description": "A parameter is wrong.", "content": {"text/plain": {}}})
    return {**operation, "responses": responses}
