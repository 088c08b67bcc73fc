"""The site, put together."""

from pathlib import Path

from fastapi import APIRouter, FastAPI
from fastapi.staticfiles import StaticFiles

from kb.catalogue import Catalogue
from kb.queries.service import QueryService
from web.errors import handle_errors
from web.mending import Mending
from web.middleware import Manners
from web.querying import stopping_workers
from web.routes import (
    api_docs,
    crawling,
    dumps,
    harvesting,
    health,
    home,
    iiif,
    model,
    queries,
    reader,
    records,
    sparql,
    union_catalogue,
)
from web.search import concordance, reconciliation
from web.search import routes as search
from web.staff.workbench import add_workbench

#: What reads a view. Each is served to the public, and again under /staff/site on the staff view.
VIEW_ROUTERS: tuple[APIRouter, ...] = (
    home.router,
    search.router,
    concordance.router,
    reconciliation.router,
    sparql.router,
    queries.router,
    model.router,
    iiif.router,
    reader.router,
    dumps.router,
    union_catalogue.router,
    records.router,  # Last: its routes match any path.
)

#: What is served once: protocols for harvesters. The workbench has its list in web/staff/workbench.py.
OTHER_ROUTERS: tuple[APIRouter, ...] = (
    api_docs.router,
    crawling.router,
    health.router,
    harvesting.router,
    dumps.void_router,
)


def create_app(catalogue: Catalogue) -> FastAPI:
    app = FastAPI(title="Dianzang", openapi_url=None, redirect_slashes=False, lifespan=stopping_workers)
    app.state.catalogue = catalogue
    app.state.queries = QueryService(catalogue, forwards=catalogue.settings.store_answers)
    add_workbench(app, VIEW_ROUTERS)
    app.add_middleware(Mending, catalogue=catalogue)
    app.add_middleware(Manners, catalogue=catalogue)
    handle_errors(app)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")), name="static")
    for router in (*OTHER_ROUTERS, *VIEW_ROUTERS):
        app.include_router(router)
    return app
