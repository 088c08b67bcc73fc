"""Reading and writing records. A write must send the ETag of the version that it replaces."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Header, HTTPException, Query, Response
from fastapi.responses import JSONResponse
from pydantic import ConfigDict
from pydantic import Field as Limited

from kb.core.errors import InputError, NotFoundError
from kb.core.findings import Severity
from kb.core.phrases import Phrase
from kb.core.terms import DZ
from kb.ledger.intake.loaded_row import LoadedRow, find_key
from kb.ledger.intake.report import Report
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.records.labels import label_of
from kb.model.records.record import Ref
from kb.model.records.rows import Cells, Entries, Rows
from kb.model.records.transcription import record_to_row
from kb.staff.workflow.history import delete, restore
from kb.staff.workflow.saving import MAX_NOTE_LENGTH, save
from kb.views.index.selection import EVERYTHING, PROFILE, Order
from loaders.nested import rows_from
from web.core.etags import names_etag
from web.staff.access import AsCataloguer, AsReader, StaffContext
from web.staff.api.documents import (
    PROBLEMS,
    Document,
    Fields,
    FindingDocument,
    Listed,
    Listing,
    Problem,
    RecordDocument,
    RecordId,
    Saved,
    fields_of,
)
from web.staff.proofreading import SearchText
from web.staff.summaries import MAX_NUMBER, profile_named, summarise_record
from web.widgets.paging import PageNumber, offset_of

router = APIRouter(prefix="/staff/api", tags=["Records"], responses=PROBLEMS)

PAGE_SIZE = 100

_RECORD = "/records/{profile}/{key:path}"
_BREAKS_RULES = Phrase("Nothing was stored. The findings say why.", "沒有儲存任何資料，原因請見 findings。")
_OTHER_KEY = Phrase("A record's key cannot be changed.", "紀錄的編號不能更改。")
_NO_TAG = Phrase("Send the record's ETag as If-Match.", "請以 If-Match 傳送這筆紀錄的 ETag。")
_STALE = Phrase(
    "The record has changed since that ETag. Read it again.", "這筆紀錄在該 ETag 之後已有變動，請重新讀取。"
)

Why = Annotated[str, Limited(max_length=MAX_NOTE_LENGTH)]
IfMatch = Annotated[str | None, Header(description="The record's ETag, or `*` to overwrite any version.")]


class Edit(Document):
    # So that what was read can be sent back.
    model_config = ConfigDict(extra="ignore")

    fields: Fields
    """By Chinese or English column name. A group is a list of objects. Null clears a field."""
    why: Why = ""


class Load(Document):
    records: list[Fields]
    why: Why = ""
    publish: bool = False
    dry_run: bool = False
    skip_invalid: bool = False


class Loaded(Document):
    stored: int
    unchanged: int
    rejected: int
    records: list[RecordId | None]
    """The record of each row, in order."""
    findings: list[FindingDocument]


class Restoring(Document):
    revision: Annotated[int, Limited(ge=1, le=MAX_NUMBER)]


def build_listing(context: StaffContext, total: int, refs: Iterable[Ref]) -> Listing:
    results = [Listed(profile=r.profile, key=r.key, label=context.view.label(r) or r.key) for r in refs]
    return Listing(total=total, results=results, as_of=context.view.stamp.complete_to)


@router.get("/records/{profile}")
def list_records(context: AsReader, profile: str, q: SearchText = "", page: PageNumber = 1) -> Listing:
    """A profile's records by key, 100 a page. `q` is a search."""
    wanted = EVERYTHING.where(PROFILE, profile_named(context, profile).name).matching(q)
    found = context.view.index.page(wanted, Order.KEY, offset_of(page, PAGE_SIZE), PAGE_SIZE)
    return build_listing(context, found.total, found.refs)


@router.post("/records/{profile}", status_code=201, response_model=Saved)
def create_record(context: AsCataloguer, profile: str, edit: Edit) -> Response:
    """It never overwrites: a key that exists is a violation."""
    rows = _rows(profile_named(context, profile), [edit.fields])
    report = save(context.catalogue, rows, context.user, why=edit.why, new=True)
    if not report.changed:
        return _refusal(context, report)
    response = _saved(context, report.changed[0], report, 201)
    response.headers["Location"] = context.staff_url("api/records", report.changed[0])
    return response


@router.get(
    _RECORD, response_model=RecordDocument, responses={304: {"description": "The record is unchanged."}}
)
def read_record(
    context: AsReader, profile: str, key: str, if_none_match: Annotated[str, Header()] = ""
) -> Response:
    """Read a record's latest revision, with an ETag. A merged record redirects."""
    if survivor := context.catalogue.ledger.redirect(ref := Ref(profile, key)):
        return Response(None, 301, {"Location": context.staff_url("api/records", survivor)})
    document = _document(context, ref)
    if names_etag(if_none_match, tag := _etag(document)):
        return Response(None, 304, {"ETag": tag})
    return JSONResponse(document.model_dump(), headers={"ETag": tag})


@router.patch(_RECORD, response_model=Saved)
def edit_record(
    context: AsCataloguer, profile: str, key: str, edit: Edit, if_match: IfMatch = None
) -> Response:
    """Change the fields that are given."""
    return _write(context, Ref(profile, key), edit, if_match, {})


@router.put(_RECORD, response_model=Saved)
def replace_record(
    context: AsCataloguer, profile: str, key: str, edit: Edit, if_match: IfMatch = None
) -> Response:
    """Fields that are not given are cleared, except the key, the state and the access."""
    chosen = profile_named(context, profile)
    cleared: dict[Field, tuple[str, ...] | Entries] = {
        field: Entries({}, complete=True) if field.kind is FieldKind.GROUP else ()
        for field in chosen.fields
        if field.is_typed and field.path not in (DZ.state, DZ.access) and field not in chosen.key_fields
    }
    return _write(context, Ref(profile, key), edit, if_match, cleared)


@router.delete(_RECORD, status_code=204)
def delete_record(
    context: AsCataloguer,
    profile: str,
    key: str,
    if_match: IfMatch = None,
    why: Annotated[Why, Query()] = "",
    members: bool = False,
) -> None:
    """Delete a record. It can be restored later. This is refused while other records link to it.

    With `members`, its images and translations are deleted too.
    """
    ref = Ref(profile, key)
    delete(
        context.catalogue, context.user, ref, based_on=_base(context, ref, if_match), why=why, members=members
    )


@router.post("/restore/{profile}/{key:path}", response_model=Saved)
def restore_record(
    context: AsCataloguer, profile: str, key: str, wanted: Restoring, if_match: IfMatch = None
) -> Response:
    """Bring back a revision. A deleted record has no ETag, and needs none."""
    item = summarise_record(context, Ref(profile, key))
    base = item.status.head if item.status.deleted else _base(context, item.ref, if_match)
    restore(context.catalogue, context.user, item.ref, wanted.revision, based_on=base)
    return _saved(context, item.ref, Report())


@router.post("/loads/{profile}")
def load_records(context: AsCataloguer, profile: str, load: Load, response: Response) -> Loaded:
    """Add and update many records as one change, like `dianzang load`. It is 422 if violations stop it."""
    report = save(
        context.catalogue,
        _rows(profile_named(context, profile), load.records),
        context.user,
        why=load.why,
        publish=load.publish,
        dry_run=load.dry_run,
        skip_invalid=load.skip_invalid,
    )
    response.status_code = 422 if report.has_violations and not report.stored else 200
    return Loaded(
        stored=report.stored,
        unchanged=report.unchanged,
        rejected=report.rejected,
        records=[RecordId.of(ref) if ref else None for ref in report.refs],
        findings=list(map(FindingDocument.of, report.findings)),
    )


def _rows(profile: Profile, records: Sequence[Fields]) -> Rows:
    """An unknown column name is a violation here, because programs usually ignore warnings."""
    rows = rows_from(profile, enumerate(records, 1), None)
    return Rows(rows.rows, tuple(replace(each, severity=Severity.VIOLATION) for each in rows.findings))


def _write(
    context: StaffContext, ref: Ref, edit: Edit, if_match: str | None, unless_given: Cells
) -> Response:
    base, profile = _base(context, ref, if_match), profile_named(context, ref.profile)
    stored, rows = _cells(context, ref), _rows(profile, [edit.fields])
    keys = {field: stored[field] for field in profile.key_fields}
    given, access = dict(rows.rows[0].cells), profile.by_path[DZ.access]
    if len(given) > 1 and given.get(access) == stored[access]:
        del given[access]  # Sending the access back unchanged is not a deliberate restriction.
    entry = LoadedRow(replace(rows.rows[0], cells={**keys, **unless_given, **given}))
    find_key(entry)
    if entry.ref != ref:
        raise InputError(_OTHER_KEY)
    rows = Rows((entry.row,), rows.findings)
    report = save(context.catalogue, rows, context.user, why=edit.why, based_on={ref: base})
    return _refusal(context, report) if report.has_violations else _saved(context, ref, report)


def _cells(context: StaffContext, ref: Ref) -> Cells:
    ledger, model = context.catalogue.ledger, context.view.model
    if ref.profile in model.profiles and (record := ledger.record(ref)):
        return record_to_row(record, model, ledger.record).cells
    raise NotFoundError(f"There is no record {ref}.")


def _document(context: StaffContext, ref: Ref) -> RecordDocument:
    model, is_public = context.view.model, context.is_public_now(ref)
    with context.catalogue.ledger.frozen() as ledger:
        cells, status = _cells(context, ref), ledger.status(ref)
        revision = ledger.revision(status.head) if status else None
        if not (status and revision and revision.record):
            raise NotFoundError(f"There is no record {ref}.")
        return RecordDocument(
            profile=ref.profile,
            key=ref.key,
            label=label_of(revision.record, model, ledger.record),
            revision=revision.id,
            change=revision.batch,
            public=is_public,
            waiting=status.is_waiting,
            fields=fields_of(model.profile(ref.profile), cells),
        )


def _etag(document: RecordDocument) -> str:
    return f'"{document.revision}-{hashlib.sha256(document.model_dump_json().encode()).hexdigest()[:16]}"'


def _base(context: StaffContext, ref: Ref, if_match: str | None) -> int:
    document = _document(context, ref)
    if if_match is None:
        raise HTTPException(428, context.translate(_NO_TAG))
    if not names_etag(if_match, _etag(document)):
        raise HTTPException(412, context.translate(_STALE))
    return document.revision


def _saved(context: StaffContext, ref: Ref, report: Report, status: int = 200) -> Response:
    document = _document(context, ref)
    saved = Saved(**dict(document), findings=list(map(FindingDocument.of, report.findings)))
    return JSONResponse(saved.model_dump(), status, {"ETag": _etag(document)})


def _refusal(context: StaffContext, report: Report) -> Response:
    problem = Problem(
        error=context.translate(_BREAKS_RULES), findings=list(map(FindingDocument.of, report.findings))
    )
    return JSONResponse(problem.model_dump(), 422)
