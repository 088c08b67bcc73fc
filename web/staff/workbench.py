"""The workbench, put together."""

from collections.abc import Iterable

from fastapi import APIRouter, FastAPI

from web.staff import dashboard, login
from web.staff.access import LOOKING, LoginNeededError
from web.staff.limits import SizeLimits

#: Each route takes its visit as `AsReader`, `AsCataloguer`, `AsReviewer` or `AsAdmin`.
ROUTERS: tuple[APIRouter, ...] = (
    login.router,
    dashboard.router,
)


def add_workbench(app: FastAPI, view_routers: Iterable[APIRouter]) -> None:
    """Add the workbench, and the site's own routes once more, on the staff view."""
    app.add_middleware(SizeLimits)
    app.add_exception_handler(LoginNeededError, login.ask_to_log_in)
    for router in ROUTERS:
        app.include_router(router)
    for router in view_routers:
        app.include_router(router, prefix="/staff/site", dependencies=[LOOKING], include_in_schema=False)
