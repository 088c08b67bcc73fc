"""The workbench's first page."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from web.staff.access import AsReader
from web.templating import render

router = APIRouter(prefix="/staff", include_in_schema=False)


@router.get("")
def entrance(visit: AsReader) -> Response:
    return RedirectResponse(visit.staff_url(), 303)


@router.get("/site")
def site_entrance(visit: AsReader) -> Response:
    return RedirectResponse(visit.url(), 303)


@router.get("/")
def dashboard(visit: AsReader) -> Response:
    return render(visit, "staff/dashboard.html", list(visit.catalogue.model.profiles.values()))
