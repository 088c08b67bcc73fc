"""The union-catalogue view of a work."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse

from kb.model.records.record import Ref
from web.core.context import Context
from web.core.templating import render
from web.exchange.union_catalogue_page import Labels, union_page

router = APIRouter(tags=["Records"])


@router.get("/union/{profile}/{key:path}", response_class=HTMLResponse)
def union_catalogue_view(
    context: Context,
    profile: str,
    key: str,
    labels: Annotated[Labels, Query(description="Which set of element names to show.")] = Labels.UNION,
) -> Response:
    """A work's Dublin Core as Taiwan's union catalogue shows it, and how to cite the work."""
    return render(context, "union.html", union_page(context, Ref(profile, key), labels))
