"""Error responses: an HTML page for a browser, and plain text for a program."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse
from starlette.exceptions import HTTPException

from kb.core.errors import (
    ConflictError,
    DianzangError,
    ForbiddenError,
    InputError,
    NotFoundError,
    ViewUnavailableError,
)
from kb.views.build_status import build_status
from web.core.context import RequestContext
from web.core.negotiation import wants_html
from web.core.templating import render
from web.staff.responses import is_in_workbench, render_staff_error

_STATUSES = {InputError: 400, ForbiddenError: 403, ConflictError: 409}
_log = logging.getLogger("uvicorn.error")


@dataclass(frozen=True, slots=True)
class ErrorPage:
    status: int
    message: str


def handle_errors(app: FastAPI) -> None:
    for kind in (HTTPException, RequestValidationError, DianzangError):
        app.add_exception_handler(kind, _answer)


def _answer(request: Request, error: Exception) -> Response:
    context = RequestContext(request)
    headers: Mapping[str, str] = {}
    if isinstance(error, NotFoundError) or (isinstance(error, HTTPException) and error.status_code == 404):
        # Always the same message, so that a restricted record looks like one that does not exist.
        status, message = 404, context.translate("There is nothing at this address.")
    elif isinstance(error, HTTPException):
        status, message, headers = (
            error.status_code,
            context.translate(str(error.detail)),
            error.headers or {},
        )
    elif isinstance(error, RequestValidationError):
        faults = "; ".join(f"{each['loc'][-1]}: {each['msg']}" for each in error.errors())
        status, message = 400, context.translate("A parameter is wrong. %(faults)s") % {"faults": faults}
    elif known := next((code for kind, code in _STATUSES.items() if isinstance(error, kind)), None):
        status, message = (
            known,
            context.translate(error.advice if isinstance(error, DianzangError) else str(error)),
        )
    elif isinstance(error, ViewUnavailableError):
        status, headers = 503, {"Retry-After": "10"}
        message = context.translate("The catalogue is being rebuilt. Please try again shortly.")
        if build := build_status(context.catalogue.path):
            message += f" ({build.percent}%)"
    else:
        # The message may name files and records, so it goes only to the log.
        _log.error("%s", error)
        status, message = (
            503,
            context.translate("The catalogue cannot be read just now. The server's log says why."),
        )
        headers = {"Retry-After": "30"}
    if request.scope["path"].startswith("/staff/api/"):
        response: Response = JSONResponse({"error": message}, status)
    elif wants_html(request) and status != 503 and is_in_workbench(request):
        response = render_staff_error(request, message, status)
    elif wants_html(request) and status != 503:
        response = render(context, "error.html", ErrorPage(status, message), status)
    else:
        response = PlainTextResponse(message + "\n", status)
    response.headers.update(headers)
    if request.scope["path"].startswith("/iiif/"):  # A viewer on another site must be able to read why.
        response.headers["Access-Control-Allow-Origin"] = "*"
    return response
