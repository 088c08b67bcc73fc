"""The union-catalogue view of a work."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse

from kb.records.record import Ref
from web.pages.union_catalogue import Labels, union_page
from web.templating import render
from web.visit import Visiting

router = APIRouter(tags=["Records"])


@router.get("/union/{profile}/{key:path}", response_class=HTMLResponse)
def union_catalogue_view(
    visit: Visiting,
    profile: str,
    key: str,
    labels: Annotated[Labels, Query(description="Whose names the elements have.")] = Labels.UNION,
) -> Response:
    """A work's Dublin Core as Taiwan's union catalogue shows it, and how to cite the work."""
    return render(visit, "union.html", union_page(visit, Ref(profile, key), labels))
