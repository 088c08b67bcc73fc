"""/activity/: the feed of changes to public records."""

from typing import Annotated

from fastapi import APIRouter, Path, Response
from fastapi.responses import JSONResponse

from kb.services import change_feed
from web.browse import record_routes
from web.core.context import Context
from web.core.negotiation import ANY_ORIGIN, wants_html
from web.widgets.listing import ListParametersDependency

router = APIRouter(prefix="/activity", tags=["Dumps"])


@router.get("/")
def feed(context: Context, asked: ListParametersDependency, format: str | None = None) -> Response:
    """Every change to a public record, as in IIIF Change Discovery 1.0.

    Start at `last`, and follow `prev`.
    """
    # A catalogue may have a collection of this name.
    if "activity" in context.view.model.profiles and (format or wants_html(context.request)):
        return record_routes.collection(context, "activity", asked, format)
    return _response(change_feed.feed(context.view))


@router.get("/page-{number}")
def feed_page(context: Context, number: Annotated[int, Path(ge=0)]) -> Response:
    """Up to 100 changes, the oldest first."""
    return _response(change_feed.feed_page(context.view, context.catalogue.ledger, number))


def _response(document: change_feed.Json) -> Response:
    return JSONResponse(document, headers=ANY_ORIGIN, media_type=change_feed.MEDIA_TYPE)
