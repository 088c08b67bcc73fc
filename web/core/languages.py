"""The site's two languages. Messages are written in English; `locale/zh_Hant/*.po` translates them."""

from functools import cache
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from fastapi import Request

from web.core.negotiation import accepted_values

ENGLISH, CHINESE = "en", "zh-Hant"
COOKIE = "lang"
LOCALE_FOLDER = Path(__file__).parents[1] / "locale" / "zh_Hant"


def language_of(request: Request) -> str:
    """Choose the language: from `?lang=`, then the language cookie, then `Accept-Language`."""
    chosen = (request.query_params.get("lang", ""), request.cookies.get(COOKIE, ""))
    for tag in (*chosen, *accepted_values(request.headers.get("accept-language", ""))):
        if language := {"en": ENGLISH, "zh": CHINESE}.get(tag.lower().partition("-")[0]):
            return language
    return CHINESE


@cache
def translations(language: str) -> NullTranslations:
    found = NullTranslations()
    for path in sorted(LOCALE_FOLDER.glob("*.po")) if language == CHINESE else ():
        with path.open("rb") as file:
            write_mo(compiled := BytesIO(), read_po(file, locale="zh_Hant"))
        found.add_fallback(GNUTranslations(BytesIO(compiled.getvalue())))
    return found
