"""Pages from templates. Each gets `context`, `frame`, and `page`: one typed object with all that it shows."""

from functools import cache
from pathlib import Path

from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from web.core.context import RequestContext
from web.core.languages import COOKIE, translations
from web.core.site_frame import SiteFrame

TEMPLATES = Path(__file__).parents[1] / "templates"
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


def render(context: RequestContext, template: str, page: object = None, status: int = 200) -> HTMLResponse:
    source = _environment(context.language).get_template(template)
    html = source.render(context=context, frame=SiteFrame(context), page=page)
    response = HTMLResponse(
        html, status, {"Content-Language": context.language, "Vary": "Accept, Accept-Language, Cookie"}
    )
    if "lang" in context.request.query_params:
        response.set_cookie(COOKIE, context.language, max_age=_A_YEAR, httponly=True)
    return response
