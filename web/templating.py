"""Pages from templates. Each gets `visit`, `frame`, and `page`: one typed object with all that it shows."""

from functools import cache
from pathlib import Path

from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from web.languages import COOKIE, translations
from web.pages.frame import Frame
from web.visit import Visit

TEMPLATES = Path(__file__).with_name("templates")
_A_YEAR = 365 * 24 * 3600


@cache
def _environment(language: str) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        extensions=["jinja2.ext.i18n"],
    )
    environment.filters["number"] = "{:,}".format
    environment.policies["ext.i18n.trimmed"] = True
    environment.install_gettext_translations(translations(language), newstyle=True)  # type: ignore[attr-defined]
    return environment


def render(visit: Visit, template: str, page: object = None, status: int = 200) -> HTMLResponse:
    source = _environment(visit.language).get_template(template)
    html = source.render(visit=visit, frame=Frame(visit), page=page)
    response = HTMLResponse(
        html, status, {"Content-Language": visit.language, "Vary": "Accept, Accept-Language, Cookie"}
    )
    if "lang" in visit.request.query_params:
        response.set_cookie(COOKIE, visit.language, max_age=_A_YEAR, httponly=True)
    return response
