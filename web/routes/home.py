"""The home page, and the pages of codes."""

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from web.pages.codes import CodePage, code_page, tables
from web.pages.home import home_page
from web.pages.listing import Narrowed
from web.templating import render
from web.visit import Visiting

router = APIRouter(tags=["Pages"], default_response_class=HTMLResponse)


@router.get("/")
def home(visit: Visiting) -> Response:
    """What the catalogue holds."""
    return render(visit, "home.html", home_page(visit))


@router.get("/code/")
def code_tables(visit: Visiting) -> Response:
    """The list of code tables."""
    return render(visit, "code_tables.html", tables(visit))


@router.get("/code/{name:path}")
def code(visit: Visiting, name: str, asked: Narrowed) -> Response:
    """A code table, such as `people`, or one code with its records, such as `people-naxi`."""
    page = code_page(visit, name, asked)
    return render(visit, "code.html" if isinstance(page, CodePage) else "code_table.html", page)
