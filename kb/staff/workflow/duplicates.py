"""Find authority records that are probably duplicates."""

import re
import threading
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from pyoxigraph import Literal, NamedNode

from kb.catalogue import Catalogue
from kb.core.terms import DZ
from kb.ledger.ledger import Ledger, parse_ref
from kb.ledger.notes import NoteKind, notes_of_kind
from kb.model.profiles.fields import FieldKind, Profile
from kb.model.records.record import Ref
from kb.values.han import HAN, loose_key
from kb.views.snapshots import Stamp
from kb.views.view import View

# A record is paired with at most this many of the same name. The rest appear after those are merged.
_MAX_PARTNERS = 10
_HAS_HAN = re.compile(f"[{HAN}]")
_WORDS = re.compile(r"[^\W_]+")


@dataclass(frozen=True, slots=True)
class DuplicatePair:
    one: Ref
    other: Ref
    names: tuple[str, str]
    """The name of each record that matched."""
    by_other_name: bool
    same_dates: bool


@dataclass(frozen=True, slots=True)
class _AuthorityNames:
    names: tuple[str, ...]
    """Its name, then its other names."""
    parent: Ref | None


class _NameIndex:
    """The names in one authority file. After the first read, only changed records are read again."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._stamp: Stamp | None = None
        self._entries: dict[Ref, _AuthorityNames] = {}
        self._refs_by_key: dict[str, set[Ref]] = defaultdict(set)
        self._shared: set[str] = set()
        self._pairs: list[DuplicatePair] = []

    def pairs(self, view: View, ledger: Ledger) -> list[DuplicatePair]:
        known = self._stamp
        if known and known.batch <= view.stamp.batch and ledger.has_batch(known.batch, known.token):
            changed = [
                ref for ref in ledger.changed_since(known.complete_to) if ref.profile == self._profile.name
            ]
        else:
            changed = [*self._entries, *view.refs(self._profile.name)]
        for ref in changed:
            self._read(view, ref)
        if changed:
            found = self._find_pairs(ledger)
            self._pairs = sorted(
                found, key=lambda pair: (not pair.same_dates, pair.by_other_name, pair.names)
            )
        self._stamp = view.stamp
        return self._pairs

    def _read(self, view: View, ref: Ref) -> None:
        subject = view.iri(ref)

        def read_values(path: str) -> list[str]:
            values = (quad.object for quad in view.store.quads_for_pattern(subject, NamedNode(path), None))
            return sorted(value.value for value in values if isinstance(value, NamedNode | Literal))

        if old := self._entries.pop(ref, None):
            for key in map(name_key, old.names):
                self._refs_by_key[key].discard(ref)
        if name := read_values(self._profile.identity_fields[0].path)[:1]:
            parent = next(map(view.ref, read_values(DZ.within)), None)
            entry = self._entries[ref] = _AuthorityNames((*name, *read_values(DZ.otherName)), parent)
            for key in filter(None, map(name_key, entry.names)):
                self._refs_by_key[key].add(ref)
                if len(self._refs_by_key[key]) > 1:
                    self._shared.add(key)

    def _find_pairs(self, ledger: Ledger) -> Iterator[DuplicatePair]:
        paired: set[frozenset[Ref]] = set()
        for ref, name, other in sorted(each for key in self._shared for each in self._candidates(key)):
            if (pair := frozenset((ref, other))) not in paired:
                paired.add(pair)
                if all(agreements := _dates_agree(ledger, self._profile, ref, other)):
                    own, theirs = (self._entries[each].names[0] for each in (ref, other))
                    yield DuplicatePair(ref, other, (name, theirs), name != own, bool(agreements))

    def _candidates(self, key: str) -> Iterator[tuple[Ref, str, Ref]]:
        """Yield (record, its name with this key, another record whose main name has this key)."""
        bearers = {ref: self._entries[ref] for ref in sorted(self._refs_by_key[key])}
        called: dict[Ref | None, list[Ref]] = defaultdict(list)
        for ref, entry in bearers.items():
            if name_key(entry.names[0]) == key:
                called[entry.parent].append(ref)
        for ref, entry in bearers.items():
            name, above = next(each for each in entry.names if name_key(each) == key), self._ancestors(ref)
            # Places with different parents differ, unless one chain only skips levels of the other.
            others = (other for parent in (*above, None) for other in called[parent][:_MAX_PARTNERS])
            yield from ((ref, name, other) for other in others if other != ref and other not in above)

    def _ancestors(self, ref: Ref) -> list[Ref]:
        found = [ref]
        while (entry := self._entries.get(found[-1])) and entry.parent and entry.parent not in found:
            found.append(entry.parent)
        return found[1:]


_lock = threading.Lock()
_files: WeakKeyDictionary[Catalogue, dict[str, _NameIndex]] = WeakKeyDictionary()


def likely_duplicates(catalogue: Catalogue, profile: Profile) -> list[DuplicatePair]:
    """Return the pairs, most likely first, except those that a reviewer marked as distinct."""
    ledger = catalogue.ledger
    with _lock:
        file = _files.setdefault(catalogue, {}).setdefault(profile.name, _NameIndex(profile))
        pairs = file.pairs(catalogue.view(staff=True), ledger)
    apart = {frozenset((note.ref, parse_ref(note.text))) for note in notes_of_kind(ledger, NoteKind.DISTINCT)}
    return [pair for pair in pairs if frozenset((pair.one, pair.other)) not in apart]


def name_key(name: str) -> str:
    """Return a key for comparing names. It ignores variant characters and punctuation.

    For names with no Han characters, it also ignores accents and word order.
    """
    if _HAS_HAN.search(name):
        return "".join(_WORDS.findall(loose_key(name)))
    bare = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    return " ".join(sorted(_WORDS.findall(bare.casefold())))


def _dates_agree(ledger: Ledger, profile: Profile, one: Ref, other: Ref) -> list[bool]:
    """For each date that both records have, return whether the two overlap.

    One year of difference is allowed, because a Chinese year ends in the next Western year.
    """

    def years(ref: Ref, path: str) -> list[int]:
        record = ledger.record(ref)
        ends = (record.root.at((path, end)) for end in (DZ.firstYear, DZ.lastYear) if record)
        return [int(year.value) for end in ends for year in end]

    dates = [
        (years(one, each.path), years(other, each.path))
        for each in profile.fields
        if each.kind is FieldKind.DATE
    ]
    return [
        min(ours) <= max(theirs) + 1 and min(theirs) <= max(ours) + 1
        for ours, theirs in dates
        if ours and theirs
    ]
