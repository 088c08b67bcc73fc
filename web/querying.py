"""The site's query service: its life, and its answers as responses."""

from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, closing

from anyio import CapacityLimiter, to_thread
from fastapi import FastAPI, Response

from kb.queries.service import QueryService
from kb.queries.workbooks import workbook_of
from sparql.answers import Answer
from sparql.formats import Format
from sparql.guard import check
from web.negotiation import wants_html
from web.sparql_protocol import OPEN_TO_ALL, Question, format_for
from web.visit import Visit

HTML, XLSX = "html", "xlsx"
_XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@asynccontextmanager
async def stopping_workers(app: FastAPI) -> AsyncIterator[None]:
    with closing(app.state.queries):
        yield


async def apart(respond: Callable[[], Response]) -> Response:
    """In a thread that pages do not share, so that queries waiting for a worker never hold a page up."""
    return await to_thread.run_sync(respond, limiter=CapacityLimiter(1))


def wants_page(visit: Visit, names: Sequence[str]) -> bool:
    return names[0] == HTML if names else wants_html(visit.request)


def answer_to(visit: Visit, text: str, question: Question, format: Format | None = None) -> Answer:
    service: QueryService = visit.request.app.state.queries
    return service.answer(
        visit.view, text, format, default_graphs=question.default_graphs, named_graphs=question.named_graphs
    )


def as_data(visit: Visit, text: str, question: Question) -> Response:
    if question.format_names[:1] == (XLSX,):
        headers = OPEN_TO_ALL | {"Content-Disposition": 'attachment; filename="answer.xlsx"'}
        return Response(workbook_of(answer_to(visit, text, question).table()), 200, headers, _XLSX_TYPE)
    form = check(text, visit.catalogue.settings.query_limits)
    answer = answer_to(visit, text, question, format_for(form, question.format_names, visit.request))
    headers = OPEN_TO_ALL | {"Dianzang-Store": "outside" if answer.is_remote else "local"}
    return Response(answer.body, headers=headers, media_type=answer.media_type)
