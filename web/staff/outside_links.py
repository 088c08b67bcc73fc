"""The queue of candidates from outside authority files. A person confirms each link."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.model.profiles.fields import Profile
from kb.model.records.record import Ref
from kb.services.reconciliation_client import OutsideCandidate, ServiceError, find_candidates
from kb.staff.workflow.outside_links import add_links, unlinked
from web.staff.access import AsCataloguer
from web.staff.authorities import authority_file
from web.staff.responses import redirect_after_save, redirect_with_notice, render_refusal, render_staff_page
from web.staff.summaries import RecordSummary, summarise_records
from web.widgets.paging import PageNumber, Pager, offset_of, pager

router = APIRouter(prefix="/staff", include_in_schema=False)

_PAGE_SIZE = 10


@dataclass(frozen=True, slots=True)
class LinksPage:
    profile: Profile
    key: str | None
    """Set if the page is for one record."""
    services: list[str]
    service: str
    rows: list[tuple[RecordSummary, list[OutsideCandidate]]]
    pager: Pager
    problem: str


@router.get("/links/{profile}")
def candidates(
    context: AsCataloguer, profile: str, service: str = "", key: str | None = None, page: PageNumber = 1
) -> Response:
    """Nothing is sent until a service is chosen, and then only names that are public."""
    chosen, public = authority_file(context, profile), context.catalogue.view()
    services = context.catalogue.settings.reconciliation
    refs = [Ref(profile, key)] if key else unlinked(context.catalogue, profile)
    shown = [ref for ref in refs[offset_of(page, _PAGE_SIZE) :][:_PAGE_SIZE] if public.has(ref)]
    found: list[list[OutsideCandidate]] = []
    problem = (
        context.translate("This name is not public, so it is sent to no service.")
        if key and not shown
        else ""
    )
    if service in services:
        try:
            found = find_candidates(services[service], profile, [public.label(ref) or "" for ref in shown])
        except ServiceError as error:
            problem = str(error)
    rows = list(zip(summarise_records(context, shown), found, strict=False))
    pages = pager(context, page, len(refs), _PAGE_SIZE)
    return render_staff_page(
        context, "links", LinksPage(chosen, key, list(services), service, rows, pages, problem)
    )


@router.post("/links/{profile}")
def confirm(
    context: AsCataloguer,
    profile: str,
    key: Annotated[list[str], Form(default_factory=list)],
    link: Annotated[list[str], Form(default_factory=list)],
    service: Annotated[str, Form()] = "",
) -> Response:
    """`key` and `link` go in pairs. A link of `-` means none."""
    authority_file(context, profile)
    links = {Ref(profile, each): iri for each, iri in zip(key, link, strict=False) if iri != "-"}
    back = context.staff_url(f"links/{profile}", service=service)
    if not links:
        return redirect_with_notice(context, back, context.translate("No link was chosen."))
    report = add_links(context.catalogue, context.user, links)
    if report.has_violations:
        return render_refusal(context, back, context.translate("No link was saved."), report.findings, 422)
    return redirect_after_save(context, back, next(iter(links)), context.translate("The links were saved."))
