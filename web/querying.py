"""The site's query service: its life, and its answers as responses."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing

from anyio import CapacityLimiter, to_thread
from fastapi import FastAPI, Response

from kb.queries.service import QueryService
from sparql.answers import Answer
from sparql.formats import Format
from sparql.guard import check
from web.sparql_protocol import OPEN_TO_ALL, Question, format_for
from web.visit import Visit


@asynccontextmanager
async def stopping_workers(app: FastAPI) -> AsyncIterator[None]:
    with closing(app.state.queries):
        yield


async def apart(respond: Callable[[], Response]) -> Response:
    """In a thread that pages do not share, so that queries waiting for a worker never hold a page up."""
    return await to_thread.run_sync(respond, limiter=CapacityLimiter(1))


def answer_to(visit: Visit, text: str, question: Question, format: Format | None = None) -> Answer:
    service: QueryService = visit.request.app.state.queries
    return service.answer(
        visit.view, text, format, default_graphs=question.default_graphs, named_graphs=question.named_graphs
    )


def as_data(visit: Visit, text: str, question: Question) -> Response:
    form = check(text, visit.catalogue.settings.query_limits)
    answer = answer_to(visit, text, question, format_for(form, question.format_names, visit.request))
    return Response(answer.body, headers=OPEN_TO_ALL, media_type=answer.media_type)
