"""The home page, and the pages of codes."""

from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse
from pyoxigraph import RdfFormat, serialize

from kb.exports.formats import RDF_DUMPS
from kb.terms import PREFIXES
from web.negotiation import ANY_ORIGIN
from web.pages.codes import code_named, code_page, code_statements, table_page, tables
from web.pages.home import home_page
from web.pages.listing import Narrowed
from web.templating import render
from web.visit import Visiting

router = APIRouter(tags=["Pages"], default_response_class=HTMLResponse)

Syntax = Literal["html", "turtle", "jsonld", "ntriples", "rdfxml"]


@router.get("/")
def home(visit: Visiting) -> Response:
    """What the catalogue holds."""
    return render(visit, "home.html", home_page(visit))


@router.get("/code/")
def code_tables(visit: Visiting) -> Response:
    """The list of code tables."""
    return render(visit, "code_tables.html", tables(visit))


@router.get("/code/{name:path}")
def code(visit: Visiting, name: str, asked: Narrowed, format: Syntax = "html") -> Response:
    """A code table, such as `people`, or one code with its records, such as `people-naxi`."""
    model = visit.view.model
    iri = code_named(model, name)
    if format != "html":
        media_type = RDF_DUMPS[format].media_type
        syntax = RdfFormat.from_media_type(media_type)
        document = serialize(code_statements(model, iri), format=syntax, prefixes=PREFIXES)
        return Response(document, headers=ANY_ORIGIN, media_type=media_type)
    if iri in model.codes:
        return render(visit, "code.html", code_page(visit, model.codes[iri], asked))
    return render(visit, "code_table.html", table_page(visit, iri))
