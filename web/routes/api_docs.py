"""The site's routes, as OpenAPI and as a page on which to try them."""

from importlib.metadata import version

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from web.negotiation import ANY_ORIGIN
from web.pages.frame import Frame
from web.templating import render
from web.visit import Visiting

router = APIRouter(include_in_schema=False)


@router.get("/openapi.json")
def description(visit: Visiting) -> Response:
    document = visit.request.app.openapi()
    paths = {
        path: {method: _as_answered(operation) for method, operation in operations.items()}
        for path, operations in document["paths"].items()
        if not path.startswith("/staff/")
    }
    info = {"title": Frame(visit).name.text, "version": version("dianzang")}
    servers = [{"url": visit.root.rstrip("/") or "/"}]
    described = {**document, "info": info, "servers": servers, "paths": paths}
    return JSONResponse(described, headers={**ANY_ORIGIN, "Vary": "Accept-Language"})


@router.get("/docs")
def docs(visit: Visiting) -> Response:
    return render(visit, "api_docs.html")


def _as_answered(operation: dict[str, dict[str, object]]) -> dict[str, object]:
    """FastAPI describes its own 422 for a bad parameter, where this site answers 400 in plain text."""
    responses = dict(operation["responses"])
    if responses.pop("422", None):
        responses.setdefault("400", {"description": "A parameter is wrong.", "content": {"text/plain": {}}})
    return {**operation, "responses": responses}
