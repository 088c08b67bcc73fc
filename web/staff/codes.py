"""The open code tables, which admins extend."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.core.phrases import Phrase
from kb.model.profiles.codes import Code
from kb.staff.workflow.code_tables import (
    OpenTable,
    add_code,
    is_added,
    open_table,
    open_tables,
    remove_code,
    strays,
)
from web.staff.access import AsAdmin
from web.staff.answers import done, show
from web.staff.items import ROWS

router = APIRouter(prefix="/staff/codes", include_in_schema=False)

Typed = Annotated[str, Form()]


@dataclass(frozen=True, slots=True)
class Listed:
    code: Code
    broader: Code | None
    is_added: bool


@dataclass(frozen=True, slots=True)
class TablePage:
    table: OpenTable
    codes: list[Listed]
    parents: list[Code]
    """Empty for a table of one level."""
    strays: list[tuple[str, int]]


@router.get("")
def tables(context: AsAdmin) -> Response:
    found = open_tables(context.view.model).values()
    return show(context, "code_tables", [(each, len(strays(context.view, each))) for each in found])


@router.get("/{name}")
def table(context: AsAdmin, name: str) -> Response:
    model = context.view.model
    found = open_table(model, name)
    codes = [Listed(each, model.codes.get(each.broader or ""), is_added(each)) for each in found.codes.codes]
    tops = [each.code for each in codes if each.broader is None]
    parents = tops if len(tops) < len(codes) else []
    return show(context, "code_table", TablePage(found, codes, parents, strays(context.view, found)[:ROWS]))


@router.post("/{name}")
def add(context: AsAdmin, name: str, zh: Typed = "", en: Typed = "", broader: Typed = "") -> Response:
    add_code(context.catalogue, context.user, name, Phrase(en, zh), broader)
    return done(context, context.staff_url(f"codes/{name}"), context.say("The code was added."))


@router.post("/{name}/remove")
def remove(context: AsAdmin, name: str, code: Typed) -> Response:
    back = context.staff_url(f"codes/{open_table(context.view.model, name).name}")
    remove_code(context.catalogue, context.user, code)
    return done(context, back, context.say("The code was removed."))
