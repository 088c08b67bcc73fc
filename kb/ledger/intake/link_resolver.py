"""Resolve typed keys, names and places to records. An authority that does not exist yet is created."""

from collections.abc import Collection, Sequence
from itertools import count

from kb.core.phrases import Phrase
from kb.core.terms import DZ, ENTERED, RDF, RESTRICTED
from kb.ledger.batch import Batch
from kb.model.profiles.fields import Field, FieldKind
from kb.model.records.identity import identity, identity_of, mint_ref, normalize_key, split_key
from kb.model.records.literals import free_text
from kb.model.records.record import Node, Record, Ref, iri, text
from kb.values.names import read_name
from kb.values.places import read_place


class AmbiguousKeyError(Exception):
    def __init__(self, refs: Sequence[Ref]) -> None:
        choices = ", ".join(f"{{{ref}}}" for ref in refs)
        self.advice = Phrase(
            f"Several collections have a record with this key. Write one of: {choices}.",
            f"多個典藏都有這個編號的紀錄。請改填其中之一：{choices}。",
        )


class LinkResolver:
    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._ledger = batch.ledger
        self._expected: dict[Ref, Ref] = {}
        self._made_by_key: set[Ref] = set()
        self.created: list[Ref] = []
        """The authorities that were created because a row named them, in order."""
        self.warnings: list[Phrase] = []
        """Warnings about the last value. The caller removes them as it reports them."""

    def expect(self, ref: Ref, other_keys: Sequence[str] = ()) -> None:
        """Register a record that a later row of this load will add, so that links can find it now."""
        self._expected[ref] = ref
        for key in other_keys:
            self._expected.setdefault(Ref(ref.profile, key), ref)

    def link(self, field: Field, typed: str, holder: str, linked: Collection[Ref]) -> Node:
        """Return the value of a link, name or place field.

        `holder` is the profile of the record that has the field. `linked` is what that record already
        links to. If the text could mean several records, one that is already linked is preferred.
        """
        written, key = split_key(typed)
        if not field.targets:
            return free_text(typed)
        if not all(map(self._batch.model.is_authority, field.targets)):
            if written and key:  # Braces that are part of a key.
                key = None
            found = self._find_by_key(
                field.targets, key or normalize_key(typed), linked, is_explicit=bool(key)
            )
            # A link to a record that is not catalogued yet is kept. Validation reports it.
            return Node(found or self._unknown(field.targets, key or normalize_key(typed), holder))
        known = self._find_by_key(field.targets, key, linked, is_explicit=True) if key else None
        if field.kind is FieldKind.PLACE:
            value = self._place(field.targets[0], written, key, known, linked)
        else:
            value = self._named(field, written, key, known, linked)
        if value is None and key:
            return Node(known or self._unknown(field.targets, key, holder))
        return value or free_text(typed)

    def new_ref(self, profile: str, found_by: str) -> Ref:
        candidates = (mint_ref(profile, found_by, attempt) for attempt in count())
        return next(ref for ref in candidates if ref not in self._expected and self._is_free(ref, found_by))

    def _is_free(self, ref: Ref, found_by: str) -> bool:
        """A deleted record's id is reused only for the same record, as when an undone import is repeated."""
        if not self._ledger.status(ref):
            return True
        last = None if self._ledger.has(ref) or self._ledger.redirect(ref) else self._ledger.last_version(ref)
        return last is not None and identity_of(self._batch.model.profile(ref.profile), last.root) == found_by

    def _find_by_key(
        self, targets: Sequence[str], key: str, linked: Collection[Ref], *, is_explicit: bool
    ) -> Ref | None:
        profile, _, rest = key.partition("/")
        if is_explicit and profile in targets:
            targets, key = [profile], rest
        found = [ref for name in targets if (ref := self._existing(Ref(name, key)))]
        found = [ref for ref in found if ref in linked] or found
        if len(found) > 1:
            raise AmbiguousKeyError(found)
        return found[0] if found else None

    def _existing(self, ref: Ref) -> Ref | None:
        if self._ledger.has(ref):
            return ref
        if found := self._ledger.redirect(ref) or self._expected.get(ref):
            return found
        if self._batch.model.is_authority(ref.profile):
            return None
        return next(iter(self._ledger.identified(ref.profile, identity([[ref.key]]))), None)

    def _unknown(self, targets: Sequence[str], key: str, holder: str) -> Ref:
        profile, _, rest = key.partition("/")
        if profile in targets and rest:
            return Ref(profile, rest)
        return Ref(holder if holder in targets else targets[0], key)

    def _named(
        self, field: Field, written: str, key: str | None, known: Ref | None, linked: Collection[Ref]
    ) -> Node | None:
        name, kind, details = written, "", {}
        if field.kind is FieldKind.NAME and written:
            if (reading := read_name(written)) is None:
                return Node(known, {DZ.asWritten: text(written)}) if known else None
            name, kind = reading.name, reading.kind
            details = {DZ.role: reading.role, DZ.dynasty: reading.dynasty, DZ.lifeDates: reading.life_dates}
        if not name:
            return None
        profiles = sorted(field.targets, key=lambda profile: profile != kind)
        ref = self._authority(profiles, name, None, key, known, linked)
        return _with_details(ref, {DZ.asWritten: written if written != name else None, **details})

    def _place(
        self, profile: str, written: str, key: str | None, known: Ref | None, linked: Collection[Ref]
    ) -> Node | None:
        reading = read_place(written) if written else None
        if reading is None or not reading.chain:
            return Node(known, {DZ.asWritten: text(written)}) if known and written else None
        *outer, name = reading.chain
        ref = known
        if ref is None:
            for step in outer:
                ref = self._authority([profile], step, ref, None, None, linked)
            ref = self._authority([profile], name, ref, key, None, linked)
        as_written = written if written != name else None
        return _with_details(ref, {DZ.asWritten: as_written, DZ.historicalName: reading.historical_name})

    def _authority(
        self,
        profiles: Sequence[str],
        name: str,
        within: Ref | None,
        key: str | None,
        known: Ref | None,
        linked: Collection[Ref],
    ) -> Ref:
        found_by = identity([[name], [within] if within else []])
        found = [ref for profile in profiles for ref in self._ledger.identified(profile, found_by)]
        if known:
            if known not in found and known not in linked and self._ledger.has(known):
                self.warnings.append(_name_mismatch_warning(name, known))
            return known
        if key:
            self._made_by_key.add(ref := self._unknown(profiles, key, ""))
            return self._create(ref, name, within)
        found = [ref for ref in found if ref in linked] or found
        if len(found) == 1:
            return found[0]
        # If several records share the name, a name with no key means the record whose id was made from
        # that name. Any other choice would be a guess.
        bare = [ref for ref in found if ref == mint_ref(ref.profile, found_by)]
        if found and not set(bare) & set(linked):
            self.warnings.append(_namesakes_warning(name, [ref for ref in found if ref not in bare]))
        if bare:
            return bare[0]
        first = mint_ref(profiles[0], found_by)
        if first in self._made_by_key:  # An earlier row gave its key with a variant of its name.
            return self._create(first, name, within)
        if first in self._expected and not self._ledger.status(first):
            return first
        return self._create(self.new_ref(profiles[0], found_by), name, within)

    def _create(self, ref: Ref, name: str, within: Ref | None) -> Ref:
        profile = self._batch.model.profile(ref.profile)
        statements = {
            RDF.type: iri(profile.classes[0]),
            profile.key_fields[0].path: text(ref.key),
            DZ.state: iri(ENTERED),
            DZ.access: iri(RESTRICTED),
            profile.identity_fields[0].path: text(name),
            DZ.within: (Node(within),) if within else (),
        }
        self._batch.put(Record(ref, Node().replacing(statements)))
        self.created.append(ref)
        return ref


def _with_details(ref: Ref, details: dict[str, str | None]) -> Node:
    return Node(ref, {predicate: text(value) for predicate, value in details.items() if value})


def _namesakes_warning(name: str, others: Sequence[Ref]) -> Phrase:
    choices = ", ".join(f"{name} {{{ref.key}}}" for ref in others[:5])
    return Phrase(
        f"Several records have this name, so it is linked to the one known by the name alone. "
        f"If you mean another, write its key: {choices}.",
        f"有多筆同名紀錄，因此連到只以名稱識別的那一筆。若指的是其他紀錄，請加上識別碼：{choices}。",
    )


def _name_mismatch_warning(name: str, ref: Ref) -> Phrase:
    return Phrase(
        f"It is linked to {ref}, which is not called {name}. If you mean somebody else, remove the {{key}}.",
        f"已連到 {ref}，但該紀錄的名稱不是「{name}」。若指的是別的對象，請刪去大括號中的識別碼。",
    )
