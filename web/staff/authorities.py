"""Pages for authority control: likely duplicates, merging, splitting and renaming."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.core.errors import NotFoundError
from kb.core.terms import DZ
from kb.model.profiles.fields import Profile
from kb.model.records.labels import name_of
from kb.model.records.record import Record, Ref
from kb.staff.workflow.authorities import keep_apart, merge, rename, split
from kb.staff.workflow.differences import Difference, differences
from kb.staff.workflow.duplicates import DuplicatePair, likely_duplicates
from kb.views.index.selection import EVERYTHING, LINK, PROFILE, Order
from web.core.text import HAN
from web.staff.access import AsCataloguer, AsReader, AsReviewer, StaffContext
from web.staff.answers import done, not_done, saved, show
from web.staff.items import ROWS, Item, Serial, item_of, items_of, profile_named
from web.staff.proofreading import Words
from web.widgets.paging import PageNumber, Pager, offset_of, pager

router = APIRouter(prefix="/staff", include_in_schema=False)

_SHORT_LIST_SIZE = 10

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
    pairs: list[tuple[Used, Used, DuplicatePair, list[str]]]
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
def authorities(context: AsReader, profile: str = "", q: Words = "", page: PageNumber = 1) -> Response:
    profiles = [each for each in context.view.model.profiles.values() if each.is_authority]
    chosen, offset = authority_file(context, profile) if profile else profiles[0], offset_of(page, ROWS)
    if q:
        total, found = _search(context, chosen.name, q, offset, ROWS)
        pairs = []
    else:
        alike = likely_duplicates(context.catalogue, chosen)
        total, found = len(alike), []
        pairs = [
            (_used(context, pair.one), _used(context, pair.other), pair, _variants(*pair.names))
            for pair in alike[offset:][:ROWS]
        ]
    pages = pager(context, page, total, ROWS)
    return show(context, "authorities", AuthoritiesPage(chosen, profiles, q, found, pairs, pages))


@router.get("/authorities/{profile}/{key:path}")
def authority(context: AsReader, profile: str, key: str, q: Words = "", page: PageNumber = 1) -> Response:
    ref = Ref(profile, key)
    name = name_of(_record(context, ref), context.view.model)
    _, found = _search(context, profile, q or name[:100], 0, _SHORT_LIST_SIZE + 1)
    users = context.view.index.page(EVERYTHING.where(LINK, ref), Order.KEY, offset_of(page, ROWS), ROWS)
    candidates = [each for each in found if each.item.ref != ref]
    pages = pager(context, page, users.total, ROWS, "#split")
    shown = AuthorityPage(item_of(context, ref), name, q, candidates, items_of(context, users.refs), pages)
    return show(context, "authority", shown)


@router.get("/merge/{profile}")
def compare(context: AsReader, profile: str, one: str, other: str) -> Response:
    def side(ref: Ref, opposite: Ref) -> Side:
        fields = differences(None, _record(context, ref), context.view.model, context.catalogue.ledger)
        shown = [each for each in fields if each.column.field.path not in (DZ.id, DZ.state, DZ.access)]
        users = context.view.index.page(EVERYTHING.where(LINK, ref), Order.KEY, 0, _SHORT_LIST_SIZE)
        return Side(_used(context, ref), opposite, shown, items_of(context, users.refs))

    first, second = Ref(profile, one), Ref(profile, other)
    return show(context, "merge", MergePage((side(first, second), side(second, first))))


@router.post("/merge/{profile}")
def merge_two(
    context: AsReviewer,
    profile: str,
    duplicate: Typed,
    into: Typed,
    duplicate_at: Serial,
    into_at: Serial,
) -> Response:
    """`duplicate_at` and `into_at` are the revisions that the reviewer compared."""
    loser, survivor = Ref(profile, duplicate), Ref(profile, into)
    merge(context.catalogue, context.user, loser, survivor, {loser: duplicate_at, survivor: into_at})
    return done(
        context,
        context.staff_url("authorities", profile=profile),
        context.say("The two records were merged."),
    )


@router.post("/keep-apart/{profile}")
def tell_apart(context: AsReviewer, profile: str, one: Typed, other: Typed) -> Response:
    keep_apart(context.catalogue, context.user, Ref(profile, one), Ref(profile, other))
    back = context.staff_url("authorities", profile=profile)
    return done(context, back, context.say("These two will not be offered again."))


@router.post("/split/{profile}/{key:path}")
def split_off(
    context: AsReviewer,
    profile: str,
    key: str,
    record: Annotated[list[str], Form(default_factory=list)],
    name: Typed = "",
) -> Response:
    namesake = split(
        context.catalogue, context.user, Ref(profile, key), list(map(Ref.from_path, record)), name
    )
    message = context.say(
        "This is the new record. Edit it to add details that distinguish it from the original."
    )
    return done(context, context.staff_url("authorities", namesake), message)


@router.post("/rename/{profile}/{key:path}")
def give_name(context: AsCataloguer, profile: str, key: str, based_on: Serial, name: Typed = "") -> Response:
    report = rename(context.catalogue, context.user, ref := Ref(profile, key), name, based_on=based_on)
    back = context.staff_url("authorities", ref)
    if report.has_violations:
        return not_done(context, back, context.say("The name was not changed."), report.findings, 422)
    return saved(context, back, ref, context.say("The name was saved."))


def authority_file(context: StaffContext, name: str) -> Profile:
    if not context.view.model.is_authority(name):
        raise NotFoundError(f"There is no authority file {name}.")
    return profile_named(context, name)


def _record(context: StaffContext, ref: Ref) -> Record:
    authority_file(context, ref.profile)
    if record := context.catalogue.ledger.record(ref):
        return record
    raise NotFoundError(f"There is no record {ref}.")


def _used(context: StaffContext, ref: Ref) -> Used:
    return Used(item_of(context, ref), context.view.index.total(EVERYTHING.where(LINK, ref)))


def _search(
    context: StaffContext, profile: str, text: str, offset: int, limit: int
) -> tuple[int, list[Used]]:
    wanted = EVERYTHING.where(PROFILE, profile).matching(text, as_typed=True)
    found = context.view.index.page(wanted, Order.RELEVANCE, offset, limit)
    return found.total, [_used(context, ref) for ref in found.refs]


def _variants(one: str, other: str) -> list[str]:
    """List the Han characters that differ, with code points, because a font may draw them alike."""
    pairs = zip(one, other, strict=True) if len(one) == len(other) else ()
    return [f"{a} U+{ord(a):04X} / {b} U+{ord(b):04X}" for a, b in pairs if a != b and HAN.match(a)]
