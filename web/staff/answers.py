"""How the workbench answers: a page, a redirect that says what was done, or the reasons for a refusal."""

from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.responses import JSONResponse, RedirectResponse

from kb.findings import Finding
from kb.phrases import Phrase
from kb.records.record import Ref
from kb.workflow.differences import Difference
from kb.workflow.refusals import RefusedError
from kb.workflow.saving import StaleRevisionError
from web.staff.access import NOTICE_COOKIE, StaffVisit
from web.staff.items import Remark, remarks
from web.staff.login import set_cookie
from web.templating import render

_MOST_REMARKS = 200
_WAITS = Phrase(" The change waits for a reviewer.", "這次修改須經審核員核准。")


@dataclass(frozen=True, slots=True)
class OutcomePage:
    message: str
    back: str
    remarks: list[Remark]
    more: int
    changes: tuple[Difference, ...] = ()


def show(visit: StaffVisit, template: str, page: object, status: int = 200) -> Response:
    """A page whose heading shows the notice of the last action, once."""
    response = render(visit, f"staff/{template}.html", page, status)
    if NOTICE_COOKIE in visit.request.cookies:
        set_cookie(visit, response, NOTICE_COOKIE, "", 0)
    return response


def done(visit: StaffVisit, url: str, message: str) -> Response:
    response = RedirectResponse(url, 303)
    set_cookie(visit, response, NOTICE_COOKIE, quote(message), 60)
    return response


def saved(visit: StaffVisit, url: str, ref: Ref, message: str) -> Response:
    """Like `done`, but it says so if the record's change has yet to be approved."""
    standing = visit.catalogue.ledger.standing(ref)
    return done(visit, url, message + (visit.say(_WAITS) if standing and standing.is_waiting else ""))


def not_done(
    visit: StaffVisit, url: str, message: str, findings: Iterable[Finding], status: int = 409
) -> Response:
    found = list(findings)
    page = OutcomePage(message, url, remarks(visit, found[:_MOST_REMARKS]), len(found[_MOST_REMARKS:]))
    return show(visit, "outcome", page, status)


def refuse(request: Request, error: Exception) -> Response:
    assert isinstance(error, RefusedError | StaleRevisionError)
    visit = StaffVisit(request)
    message = visit.say(error.advice)
    if request.scope["path"].startswith("/staff/api/"):
        if isinstance(error, StaleRevisionError):
            return JSONResponse({"error": message}, 412)
        return JSONResponse({"error": message, "findings": [each.as_json() for each in error.findings]}, 409)
    if isinstance(error, RefusedError):
        return not_done(visit, _came_from(visit), message, error.findings)
    return show(visit, "outcome", OutcomePage(message, _came_from(visit), [], 0, error.changes), 409)


def is_in_workbench(request: Request) -> bool:
    """Whether somebody who has logged in asked for one of the workbench's own pages."""
    return hasattr(request.state, "held") and not request.scope["path"].startswith("/staff/site/")


def explain(request: Request, message: str, status: int) -> Response:
    """An error, with the workbench's menu and a way back."""
    visit = StaffVisit(request)
    return not_done(visit, _came_from(visit), message, (), status)


def _came_from(visit: StaffVisit) -> str:
    _, found, rest = visit.request.headers.get("referer", "").partition("/staff/")
    return visit.staff_url(rest if found else "")
