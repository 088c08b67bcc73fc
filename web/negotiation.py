"""What a client says that it prefers, and which clients may read an answer."""

from fastapi import Request

ANY_ORIGIN = {"Access-Control-Allow-Origin": "*"}
"""The header that lets a page of any other site read an answer."""


def preferences(header: str) -> list[str]:
    """The values of an `Accept` header of any kind, best first, without those that it refuses."""
    weighted = []
    for item in header.lower().split(","):
        value, *parameters = (piece.strip() for piece in item.split(";"))
        try:
            weight = next((float(each[2:]) for each in parameters if each.startswith("q=")), 1.0)
        except ValueError:
            continue
        if value and weight > 0:
            weighted.append((-weight, value.count("*"), value))
    return [value for *_, value in sorted(weighted, key=lambda each: each[:2])]


def wants_html(request: Request) -> bool:
    return preferences(request.headers.get("accept", ""))[:1] == ["text/html"]


def accepts_gzip(request: Request) -> bool:
    return "gzip" in preferences(request.headers.get("accept-encoding", ""))
