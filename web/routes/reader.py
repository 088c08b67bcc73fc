"""The reader."""

from fastapi import APIRouter, Response

from kb.records.record import Ref
from web.middleware import CONTENT_POLICY
from web.pages.reader import reader
from web.templating import render
from web.visit import Visiting

router = APIRouter(include_in_schema=False)

# The one rule that the release of OpenSeadragon in package.json writes into the page.
_VIEWER_STYLE = "sha256-9xTiqzfwFaL2SGb1rmr8gysEwVVjIvqWAgmZgqFqpEE="


@router.get("/read/{profile}/{key:path}")
def read(visit: Visiting, profile: str, key: str, page: str | None = None) -> Response:
    response = render(visit, "reader.html", reader(visit, Ref(profile, key), page))
    response.headers["Content-Security-Policy"] = f"{CONTENT_POLICY}; style-src 'self' '{_VIEWER_STYLE}'"
    return response
