"""The code tables, which admins extend."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.core.phrases import Phrase
from kb.ledger.added_codes import CodeChange, code_history
from kb.model.profiles.codes import Code
from kb.staff.workflow.code_tables import (
    ExtensibleTable,
    add_code,
    count_uncoded_values,
    find_code_table,
    list_code_tables,
    remove_code,
)
from web.staff.access import AsAdmin
from web.staff.responses import redirect_with_notice, render_staff_page
from web.staff.summaries import ROWS_PER_PAGE

router = APIRouter(prefix="/staff/codes", include_in_schema=False)

FormText = Annotated[str, Form()]


@dataclass(frozen=True, slots=True)
class CodeRow:
    code: Code
    broader: Code | None
    added: CodeChange | None
    """Who added it and when. None for a built-in code."""


@dataclass(frozen=True, slots=True)
class EditCodesPage:
    table: ExtensibleTable
    codes: list[CodeRow]
    parents: list[Code]
    """Empty for a table of one level."""
    uncoded: list[tuple[str, int]]


@router.get("")
def tables(context: AsAdmin) -> Response:
    found = list_code_tables(context.view.model).values()
    return render_staff_page(
        context, "code_tables", [(each, len(count_uncoded_values(context.view, each))) for each in found]
    )


@router.get("/{name}")
def table(context: AsAdmin, name: str) -> Response:
    model = context.view.model
    found = find_code_table(model, name)
    history = {change.code: change for change in code_history(context.catalogue.ledger)}
    codes = [
        CodeRow(each, model.codes.get(each.broader or ""), history.get(each.iri))
        for each in found.codes.codes
    ]
    tops = [each.code for each in codes if each.broader is None]
    parents = tops if len(tops) < len(codes) else []
    return render_staff_page(
        context,
        "code_table",
        EditCodesPage(found, codes, parents, count_uncoded_values(context.view, found)[:ROWS_PER_PAGE]),
    )


@router.post("/{name}")
def add(
    context: AsAdmin, name: str, zh: FormText = "", en: FormText = "", broader: FormText = ""
) -> Response:
    add_code(context.catalogue, context.user, name, Phrase(en, zh), broader)
    return redirect_with_notice(
        context, context.staff_url(f"codes/{name}"), context.translate("The code was added.")
    )


@router.post("/{name}/remove")
def remove(context: AsAdmin, name: str, code: FormText) -> Response:
    back = context.staff_url(f"codes/{find_code_table(context.view.model, name).name}")
    remove_code(context.catalogue, context.user, code)
    return redirect_with_notice(context, back, context.translate("The code was removed."))
