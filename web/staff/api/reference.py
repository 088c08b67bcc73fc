"""API routes for the OpenAPI description, profiles, code tables and statistics."""

from importlib.metadata import version

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import JSONResponse

from kb.core.phrases import Phrase
from kb.model.profiles.codes import Code
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.staff.accounts.roles import User
from kb.staff.workflow.code_tables import add_code, list_code_tables, remove_code
from kb.staff.workflow.quality_report import QualityReport
from kb.staff.workflow.queues import Queue
from kb.staff.workflow.statistics import breakdowns, count_by_stage
from web.staff.access import AsAdmin, AsReader, StaffContext
from web.staff.api.documents import PROBLEMS, Document, FindingDocument, field_name
from web.staff.proofreading import queues_of
from web.staff.responses import render_staff_page
from web.staff.statistics import (
    MAX_VALUES,
    RETRY_SECONDS,
    findings_in,
    get_quality_report,
    missing_elements_in,
)
from web.staff.summaries import profile_named

router = APIRouter(prefix="/staff/api", responses=PROBLEMS)

_CHECKING = Phrase("The records are still being checked. Ask again.", "仍在檢查紀錄，請稍後再試。")


class CodeDocument(Document):
    iri: str
    label: Phrase
    broader: str | None

    @classmethod
    def of(cls, code: Code) -> "CodeDocument":
        return cls(iri=code.iri, label=code.label, broader=code.broader)


class FieldDocument(Document):
    name: str
    """The field's key in a record's `fields`."""
    label: Phrase
    kind: FieldKind
    required: bool
    repeats: bool
    codes: list[CodeDocument] | None
    fields: list["FieldDocument"]


class ProfileDocument(Document):
    label: Phrase
    fields: list[FieldDocument]


class NewCode(Document):
    zh: str
    en: str = ""
    broader: str = ""


class Counted(Document):
    label: Phrase
    count: int


class FieldCounts(Document):
    field: Phrase
    values: list[Counted]


class Statistics(Document):
    progress: dict[Queue, int]
    fields: list[FieldCounts]


@router.get("/openapi.json", include_in_schema=False)
def description(context: AsReader) -> Response:
    document = context.request.app.openapi()
    paths = {path: each for path, each in document["paths"].items() if path.startswith(router.prefix)}
    info = {"title": "Dianzang staff API", "version": version("dianzang")}
    return JSONResponse(
        {**document, "info": info, "servers": [{"url": context.root.rstrip("/") or "/"}], "paths": paths}
    )


@router.get("/docs", include_in_schema=False)
def docs(context: AsReader) -> Response:
    return render_staff_page(context, "api_docs", None)


@router.get("/me", tags=["Reference"])
def who_am_i(context: AsReader) -> User:
    return context.user


@router.get("/profiles", tags=["Reference"])
def list_profiles(context: AsReader) -> dict[str, Phrase]:
    return {name: profile.label for name, profile in context.view.model.profiles.items()}


@router.get("/profiles/{profile}", tags=["Reference"])
def read_profile(context: AsReader, profile: str) -> ProfileDocument:
    """The fields that can be written."""
    chosen = profile_named(context, profile)
    return ProfileDocument(label=chosen.label, fields=_fields(chosen))


@router.get("/codes", tags=["Reference"])
def list_open_tables(context: AsReader) -> dict[str, list[CodeDocument]]:
    """The code tables that an admin can extend."""
    tables = list_code_tables(context.view.model)
    return {name: list(map(CodeDocument.of, table.codes.codes)) for name, table in tables.items()}


@router.post("/codes/{table}", tags=["Reference"], status_code=201)
def create_code(context: AsAdmin, table: str, code: NewCode) -> CodeDocument:
    return CodeDocument.of(
        add_code(context.catalogue, context.user, table, Phrase(code.en, code.zh), code.broader)
    )


@router.delete("/codes", tags=["Reference"], status_code=204)
def delete_code(context: AsAdmin, iri: str) -> None:
    """Remove an added code that nothing uses."""
    remove_code(context.catalogue, context.user, iri)


@router.get("/statistics/{profile}", tags=["Statistics"])
def read_statistics(context: AsReader, profile: str) -> Statistics:
    fields = [
        FieldCounts(field=each.field, values=[Counted(label=s.label, count=s.count) for s in each.shares])
        for each in breakdowns(context.view, profile_named(context, profile), MAX_VALUES)
    ]
    return Statistics(progress=count_by_stage(queues_of(context, profile, "")), fields=fields)


@router.get("/statistics/{profile}/warnings", tags=["Statistics"])
def list_warnings(context: AsReader, profile: str) -> list[FindingDocument]:
    """Returns 503, with `Retry-After`, until the first check of a large catalogue has finished."""
    return list(map(FindingDocument.of, findings_in(_survey(context, profile), profile)))


@router.get("/statistics/{profile}/not-ready", tags=["Statistics"])
def list_not_ready(context: AsReader, profile: str) -> dict[str, tuple[str, ...]]:
    """The mandatory Dublin Core elements that each record lacks, by key. Returns 503 until checked."""
    return {
        ref.key: missing for ref, missing in missing_elements_in(_survey(context, profile), profile).items()
    }


def _survey(context: StaffContext, profile: str) -> QualityReport:
    profile_named(context, profile)
    if survey := get_quality_report(context):
        return survey
    raise HTTPException(503, context.translate(_CHECKING), {"Retry-After": str(RETRY_SECONDS)})


def _fields(holder: Profile | Field) -> list[FieldDocument]:
    return [
        FieldDocument(
            name=field_name(holder, field),
            label=field.name,
            kind=field.kind,
            required=field.required,
            repeats=field.repeats,
            codes=list(map(CodeDocument.of, field.codes.codes)) if field.codes else None,
            fields=_fields(field),
        )
        for field in holder.fields
        if field.is_typed
    ]
