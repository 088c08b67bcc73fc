"""The home page, and the pages of codes."""

from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse
from pyoxigraph import RdfFormat, Triple, serialize

from kb.core.terms import PREFIXES
from kb.exports.formats import RDF_DUMPS
from web.browse.code_pages import code_page, code_statements, find_code_iri, list_code_tables, table_page
from web.browse.home_page import home_page
from web.core.context import Context
from web.core.negotiation import ANY_ORIGIN, wanted_rdf_format
from web.core.templating import render
from web.widgets.listing import ListParametersDependency

router = APIRouter(tags=["Pages"], default_response_class=HTMLResponse)

Syntax = Literal["html", "turtle", "jsonld", "ntriples", "rdfxml"]


@router.get("/")
def home(context: Context) -> Response:
    """What the catalogue holds."""
    return render(context, "home.html", home_page(context))


@router.get("/code/")
def code_tables(context: Context, format: Syntax | None = None) -> Response:
    """The list of code tables. As RDF, all their codes."""
    if (name := format or wanted_rdf_format(context.request) or "html") != "html":
        return _as_data(context.view.model.code_triples, name)
    return render(context, "code_tables.html", list_code_tables(context))


@router.get("/code/{name:path}")
def code(
    context: Context, name: str, asked: ListParametersDependency, format: Syntax | None = None
) -> Response:
    """A code table, such as `people`, or one code with its records, such as `people-naxi`."""
    model = context.view.model
    iri = find_code_iri(model, name)
    if (syntax := format or wanted_rdf_format(context.request) or "html") != "html":
        return _as_data(code_statements(model, iri), syntax)
    if iri in model.codes:
        return render(context, "code.html", code_page(context, model.codes[iri], asked))
    return render(context, "code_table.html", table_page(context, iri))


def _as_data(triples: list[Triple], name: str) -> Response:
    media_type = RDF_DUMPS[name].media_type
    document = serialize(triples, format=RdfFormat.from_media_type(media_type), prefixes=PREFIXES)
    return Response(document, headers={**ANY_ORIGIN, "Vary": "Accept"}, media_type=media_type)
