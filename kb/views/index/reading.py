"""One pass over a record, for all that the index wants of it."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from pyoxigraph import NamedNode

from kb.core.terms import DZ
from kb.ledger.audience import Audience
from kb.model.profiles.fields import Kind
from kb.model.records.labels import chain_of, chain_text, lineage_of
from kb.model.records.record import Node, Record, Ref
from kb.views.index.plans import Plan, plans_of
from kb.views.index.schema import credit_term, short_name, term_of
from kb.views.index.selection import AGENT, CODE, LINK, NAMED_PLACE, PLACE, POINT

_AGENT, _PLACE = short_name(AGENT), short_name(PLACE)
_SAID_OF_A_VALUE = (DZ.asWritten, DZ.historicalName)


class Reading:
    def __init__(self) -> None:
        self.passages: list[tuple[Plan, str]] = []
        self.facets: defaultdict[str, set[str]] = defaultdict(set)
        self.credits: set[str] = set()
        self.dates: list[Node] = []
        self.glosses: list[tuple[str, str]] = []


class _Target(NamedTuple):
    """A linked record or a code."""

    terms: tuple[str, ...]
    """Its own, then those of what it is within."""
    texts: tuple[str, ...]
    is_agent: bool = False
    is_place: bool = False


class Reader:
    """Names are looked up through the audience, so they are only ever those that it may see."""

    def __init__(self, audience: Audience) -> None:
        self._audience = audience
        self._model = audience.model
        self._linked = lru_cache(maxsize=50_000)(self._look_up)
        self._code = lru_cache(maxsize=4096)(self._look_up_code)

    def read(self, record: Record) -> Reading:
        reading = Reading()
        self._walk(record.root, plans_of(self._model.profiles[record.ref.profile], self._model), reading)
        return reading

    def _walk(self, holder: Node, plans: dict[str, Plan], reading: Reading) -> None:
        for path, values in holder.statements.items():
            if (plan := plans.get(path)) is None:
                continue
            if path == DZ.interlinear:
                _interlinear(plan, values, reading)
                continue
            for value in values:
                if plan.members:
                    self._walk(value, plan.members, reading)
                elif isinstance(value.term, Ref):
                    self._link(plan, holder, value, value.term, reading)
                elif isinstance(value.term, NamedNode) and plan.field.kind is Kind.CODE:
                    code = self._code(value.term.value)
                    reading.facets[CODE].update(code.terms)
                    _target(plan, value, code, reading)
                else:
                    _plain(plan, value, reading)

    def _link(self, plan: Plan, holder: Node, value: Node, ref: Ref, reading: Reading) -> None:
        target = self._linked(ref)
        _target(plan, value, target, reading)
        reading.facets[LINK].add(target.terms[0])
        if target.is_place and plan.field.path != DZ.within:
            reading.facets[_PLACE].update(target.terms)
            reading.facets[NAMED_PLACE].add(target.terms[0])
        elif target.is_agent:
            reading.facets[_AGENT].add(target.terms[0])
            roles = [role.value for role in value.all(DZ.role) or holder.all(DZ.role)]
            reading.credits.update(credit_term(ref, role) for role in roles or [plan.field.path])

    def _look_up(self, ref: Ref) -> _Target:
        if not self._model.is_authority(ref.profile):
            return _Target((term_of(ref),), (ref.key,))
        classes = self._model.profiles[ref.profile].classes
        name = chain_text(chain_of(ref, self._model, self._audience.record))
        terms = tuple(map(term_of, lineage_of(ref, self._audience.record) or (ref,)))
        return _Target(terms, (name,), DZ.Agent in classes, DZ.Place in classes)

    def _look_up_code(self, iri: str) -> _Target:
        codes, chain = self._model.codes, [iri]
        while (code := codes.get(chain[-1])) and code.broader and code.broader not in chain:
            chain.append(code.broader)
        texts = (codes[iri].label.both, *codes[iri].synonyms) if iri in codes else ()
        return _Target(tuple(map(term_of, chain)), texts)


def _target(plan: Plan, value: Node, target: _Target, reading: Reading) -> None:
    for facet in plan.facets:
        reading.facets[facet].update(target.terms)
    if plan.is_searched:
        reading.passages += [(plan, text) for text in target.texts]
        if value.statements:
            said = (each.value for path in _SAID_OF_A_VALUE for each in value.all(path))
            reading.passages += [(plan, text) for text in said if text not in target.texts]


def _plain(plan: Plan, value: Node, reading: Reading) -> None:
    text = value.value
    # A sentence in a place field is a note, and no value to narrow by.
    for facet in plan.facets if plan.field.kind is not Kind.PLACE else ():
        reading.facets[facet].add(term_of(text))
    if plan.is_searched:
        reading.passages.append((plan, text))
    if plan.is_creation_date:
        reading.dates.append(value)
    elif plan.is_position and POINT not in reading.facets and (latitude := value.get(DZ.latitude)):
        reading.facets[POINT].add(term_of(f"{latitude},{value.get(DZ.longitude)}"))


def _interlinear(plan: Plan, pairs: tuple[Node, ...], reading: Reading) -> None:
    """Each tier is one line, so that a phrase may run over several words."""
    reading.glosses += [(pair.get(DZ.sound) or "", pair.get(DZ.gloss) or "") for pair in pairs]
    for path, member in plan.members.items():
        if line := " ".join(value.value for pair in pairs for value in pair.all(path)):
            reading.passages.append((member, line))
