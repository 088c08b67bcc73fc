"""Authority control: merging, splitting and renaming persons, places and other authorities.

The ledger keeps every former name of an authority, and an import prefers the authority that a record already
links to. So importing the same sheet again does not undo these decisions.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from kb.catalogue import Catalogue
from kb.core.errors import InputError, NotFoundError
from kb.core.phrases import Phrase
from kb.core.terms import DZ, ENTERED, RDF, RESTRICTED
from kb.ledger.audience import Audience
from kb.ledger.batch import Batch, is_open
from kb.ledger.database import now
from kb.ledger.intake.composition import clean_text
from kb.ledger.intake.link_resolver import LinkResolver
from kb.ledger.intake.report import Report
from kb.ledger.ledger import Ledger
from kb.ledger.notes import NoteKind
from kb.model.profiles.fields import Field, Profile
from kb.model.profiles.model import Model
from kb.model.records.identity import identities_of
from kb.model.records.labels import lineage_of, name_of
from kb.model.records.record import Node, Record, Ref, iri, replace_links, text
from kb.model.records.rows import Row, Rows
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.differences import Difference, differences
from kb.staff.workflow.reasons import MERGED, SPLIT
from kb.staff.workflow.refusals import HAS_WAITING_CHANGE, RefusedError, refusal, require_valid
from kb.staff.workflow.rewriting import Rewrite, rewrite
from kb.staff.workflow.saving import save, writing_as
from kb.values.names import read_name, split_names

_NO_SUCH = Phrase("There is no such authority record.", "沒有這筆權威紀錄。")
_NOT_A_PAIR = Phrase("Choose two different records of one kind.", "請選擇兩筆不同、但種類相同的紀錄。")
_NOTHING_CHANGED = Phrase("Nothing was changed.", "沒有做任何變更。")
INTO_OWN_PART = Phrase("A place cannot be merged into a place inside it.", "地點不能併入它自己轄下的地點。")
_NONE_TO_MOVE = Phrase(
    "Choose the records that mean the namesake, from those that link to this one.",
    "請從連到這一筆的紀錄中，勾選指的是另一個同名對象的紀錄。",
)


def merge(
    catalogue: Catalogue, user: User, duplicate: Ref, into: Ref, based_on: Mapping[Ref, int] | None = None
) -> None:
    """Merge `duplicate` into `into`: move its links, copy its extra values and redirect its IRI."""
    user.require(Role.REVIEWER)
    with writing_as(catalogue, user, MERGED.format(duplicate, into), based_on) as (batch, _):
        ledger = batch.ledger
        loser, survivor = _pair(batch, duplicate, into)
        _require_no_waiting_change(batch, duplicate, into)
        if duplicate in lineage_of(into, ledger.record):
            raise RefusedError(INTO_OWN_PART)
        move = _relinker(duplicate, into)
        rewrite(batch, [ref for ref in ledger.linking_records(duplicate) if ref != into], move)
        merged = combine_records(batch.model.profile(into.profile), survivor, loser)
        if merged != survivor:
            # Values from a restricted record must be reviewed before they become public.
            batch.put(move(merged), for_review=is_open(survivor) and not is_open(loser))
        batch.redirect(duplicate, into)
        require_valid(batch)


def unmerge(batch: Batch, ref: Ref) -> None:
    """Give a merged record its IRI and its names back. The caller restores the revisions."""
    ledger, profile = batch.ledger, batch.model.profile(ref.profile)
    survivor = ledger.redirect(ref) or ref
    others = [each for each in ledger.merged_into(survivor) if each != ref]
    reasons = {each: ledger.history(each)[-1].why for each in others}
    earlier = [ref]
    for target in earlier:
        earlier += [each for each in others if reasons[each] == MERGED.format(each, target)]

    def names_of(refs: Iterable[Ref]) -> list[str]:
        versions = (revision.record for each in refs for revision in ledger.history(each))
        return [name for each in versions if each for name in identities_of(profile, each.root)]

    batch.undo_redirect(ref, earlier[1:], names_of(earlier), names_of({survivor, *others} - set(earlier)))


@dataclass(frozen=True, slots=True)
class MergeEffects:
    dropped: tuple[Difference, ...]
    """The duplicate's values that the kept record will not have, as `before`. `after` is what it has."""
    hidden: tuple[Difference, ...]
    """What the public can see of the duplicate now, and will not see after the merge, as `after`."""


def preview_merge(loser: Record, survivor: Record, ledger: Ledger, model: Model) -> MergeEffects:
    profile = model.profile(survivor.ref.profile)
    merged = combine_records(profile, survivor, loser)
    skipped = {
        DZ.state,
        DZ.access,
        *(field.path for field in (*profile.key_fields, profile.identity_fields[0])),
    }

    def details(before: Record | None, after: Record | None) -> list[Difference]:
        return [
            each
            for each in differences(before, after, model, ledger)
            if each.column.field.path not in skipped
        ]

    kept = {(each.column.field, text) for each in details(None, merged) for text in each.after}
    dropped = (
        each
        for each in details(loser, merged)
        if any((each.column.field, t) not in kept for t in each.before)
    )
    public = Audience(ledger, model, now()[:10], staff=False)
    is_hidden = public.is_open(loser.ref) and not public.is_open(survivor.ref)
    return MergeEffects(tuple(dropped), tuple(details(None, public.record(loser.ref)) if is_hidden else ()))


def combine_records(profile: Profile, survivor: Record, loser: Record) -> Record:
    """Combine two records. In a single-valued field the survivor's value wins.

    The duplicate's name is added to the survivor's other names.
    """
    pair = (survivor.ref, loser.ref)
    name = profile.identity_fields[0].path
    statements = {}
    for field in profile.fields:
        own, other = (
            [v for v in each.root.all(field.path) if v.ref not in pair] for each in (survivor, loser)
        )
        if field.path == DZ.otherName:
            other = [v for v in (*other, *loser.root.all(name)) if v not in survivor.root.all(name)]
        for value in other if field.repeats or not own else ():
            own += [] if value in own else [value]
        statements[field.path] = tuple(own)
    return Record(survivor.ref, survivor.root.replacing(statements))


def better_reading(profile: Profile, name: str) -> list[str]:
    """The names in a stored name that today's reading takes apart, such as 智旭 in `明 智旭述`."""
    readings = map(read_name, split_names(name)) if DZ.Agent in profile.classes else ()
    names = [each.name for each in readings if each]
    return names if names != [name] else []


def keep_apart(catalogue: Catalogue, user: User, one: Ref, other: Ref) -> None:
    """Stop offering these two as likely duplicates."""
    user.require(Role.REVIEWER)
    with writing_as(catalogue, user, "") as (batch, _):
        _pair(batch, one, other)
        batch.note(one, NoteKind.DISTINCT, str(other))


def split(catalogue: Catalogue, user: User, ref: Ref, moved: Collection[Ref], name: str = "") -> Ref:
    """Create a new authority that has only a name, and move the links of the `moved` records to it."""
    user.require(Role.REVIEWER)
    with writing_as(catalogue, user, SPLIT.format(ref)) as (batch, _):
        original, profile = _authority(batch, ref), batch.model.profile(ref.profile)
        _require_no_waiting_change(batch, ref)
        if not moved or not set(moved) <= set(batch.ledger.linking_records(ref)):
            raise InputError(_NONE_TO_MOVE)
        # Do not derive the id from the name: the name alone must still mean the original.
        namesake = LinkResolver(batch).new_ref(ref.profile, f"split from {ref}")
        statements = {
            RDF.type: original.root.all(RDF.type),
            profile.key_fields[0].path: text(namesake.key),
            DZ.state: iri(ENTERED),
            DZ.access: iri(RESTRICTED),
            **{field.path: original.root.all(field.path) for field in profile.identity_fields},
            profile.identity_fields[0].path: text(clean_text(name) or name_of(original, batch.model)),
        }
        batch.put(Record(namesake, Node().replacing(statements)))
        batch.share_names(ref, namesake)
        batch.note(namesake, NoteKind.DISTINCT, str(ref))
        rewrite(batch, dict.fromkeys(moved), _relinker(ref, namesake))
        require_valid(batch)
        return namesake


def rename(catalogue: Catalogue, user: User, ref: Ref, name: str, *, based_on: int) -> Report:
    """Rename by a normal edit. A cataloguer's edit needs review if the name is public or proofread."""
    if not (catalogue.model.is_authority(ref.profile) and catalogue.ledger.has(ref)):
        raise NotFoundError(_NO_SUCH)
    profile = catalogue.model.profile(ref.profile)
    cells: dict[Field, tuple[str, ...]] = {
        profile.key_fields[0]: (ref.key,),
        profile.identity_fields[0]: (name,),
    }
    return save(catalogue, Rows((Row(profile, cells),)), user, based_on={ref: based_on})


def _require_no_waiting_change(batch: Batch, *refs: Ref) -> None:
    if waiting := [ref for ref in refs if (status := batch.ledger.status(ref)) and status.is_waiting]:
        raise RefusedError(_NOTHING_CHANGED, (refusal(ref, HAS_WAITING_CHANGE) for ref in waiting))


def _authority(batch: Batch, ref: Ref) -> Record:
    record = batch.ledger.record(ref) if batch.model.is_authority(ref.profile) else None
    if record is None:
        raise NotFoundError(_NO_SUCH)
    return record


def _pair(batch: Batch, one: Ref, other: Ref) -> tuple[Record, Record]:
    if one == other or one.profile != other.profile:
        raise InputError(_NOT_A_PAIR)
    return _authority(batch, one), _authority(batch, other)


def _relinker(old: Ref, new: Ref) -> Rewrite:
    return lambda record: Record(record.ref, replace_links(record.root, {old: new}.get))
