"""Builds an OAI-PMH response from one consistent state of the catalogue."""

import re
import time
from collections.abc import Sequence

from kb.catalogue import Catalogue
from kb.core.errors import CatalogueError
from kb.exports.xml_writing import DECLARATION, XSI, as_text, parent_element, text_element
from kb.ledger.clock import response_date
from kb.ledger.database import plain_errors
from kb.ledger.publications import last_publication
from kb.services.oai.repository import NAMESPACE, OaiRepository
from kb.services.oai.requests import Arguments, OaiError, validate_arguments

_ROOT = {"xmlns": NAMESPACE, "xmlns:xsi": XSI, "xsi:schemaLocation": f"{NAMESPACE} {NAMESPACE}OAI-PMH.xsd"}
_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:(?!//)([A-Za-z0-9_.!~*'();/?:@&=+$,-]|%[0-9A-Fa-f]{2})+")
_TRIES, _PAUSE_SECONDS = 100, 0.03


def respond(catalogue: Catalogue, pairs: Sequence[tuple[str, str]]) -> bytes:
    """Return the XML response to a request. Invalid arguments give an OAI-PMH error response."""
    for _ in range(_TRIES):
        with plain_errors(catalogue.path):
            date, view = response_date(catalogue.path), catalogue.view()
            with catalogue.ledger.frozen() as ledger:
                # A writer logs its changes a moment before it switches the view.
                if last_publication(ledger) <= view.stamp.publications:
                    return _document(OaiRepository(view, ledger, catalogue.settings), pairs, date)
        time.sleep(_PAUSE_SECONDS)
    raise CatalogueError("The public view is behind the log of publications. Run `dianzang rebuild`.")


def _document(repository: OaiRepository, pairs: Sequence[tuple[str, str]], date: str) -> bytes:
    arguments: Arguments = {}
    try:
        arguments = validate_arguments(pairs)
        answer = repository.answer(arguments)
    except OaiError as error:
        answer = text_element("error", str(error), {"code": error.code})
    # The schema lets only a URI be echoed as an identifier.
    echoed = {
        name: value for name, value in arguments.items() if name != "identifier" or _URI.fullmatch(value)
    }
    request = text_element("request", repository.url, echoed)
    root = parent_element("OAI-PMH", text_element("responseDate", date), request, answer, attributes=_ROOT)
    return (DECLARATION + as_text(root)).encode()
