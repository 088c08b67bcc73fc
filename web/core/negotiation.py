"""Content negotiation: the one parser of `Accept` headers, and the CORS header."""

from fastapi import Request
from werkzeug.http import parse_accept_header

from kb.exports.formats import RDF_DUMPS

ANY_ORIGIN = {"Access-Control-Allow-Origin": "*"}
"""The CORS header that lets pages on any other site read a response."""


def parse_accept_weights(header: str) -> dict[str, float]:
    """Map each value of an `Accept*` header, without its parameters, to its `q`. A `q` of 0 means refused."""
    found: dict[str, float] = {}
    for value, weight in parse_accept_header(header.lower()):
        found.setdefault(value.partition(";")[0].strip(), weight)
    return found


def accepted_values(header: str) -> list[str]:
    """The values that the header accepts, best first. Among equals, wildcards come last."""
    accepted = {value: weight for value, weight in parse_accept_weights(header).items() if weight > 0}
    return sorted(accepted, key=lambda value: (-accepted[value], value.count("*")))


def wants_html(request: Request) -> bool:
    return accepted_values(request.headers.get("accept", ""))[:1] == ["text/html"]


def accepts_gzip(request: Request) -> bool:
    return "gzip" in accepted_values(request.headers.get("accept-encoding", ""))


def wanted_rdf_format(request: Request) -> str | None:
    """The name of the RDF format that the client prefers to HTML, if any."""
    names = {each.media_type: name for name, each in RDF_DUMPS.items()}
    accepted = accepted_values(request.headers.get("accept", ""))
    return names.get(next((each for each in accepted if each in (*names, "text/html")), ""))
