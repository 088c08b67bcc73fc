"""Pages for authority control: likely duplicates, merging, splitting and renaming."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.core.errors import NotFoundError
from kb.core.terms import DZ
from kb.model.profiles.fields import Profile
from kb.model.records.labels import lineage_of, name_of
from kb.model.records.record import Record, Ref
from kb.staff.workflow.authorities import (
    MergeEffects,
    better_reading,
    keep_apart,
    merge,
    preview_merge,
    rename,
    split,
)
from kb.staff.workflow.differences import Difference, differences
from kb.staff.workflow.duplicates import DuplicatePair, likely_duplicates
from kb.views.index.selection import EVERYTHING, LINK, PROFILE, Order
from web.core.text import HAN
from web.staff.access import AsCataloguer, AsReader, AsReviewer, StaffContext
from web.staff.proofreading import SearchText
from web.staff.responses import redirect_after_save, redirect_with_notice, render_refusal, render_staff_page
from web.staff.summaries import (
    ROWS_PER_PAGE,
    FormNumber,
    RecordSummary,
    profile_named,
    summarise_record,
    summarise_records,
)
from web.widgets.paging import PageNumber, Pager, offset_of, pager

router = APIRouter(prefix="/staff", include_in_schema=False)

_SHORT_LIST_SIZE = 10

FormText = Annotated[str, Form()]


@dataclass(frozen=True, slots=True)
class AuthorityUsage:
    item: RecordSummary
    uses: int


@dataclass(frozen=True, slots=True)
class AuthoritiesPage:
    profile: Profile
    profiles: list[Profile]
    text: str
    is_misread: bool
    found: list[AuthorityUsage]
    pairs: list[tuple[AuthorityUsage, AuthorityUsage, DuplicatePair, list[str]]]
    pager: Pager


@dataclass(frozen=True, slots=True)
class AuthorityPage:
    item: RecordSummary
    name: str
    text: str
    candidates: list[AuthorityUsage]
    better: list[str]
    """The names that its name would be read as today, if that differs."""
    users: list[RecordSummary]
    pager: Pager


@dataclass(frozen=True, slots=True)
class MergeSide:
    used: AuthorityUsage
    other: Ref
    fields: list[Difference]
    users: list[RecordSummary]
    effects: MergeEffects | None
    """Of keeping this side. None if it lies inside the other place, and so cannot be kept."""


@dataclass(frozen=True, slots=True)
class MergePage:
    sides: tuple[MergeSide, MergeSide]


@router.get("/authorities")
def authorities(
    context: AsReader, profile: str = "", q: SearchText = "", misread: bool = False, page: PageNumber = 1
) -> Response:
    profiles = [each for each in context.view.model.profiles.values() if each.is_authority]
    chosen, offset = (
        authority_file(context, profile) if profile else profiles[0],
        offset_of(page, ROWS_PER_PAGE),
    )
    pairs = []
    if misread:
        entries = context.view.index.entries(EVERYTHING.where(PROFILE, chosen.name), Order.KEY)
        refs = [entry.ref for entry in entries if better_reading(chosen, entry.label)]
        total, found = len(refs), [_used(context, ref) for ref in refs[offset:][:ROWS_PER_PAGE]]
    elif q:
        total, found = _search(context, chosen.name, q, offset, ROWS_PER_PAGE)
    else:
        alike = likely_duplicates(context.catalogue, chosen)
        total, found = len(alike), []
        pairs = [
            (_used(context, pair.one), _used(context, pair.other), pair, _variants(*pair.names))
            for pair in alike[offset:][:ROWS_PER_PAGE]
        ]
    pages = pager(context, page, total, ROWS_PER_PAGE)
    return render_staff_page(
        context, "authorities", AuthoritiesPage(chosen, profiles, q, misread, found, pairs, pages)
    )


@router.get("/authorities/{profile}/{key:path}")
def authority(
    context: AsReader, profile: str, key: str, q: SearchText = "", page: PageNumber = 1
) -> Response:
    ref = Ref(profile, key)
    name = name_of(_record(context, ref), context.view.model)
    better = better_reading(authority_file(context, profile), name)
    _, found = _search(context, profile, q or (better or [name])[0][:100], 0, _SHORT_LIST_SIZE + 1)
    users = context.view.index.page(
        EVERYTHING.where(LINK, ref), Order.KEY, offset_of(page, ROWS_PER_PAGE), ROWS_PER_PAGE
    )
    candidates = [each for each in found if each.item.ref != ref]
    pages = pager(context, page, users.total, ROWS_PER_PAGE, "#split")
    shown = AuthorityPage(
        summarise_record(context, ref),
        name,
        q,
        candidates,
        better,
        summarise_records(context, users.refs),
        pages,
    )
    return render_staff_page(context, "authority", shown)


@router.get("/merge/{profile}")
def compare(context: AsReader, profile: str, one: str, other: str) -> Response:
    def side(ref: Ref, opposite: Ref) -> MergeSide:
        fields = differences(None, _record(context, ref), context.view.model, context.catalogue.ledger)
        shown = [each for each in fields if each.column.field.path not in (DZ.id, DZ.state, DZ.access)]
        users = context.view.index.page(EVERYTHING.where(LINK, ref), Order.KEY, 0, _SHORT_LIST_SIZE)
        ledger, pair = context.catalogue.ledger, (_record(context, opposite), _record(context, ref))
        is_inside = opposite in lineage_of(ref, ledger.record)
        effects = None if is_inside else preview_merge(*pair, ledger, context.view.model)
        return MergeSide(
            _used(context, ref), opposite, shown, summarise_records(context, users.refs), effects
        )

    first, second = Ref(profile, one), Ref(profile, other)
    return render_staff_page(context, "merge", MergePage((side(first, second), side(second, first))))


@router.post("/merge/{profile}")
def merge_two(
    context: AsReviewer,
    profile: str,
    duplicate: FormText,
    into: FormText,
    duplicate_at: FormNumber,
    into_at: FormNumber,
) -> Response:
    """`duplicate_at` and `into_at` are the revisions that the reviewer compared."""
    loser, survivor = Ref(profile, duplicate), Ref(profile, into)
    merge(context.catalogue, context.user, loser, survivor, {loser: duplicate_at, survivor: into_at})
    return redirect_with_notice(
        context,
        context.staff_url("authorities", profile=profile),
        context.translate("The two records were merged."),
    )


@router.post("/keep-apart/{profile}")
def tell_apart(context: AsReviewer, profile: str, one: FormText, other: FormText) -> Response:
    keep_apart(context.catalogue, context.user, Ref(profile, one), Ref(profile, other))
    back = context.staff_url("authorities", profile=profile)
    return redirect_with_notice(context, back, context.translate("These two will not be offered again."))


@router.post("/split/{profile}/{key:path}")
def split_off(
    context: AsReviewer,
    profile: str,
    key: str,
    record: Annotated[list[str], Form(default_factory=list)],
    name: FormText = "",
) -> Response:
    namesake = split(
        context.catalogue, context.user, Ref(profile, key), list(map(Ref.from_path, record)), name
    )
    message = context.translate(
        "This is the new record. Edit it to add details that distinguish it from the original."
    )
    return redirect_with_notice(context, context.staff_url("authorities", namesake), message)


@router.post("/rename/{profile}/{key:path}")
def give_name(
    context: AsCataloguer, profile: str, key: str, based_on: FormNumber, name: FormText = ""
) -> Response:
    report = rename(context.catalogue, context.user, ref := Ref(profile, key), name, based_on=based_on)
    back = context.staff_url("authorities", ref)
    if report.has_violations:
        return render_refusal(
            context, back, context.translate("The name was not changed."), report.findings, 422
        )
    return redirect_after_save(context, back, ref, context.translate("The name was saved."))


def authority_file(context: StaffContext, name: str) -> Profile:
    if not context.view.model.is_authority(name):
        raise NotFoundError(f"There is no authority file {name}.")
    return profile_named(context, name)


def _record(context: StaffContext, ref: Ref) -> Record:
    authority_file(context, ref.profile)
    if record := context.catalogue.ledger.record(ref):
        return record
    raise NotFoundError(f"There is no record {ref}.")


def _used(context: StaffContext, ref: Ref) -> AuthorityUsage:
    return AuthorityUsage(
        summarise_record(context, ref), context.view.index.total(EVERYTHING.where(LINK, ref))
    )


def _search(
    context: StaffContext, profile: str, text: str, offset: int, limit: int
) -> tuple[int, list[AuthorityUsage]]:
    wanted = EVERYTHING.where(PROFILE, profile).matching(text, as_typed=True)
    found = context.view.index.page(wanted, Order.RELEVANCE, offset, limit)
    return found.total, [_used(context, ref) for ref in found.refs]


def _variants(one: str, other: str) -> list[str]:
    """List the Han characters that differ, with code points, because a font may draw them alike."""
    pairs = zip(one, other, strict=True) if len(one) == len(other) else ()
    return [f"{a} U+{ord(a):04X} / {b} U+{ord(b):04X}" for a, b in pairs if a != b and HAN.match(a)]
