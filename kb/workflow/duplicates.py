"""Authorities that are probably one and the same."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from pyoxigraph import Literal, NamedNode

from kb.ledger.ledger import Ledger, ref_named
from kb.ledger.notes import NoteKind, notes_of_kind
from kb.profiles.fields import Kind, Profile
from kb.records.record import Ref
from kb.terms import DZ
from kb.values.han import HAN, loose
from kb.views.view import View

# Of many namesakes, each is paired with this many only. Merging those brings up the rest.
_MOST_PARTNERS = 10
_HAS_HAN = re.compile(f"[{HAN}]")
_WORDS = re.compile(r"[^\W_]+")


@dataclass(frozen=True, slots=True)
class Likeness:
    one: Ref
    other: Ref
    names: tuple[str, str]
    """The name of each that led to the other."""
    by_other_name: bool
    same_dates: bool


_found: WeakKeyDictionary[View, dict[str, list[Likeness]]] = WeakKeyDictionary()


def likely_duplicates(view: View, ledger: Ledger, profile: Profile) -> list[Likeness]:
    """Surest first, without the pairs that a reviewer has told apart. Worked out once for each staff view."""
    known = _found.setdefault(view, {})
    if profile.name not in known:
        found = _likenesses(view, ledger, profile)
        known[profile.name] = sorted(
            found, key=lambda pair: (not pair.same_dates, pair.by_other_name, pair.names)
        )
    apart = {frozenset((note.ref, ref_named(note.text))) for note in notes_of_kind(ledger, NoteKind.DISTINCT)}
    return [pair for pair in known[profile.name] if frozenset((pair.one, pair.other)) not in apart]


def name_key(name: str) -> str:
    """Blind to variant characters and punctuation, and in other scripts to accents and the order of words."""
    if _HAS_HAN.search(name):
        return "".join(_WORDS.findall(loose(name)))
    bare = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    return " ".join(sorted(_WORDS.findall(bare.casefold())))


def _likenesses(view: View, ledger: Ledger, profile: Profile) -> Iterator[Likeness]:
    names = {ref: name.value for ref, name in _values(view, profile, profile.identity_fields[0].path)}
    parents = {ref: view.ref(parent.value) for ref, parent in _values(view, profile, DZ.within)}
    called: dict[tuple[str, Ref | None], list[Ref]] = defaultdict(list)
    for ref, name in sorted(names.items()):
        called[name_key(name), parents.get(ref)].append(ref)
    other_names = [(ref, name.value) for ref, name in _values(view, profile, DZ.otherName) if ref in names]
    paired: set[frozenset[Ref]] = set()
    for ref, name in (*sorted(names.items()), *sorted(other_names)):
        key, above = name_key(name), _ancestors(ref, parents)
        # Under another parent it is another place, unless one chain only skips levels of the other.
        others = (
            other for parent in (*above, None) for other in called.get((key, parent), ())[:_MOST_PARTNERS]
        )
        for other in others if key else ():
            if other == ref or other in above or (pair := frozenset((ref, other))) in paired:
                continue
            paired.add(pair)
            agreements = _dates_agree(ledger, profile, ref, other)
            if all(agreements):
                yield Likeness(ref, other, (name, names[other]), name != names[ref], bool(agreements))


def _values(view: View, profile: Profile, path: str) -> Iterator[tuple[Ref, NamedNode | Literal]]:
    prefix = f"{view.record_base}{profile.name}/"
    for quad in view.store.quads_for_pattern(None, NamedNode(path), None):
        subject, value = quad.subject, quad.object
        is_record = (
            isinstance(subject, NamedNode) and subject.value.startswith(prefix) and "#" not in subject.value
        )
        if is_record and isinstance(subject, NamedNode) and isinstance(value, NamedNode | Literal):
            yield Ref.from_path(subject.value.removeprefix(view.record_base)), value


def _ancestors(ref: Ref, parents: dict[Ref, Ref | None]) -> list[Ref]:
    found = [ref]
    while (parent := parents.get(found[-1])) and parent not in found:
        found.append(parent)
    return found[1:]


def _dates_agree(ledger: Ledger, profile: Profile, one: Ref, other: Ref) -> list[bool]:
    """For each date that both have, whether they overlap. A Chinese year runs into the next Western one."""

    def years(ref: Ref, path: str) -> list[int]:
        record = ledger.record(ref)
        ends = (record.root.at((path, end)) for end in (DZ.firstYear, DZ.lastYear) if record)
        return [int(year.value) for end in ends for year in end]

    dates = [
        (years(one, each.path), years(other, each.path)) for each in profile.fields if each.kind is Kind.DATE
    ]
    return [
        min(ours) <= max(theirs) + 1 and min(theirs) <= max(ours) + 1
        for ours, theirs in dates
        if ours and theirs
    ]
