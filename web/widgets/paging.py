"""Long lists, a page at a time. `_pager.html` shows a Pager."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Query

from kb.core.errors import NotFoundError
from web.core.context import RequestContext

PAGE_SIZE = 24
_NEIGHBOURS = 2

PageNumber = Annotated[int, Query(ge=1, le=1_000_000, description="Which page of the list, from 1.")]


@dataclass(frozen=True, slots=True)
class PagerLink:
    number: int
    url: str
    follows_gap: bool


@dataclass(frozen=True, slots=True)
class Pager:
    number: int
    total: int
    first: int
    last: int
    """`first` and `last` count items, from 1."""
    previous: str | None
    next: str | None
    stops: tuple[PagerLink, ...]


def offset_of(number: int, size: int = PAGE_SIZE) -> int:
    return (number - 1) * size


def pager(
    context: RequestContext,
    number: int,
    total: int,
    size: int = PAGE_SIZE,
    anchor: str = "",
    parameter: str = "page",
) -> Pager:
    """Build a pager. Links keep the other parameters and end in `anchor`. A page past the last is a 404."""
    pages = max(1, -(-total // size))
    if number > pages:
        raise NotFoundError(f"There are only {pages} pages.")

    def url(page: int) -> str:
        return context.current_url(**{parameter: page}) + anchor

    near = range(max(1, number - _NEIGHBOURS), min(pages, number + _NEIGHBOURS) + 1)
    shown = sorted({1, *near, pages})
    return Pager(
        number=number,
        total=total,
        first=min(total, offset_of(number, size) + 1),
        last=min(total, number * size),
        previous=url(number - 1) if number > 1 else None,
        next=url(number + 1) if number < pages else None,
        stops=tuple(PagerLink(page, url(page), page > 1 and page - 1 not in shown) for page in shown),
    )
