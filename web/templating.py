"""Pages from templates. Each gets `visit`, and `page`: one typed object with all that it shows."""

from functools import cache
from pathlib import Path

from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from web.languages import translations
from web.visit import Visit

TEMPLATES = Path(__file__).with_name("templates")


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
    environment.policies["ext.i18n.trimmed"] = True
    environment.install_gettext_translations(translations(language), newstyle=True)  # type: ignore[attr-defined]
    return environment


def render(visit: Visit, template: str, page: object = None, status: int = 200) -> HTMLResponse:
    html = _environment(visit.language).get_template(template).render(visit=visit, page=page)
    return HTMLResponse(
        html, status, {"Content-Language": visit.language, "Vary": "Accept, Accept-Language, Cookie"}
    )
