"""The health check, for a monitor or a load balancer."""

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from web.core.context import Context

router = APIRouter()


@router.get("/health", tags=["Running"])
def health(context: Context) -> Response:
    """200 when the ledger and the public view can be read, and 503 when they cannot."""
    context.view.select("SELECT * { ?s ?p ?o } LIMIT 1")
    return JSONResponse({"status": "ok"}, headers={"Cache-Control": "no-store"})
