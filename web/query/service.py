"""Run queries through the site's query service, and turn the results into responses."""

from collections.abc import Callable, Sequence

from anyio import CapacityLimiter, to_thread
from fastapi import Response

from kb.services.queries.service import QueryService
from kb.services.queries.workbooks import write_workbook
from sparql.formats import ResultFormat
from sparql.guard import check
from sparql.results import QueryResult
from web.core.context import RequestContext
from web.core.negotiation import wants_html
from web.query.protocol import SPARQL_HEADERS, SparqlRequest, format_for

HTML, XLSX = "html", "xlsx"
_XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


async def run_in_own_thread(respond: Callable[[], Response]) -> Response:
    """Run `respond` outside the pages' thread pool, so that waiting queries never delay a page."""
    return await to_thread.run_sync(respond, limiter=CapacityLimiter(1))


def wants_page(context: RequestContext, names: Sequence[str]) -> bool:
    return names[0] == HTML if names else wants_html(context.request)


def run_query(
    context: RequestContext, text: str, question: SparqlRequest, format: ResultFormat | None = None
) -> QueryResult:
    service: QueryService = context.request.app.state.queries
    return service.answer(
        context.view, text, format, default_graphs=question.default_graphs, named_graphs=question.named_graphs
    )


def data_response(context: RequestContext, text: str, question: SparqlRequest) -> Response:
    if question.format_names[:1] == (XLSX,):
        headers = SPARQL_HEADERS | {"Content-Disposition": 'attachment; filename="answer.xlsx"'}
        return Response(write_workbook(run_query(context, text, question).table()), 200, headers, _XLSX_TYPE)
    form = check(text, context.catalogue.settings.query_limits)
    answer = run_query(context, text, question, format_for(form, question.format_names, context.request))
    headers = SPARQL_HEADERS | {"Dianzang-Store": "outside" if answer.is_remote else "local"}
    return Response(answer.body, headers=headers, media_type=answer.media_type)
