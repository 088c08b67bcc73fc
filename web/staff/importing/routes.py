"""The pages of an import."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import IO, Annotated

from fastapi import APIRouter, Form, Response, UploadFile
from fastapi.responses import FileResponse, RedirectResponse

from kb.core.errors import InputError, NotFoundError
from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.core.progress import WAITING
from kb.exports.files import open_atomically
from kb.ledger.database import now
from kb.ledger.intake.composition import clean_text
from kb.model.profiles.fields import Profile
from kb.staff.accounts.roles import Role
from loaders.formats import BY_SUFFIX
from loaders.maps.drafts import finished_map
from loaders.writing.templates import template
from loaders.writing.workbook import MEDIA_TYPE
from web.core.templating import render
from web.staff.access import AsCataloguer, StaffContext
from web.staff.importing.column_maps import ColumnsPage, choices_for, field_names, saved_map
from web.staff.importing.jobs import KEPT_DAYS, ImportJob, ImportState, ImportStep, RecordChange, list_jobs
from web.staff.importing.worker import MAX_CHANGES_SHOWN, REPORTING, start_job
from web.staff.summaries import profile_named
from web.widgets.paging import PageNumber, Pager, offset_of, pager

router = APIRouter(prefix="/staff/import", include_in_schema=False)

MAX_RUNNING_JOBS, MAX_KEPT_JOBS = 2, 20

_ENCODINGS = {"utf-8": "UTF-8", "cp950": "Big5", "gb18030": "GB18030", "cp1252": "Windows-1252"}
_FINDINGS_A_PAGE, _CHANGES_A_PAGE = 50, 25
_LONGEST_NAME = 200
_MARKED = "-findings"
_STAGES = {
    "": Phrase("Opening the file", "正在開啟檔案"),
    WAITING: Phrase("Waiting for another save to end", "正在等候其他人的儲存作業"),
    "Reading": Phrase("Reading the rows", "正在讀取資料"),
    "Checking": Phrase("Checking the rules", "正在檢查著錄規則"),
    REPORTING: Phrase("Writing the report", "正在產生檢查報告"),
}
_PUBLISHING = Phrase("Updating pages and search", "正在更新網頁與檢索")
_NO_FILE = Phrase("Choose a file first.", "請先選擇檔案。")
_NO_COLUMN = Phrase("Choose a field for at least one column.", "請至少為一欄選擇對應的欄位。")
_BUSY = Phrase(
    f"{MAX_RUNNING_JOBS} of your imports are running. Wait for one to end.",
    f"您已有 {MAX_RUNNING_JOBS} 個匯入正在處理，請等其中一個完成。",
)


@dataclass(frozen=True, slots=True)
class StartPage:
    profiles: list[Profile]
    jobs: list[tuple[ImportJob, ImportState]]
    megabytes: float
    problem: Phrase | None
    encodings: tuple[tuple[str, str], ...] = tuple(_ENCODINGS.items())
    endings: str = ",".join(BY_SUFFIX)
    kept_days: int = KEPT_DAYS


@dataclass(frozen=True, slots=True)
class Progress:
    is_running: bool
    stage: str
    done: int
    total: int


@dataclass(frozen=True, slots=True)
class JobPage:
    url: str
    state: ImportState
    progress: Progress
    findings: list[Finding]
    findings_pager: Pager
    changes: list[RecordChange]
    changes_pager: Pager
    has_report: bool


@router.get("")
def start_page(context: AsCataloguer) -> Response:
    return _start_page(context)


@router.post("")
def receive(
    context: AsCataloguer,
    file: UploadFile | None = None,
    profile: Annotated[str, Form()] = "",
    encoding: Annotated[str, Form()] = "",
    publish: Annotated[bool, Form()] = False,
) -> Response:
    catalogue, user = context.catalogue, context.user
    if publish:
        user.require(Role.REVIEWER)
    if (profile and profile not in catalogue.model.profiles) or (encoding and encoding not in _ENCODINGS):
        raise InputError(Phrase("Choose from the lists.", "請從清單中選擇。"))
    if file is None or not file.filename:
        return _start_page(context, _NO_FILE, 400)
    if (file.size or 0) > (limit := _megabytes(context)) * 2**20:
        return _start_page(context, _too_large(limit), 413)
    name = clean_text(file.filename.replace("\\", "/").rpartition("/")[2])[-_LONGEST_NAME:]
    state = ImportState(user.name, name, now(), profile or None, encoding or None, publish)
    return begin_import(context, state, file.file)


def begin_import(context: StaffContext, state: ImportState, content: IO[bytes]) -> Response:
    """Start checking a file, and redirect to the page that shows its preview."""
    if _is_busy(context):
        return _start_page(context, _BUSY, 429)
    for old, _ in list_jobs(context.catalogue, context.user.name)[MAX_KEPT_JOBS - 1 :]:
        old.discard()
    job = ImportJob.create(context.catalogue, state, content)
    start_job(context.catalogue, job, context.user, state, ImportStep.CHECKING)
    return _back_to(context, job)


@router.get("/templates/{profile}.xlsx")
def template_file(context: AsCataloguer, profile: str) -> Response:
    content = template(profile_named(context, profile), context.catalogue.model)
    return Response(content, media_type=MEDIA_TYPE, headers=_attachment(f"{profile}.xlsx"))


@router.get("/{name}")
def job_page(context: AsCataloguer, name: str, findings: PageNumber = 1, changes: PageNumber = 1) -> Response:
    job, state = ImportJob.find(context.catalogue, name, context.user.name)
    has_report = state.step in (ImportStep.CHECKED, ImportStep.STORED)
    finding_count, shown = state.violations + state.warnings, min(state.stored, MAX_CHANGES_SHOWN)
    first_finding, first_change = offset_of(findings, _FINDINGS_A_PAGE), offset_of(changes, _CHANGES_A_PAGE)
    page = JobPage(
        url=context.staff_url(f"import/{job.id}"),
        state=state,
        progress=_progress(context, state),
        findings=list(job.findings(first_finding, first_finding + _FINDINGS_A_PAGE)) if has_report else [],
        findings_pager=pager(context, findings, finding_count, _FINDINGS_A_PAGE, "#findings", "findings"),
        changes=list(job.changes(first_change, first_change + _CHANGES_A_PAGE)) if has_report else [],
        changes_pager=pager(context, changes, shown, _CHANGES_A_PAGE, "#changes", "changes"),
        has_report=has_report,
    )
    return render(context, "staff/importing/job.html", page)


@router.get("/{name}/progress")
def progress(context: AsCataloguer, name: str) -> Progress:
    return _progress(context, ImportJob.find(context.catalogue, name, context.user.name)[1])


@router.get("/{name}/findings.xlsx")
def marked_copy(context: AsCataloguer, name: str) -> Response:
    job, state = ImportJob.find(context.catalogue, name, context.user.name)
    if state.step not in (ImportStep.CHECKED, ImportStep.STORED) or not job.report.is_file():
        raise NotFoundError("It has no findings.")
    stem = PurePath(state.file).stem.removesuffix(_MARKED)
    return FileResponse(job.report, media_type=MEDIA_TYPE, filename=f"{stem}{_MARKED}.xlsx")


@router.get("/{name}/columns")
def columns_page(context: AsCataloguer, name: str, profile: str = "") -> Response:
    job, state = ImportJob.find(context.catalogue, name, context.user.name)
    chosen, profiles = (
        profile_named(context, profile or state.likely_profile),
        context.catalogue.model.profiles,
    )
    url, choices = context.staff_url(f"import/{job.id}"), choices_for(chosen, state.columns)
    page = ColumnsPage(url, state.file, chosen, list(profiles.values()), choices, field_names(chosen))
    return render(context, "staff/importing/columns.html", page)


@router.post("/{name}/columns")
def save_columns(
    context: AsCataloguer,
    name: str,
    field: Annotated[list[str], Form(default_factory=list)],
    profile: Annotated[str, Form()] = "",
) -> Response:
    job, state = ImportJob.find(context.catalogue, name, context.user.name)
    chosen = profile_named(context, profile)
    known = {each.zh for each in field_names(chosen)}
    if len(field) != len(state.columns) or known.isdisjoint(field) or state.step is ImportStep.STORED:
        raise InputError(_NO_COLUMN)
    columns = {
        header: ours if ours in known else "" for header, ours in zip(state.columns, field, strict=True)
    }
    path = saved_map(context.catalogue, columns)
    path.parent.mkdir(parents=True, exist_ok=True)
    with open_atomically(path) as file:
        file.write(finished_map(chosen, columns).encode())
    start_job(context.catalogue, job, context.user, state, ImportStep.CHECKING)
    return _back_to(context, job)


@router.post("/{name}")
def act(context: AsCataloguer, name: str, action: Annotated[str, Form()] = "") -> Response:
    job, state = ImportJob.find(context.catalogue, name, context.user.name)
    if action == "discard":
        job.discard()
        return RedirectResponse(context.staff_url("import"), 303)
    if action == "store" and state.step is ImportStep.CHECKED:
        start_job(context.catalogue, job, context.user, state, ImportStep.STORING)
    elif action == "check" and state.step in (ImportStep.CHECKED, ImportStep.FAILED):
        if _is_busy(context):
            return _start_page(context, _BUSY, 429)
        start_job(context.catalogue, job, context.user, state, ImportStep.CHECKING)
    return _back_to(context, job)


def _start_page(context: StaffContext, problem: Phrase | None = None, status: int = 200) -> Response:
    catalogue = context.catalogue
    profiles, jobs = list(catalogue.model.profiles.values()), list_jobs(catalogue, context.user.name)
    page = StartPage(profiles, jobs, _megabytes(context), problem)
    return render(context, "staff/importing/start.html", page, status)


def _back_to(context: StaffContext, job: ImportJob) -> Response:
    return RedirectResponse(context.staff_url(f"import/{job.id}"), 303)


def _is_busy(context: StaffContext) -> bool:
    return (
        sum(state.is_running for _, state in list_jobs(context.catalogue, context.user.name))
        >= MAX_RUNNING_JOBS
    )


def _megabytes(context: StaffContext) -> float:
    return min(context.catalogue.settings.import_mb, context.catalogue.settings.upload_mb)


def _too_large(limit: float) -> Phrase:
    return Phrase(
        f"The file is larger than the limit of {limit:g} MB. Split it, or have it loaded on the server.",
        f"檔案超過 {limit:g} MB 的上限。請分成幾個檔案，或請管理員在伺服器上載入。",
    )


def _progress(context: StaffContext, state: ImportState) -> Progress:
    return Progress(
        state.is_running, context.translate(_STAGES.get(state.stage, _PUBLISHING)), state.done, state.total
    )


def _attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"'}
