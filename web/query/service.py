"""Run queries through the site's query service, turn the results into responses, and stop the service."""

from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, closing

from anyio import CapacityLimiter, to_thread
from fastapi import FastAPI, Response

from kb.services.queries.service import QueryService
from kb.services.queries.workbooks import workbook_of
from sparql.answers import Answer
from sparql.formats import Format
from sparql.guard import check
from web.core.context import RequestContext
from web.core.negotiation import wants_html
from web.query.protocol import OPEN_TO_ALL, Question, format_for

HTML, XLSX = "html", "xlsx"
_XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@asynccontextmanager
async def stopping_workers(app: FastAPI) -> AsyncIterator[None]:
    with closing(app.state.queries):
        yield


async def apart(respond: Callable[[], Response]) -> Response:
    """Run `respond` outside the pages' thread pool, so that waiting queries never delay a page."""
    return await to_thread.run_sync(respond, limiter=CapacityLimiter(1))


def wants_page(context: RequestContext, names: Sequence[str]) -> bool:
    return names[0] == HTML if names else wants_html(context.request)


def answer_to(context: RequestContext, text: str, question: Question, format: Format | None = None) -> Answer:
    service: QueryService = context.request.app.state.queries
    return service.answer(
        context.view, text, format, default_graphs=question.default_graphs, named_graphs=question.named_graphs
    )


def as_data(context: RequestContext, text: str, question: Question) -> Response:
    if question.format_names[:1] == (XLSX,):
        headers = OPEN_TO_ALL | {"Content-Disposition": 'attachment; filename="answer.xlsx"'}
        return Response(workbook_of(answer_to(context, text, question).table()), 200, headers, _XLSX_TYPE)
    form = check(text, context.catalogue.settings.query_limits)
    answer = answer_to(context, text, question, format_for(form, question.format_names, context.request))
    headers = OPEN_TO_ALL | {"Dianzang-Store": "outside" if answer.is_remote else "local"}
    return Response(answer.body, headers=headers, media_type=answer.media_type)
