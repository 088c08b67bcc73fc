"""Who is who: likely duplicates, merging, splitting and renaming."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.errors import NotFoundError
from kb.profiles.fields import Profile
from kb.records.labels import name_of
from kb.records.record import Record, Ref
from kb.search.selection import EVERYTHING, LINK, PROFILE, Order
from kb.terms import DZ
from kb.workflow.authorities import keep_apart, merge, rename, split
from kb.workflow.differences import Difference, differences
from kb.workflow.duplicates import Likeness, likely_duplicates
from web.pages.paging import PageNumber, Pager, offset_of, pager
from web.pages.text import HAN
from web.staff.access import AsCataloguer, AsReader, AsReviewer, StaffVisit
from web.staff.answers import done, not_done, saved, show
from web.staff.items import ROWS, Item, Serial, item_of, items_of, profile_named
from web.staff.proofreading import Words

router = APIRouter(prefix="/staff", include_in_schema=False)

_FEW = 10

Typed = Annotated[str, Form()]


@dataclass(frozen=True, slots=True)
class Used:
    item: Item
    uses: int


@dataclass(frozen=True, slots=True)
class AuthoritiesPage:
    profile: Profile
    profiles: list[Profile]
    text: str
    found: list[Used]
    pairs: list[tuple[Used, Used, Likeness, list[str]]]
    pager: Pager


@dataclass(frozen=True, slots=True)
class AuthorityPage:
    item: Item
    name: str
    text: str
    candidates: list[Used]
    users: list[Item]
    pager: Pager


@dataclass(frozen=True, slots=True)
class Side:
    used: Used
    other: Ref
    fields: list[Difference]
    users: list[Item]


@dataclass(frozen=True, slots=True)
class MergePage:
    sides: tuple[Side, Side]


@router.get("/authorities")
def authorities(visit: AsReader, profile: str = "", q: Words = "", page: PageNumber = 1) -> Response:
    profiles = [each for each in visit.view.model.profiles.values() if each.is_authority]
    chosen, offset = authority_file(visit, profile) if profile else profiles[0], offset_of(page, ROWS)
    if q:
        total, found = _search(visit, chosen.name, q, offset, ROWS)
        pairs = []
    else:
        alike = likely_duplicates(visit.catalogue, chosen)
        total, found = len(alike), []
        pairs = [
            (_used(visit, pair.one), _used(visit, pair.other), pair, _variants(*pair.names))
            for pair in alike[offset:][:ROWS]
        ]
    pages = pager(visit, page, total, ROWS)
    return show(visit, "authorities", AuthoritiesPage(chosen, profiles, q, found, pairs, pages))


@router.get("/authorities/{profile}/{key:path}")
def authority(visit: AsReader, profile: str, key: str, q: Words = "", page: PageNumber = 1) -> Response:
    ref = Ref(profile, key)
    name = name_of(_record(visit, ref), visit.view.model)
    _, found = _search(visit, profile, q or name[:100], 0, _FEW + 1)
    users = visit.view.index.page(EVERYTHING.where(LINK, ref), Order.KEY, offset_of(page, ROWS), ROWS)
    candidates = [each for each in found if each.item.ref != ref]
    pages = pager(visit, page, users.total, ROWS, "#split")
    shown = AuthorityPage(item_of(visit, ref), name, q, candidates, items_of(visit, users.refs), pages)
    return show(visit, "authority", shown)


@router.get("/merge/{profile}")
def compare(visit: AsReader, profile: str, one: str, other: str) -> Response:
    def side(ref: Ref, opposite: Ref) -> Side:
        fields = differences(None, _record(visit, ref), visit.view.model, visit.catalogue.ledger)
        said = [each for each in fields if each.column.field.path not in (DZ.id, DZ.state, DZ.access)]
        users = visit.view.index.page(EVERYTHING.where(LINK, ref), Order.KEY, 0, _FEW)
        return Side(_used(visit, ref), opposite, said, items_of(visit, users.refs))

    first, second = Ref(profile, one), Ref(profile, other)
    return show(visit, "merge", MergePage((side(first, second), side(second, first))))


@router.post("/merge/{profile}")
def merge_two(
    visit: AsReviewer,
    profile: str,
    duplicate: Typed,
    into: Typed,
    duplicate_at: Serial,
    into_at: Serial,
) -> Response:
    """`duplicate_at` and `into_at` are the revisions that the reviewer compared."""
    loser, survivor = Ref(profile, duplicate), Ref(profile, into)
    merge(visit.catalogue, visit.user, loser, survivor, {loser: duplicate_at, survivor: into_at})
    return done(
        visit, visit.staff_url("authorities", profile=profile), visit.say("The two records were merged.")
    )


@router.post("/keep-apart/{profile}")
def tell_apart(visit: AsReviewer, profile: str, one: Typed, other: Typed) -> Response:
    keep_apart(visit.catalogue, visit.user, Ref(profile, one), Ref(profile, other))
    back = visit.staff_url("authorities", profile=profile)
    return done(visit, back, visit.say("These two will not be offered again."))


@router.post("/split/{profile}/{key:path}")
def split_off(
    visit: AsReviewer,
    profile: str,
    key: str,
    record: Annotated[list[str], Form(default_factory=list)],
    name: Typed = "",
) -> Response:
    namesake = split(visit.catalogue, visit.user, Ref(profile, key), list(map(Ref.from_path, record)), name)
    message = visit.say("This is the new record. Edit it to add what tells it from its namesake.")
    return done(visit, visit.staff_url("authorities", namesake), message)


@router.post("/rename/{profile}/{key:path}")
def give_name(visit: AsCataloguer, profile: str, key: str, based_on: Serial, name: Typed = "") -> Response:
    report = rename(visit.catalogue, visit.user, ref := Ref(profile, key), name, based_on=based_on)
    back = visit.staff_url("authorities", ref)
    if report.has_violations:
        return not_done(visit, back, visit.say("The name was not changed."), report.findings, 422)
    return saved(visit, back, ref, visit.say("The name was saved."))


def authority_file(visit: StaffVisit, name: str) -> Profile:
    if not visit.view.model.is_authority(name):
        raise NotFoundError(f"There is no authority file {name}.")
    return profile_named(visit, name)


def _record(visit: StaffVisit, ref: Ref) -> Record:
    authority_file(visit, ref.profile)
    if record := visit.catalogue.ledger.record(ref):
        return record
    raise NotFoundError(f"There is no record {ref}.")


def _used(visit: StaffVisit, ref: Ref) -> Used:
    return Used(item_of(visit, ref), visit.view.index.total(EVERYTHING.where(LINK, ref)))


def _search(visit: StaffVisit, profile: str, text: str, offset: int, limit: int) -> tuple[int, list[Used]]:
    wanted = EVERYTHING.where(PROFILE, profile).matching(text, as_typed=True)
    found = visit.view.index.page(wanted, Order.RELEVANCE, offset, limit)
    return found.total, [_used(visit, ref) for ref in found.refs]


def _variants(one: str, other: str) -> list[str]:
    """The characters that differ, by number, because a font may draw them alike."""
    pairs = zip(one, other, strict=True) if len(one) == len(other) else ()
    return [f"{a} U+{ord(a):04X} / {b} U+{ord(b):04X}" for a, b in pairs if a != b and HAN.match(a)]
