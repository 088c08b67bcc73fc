"""Reconciliation: finds the records that a name may refer to, and whether one is a certain match."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.views.index import pinyin
from kb.views.index.clause import Clause
from kb.views.index.selection import DEPENDENT, EVERYTHING, LINK, PROFILE, RECORD_KIND, IndexEntry, Selection
from kb.views.index.syntax import MAX_QUERY_LENGTH, find_fields
from kb.views.index.tokenizer import exact_match_key, tokens
from kb.views.search.snippets import Highlighter, plans_by_column
from kb.views.view import View

_SAME, _REORDERED, _PINYIN, _MAX_SIMILAR, _MIN_SCORE = 100, 95, 85, 90, 25
_MAX_SCORED = 50
_CONSTRAINT_WEIGHT = 0.3


@dataclass(frozen=True, slots=True)
class FieldConstraint:
    """An extra condition on a candidate. It is met if the field has any of the values."""

    field: str
    """Any field name that a search by field accepts."""
    values: tuple[Ref | str, ...]


@dataclass(frozen=True, slots=True)
class Candidate:
    entry: IndexEntry
    score: float
    """Up to 100."""
    is_certain: bool


def scope_of(profiles: Sequence[str]) -> Selection:
    return EVERYTHING.where(PROFILE, *profiles) if profiles else EVERYTHING.without(RECORD_KIND, DEPENDENT)


def find_candidates(
    view: View, name: str, scope: Selection, constraints: Sequence[FieldConstraint], limit: int
) -> list[Candidate]:
    """Return candidates, best first. A certain one is the only name match and meets every constraint."""
    name = name[:MAX_QUERY_LENGTH]
    if not tokens(name):
        return [
            Candidate(entry, _MIN_SCORE, False) for entry in _by_constraints(view, scope, constraints, limit)
        ]
    # Apply the constraints first, or the right one of hundreds called Untitled might never be scored.
    narrowed = _narrowed(view, scope, constraints)
    found = view.index.similar_to(name, narrowed, _MAX_SCORED) if constraints else ()
    entries = {e.ref: e for e in (*found, *view.index.similar_to(name, scope, max(limit, _MAX_SCORED)))}
    similarity = {ref: _similarity(view, name, entry) for ref, entry in entries.items()}
    has_namesake = sum(each >= _REORDERED for each in similarity.values()) > 1
    matching = [_refs_matching(view, list(entries), constraint) for constraint in constraints]
    scored = []
    for ref, entry in entries.items():
        unmet = sum(ref not in refs for refs in matching) / len(matching) if matching else 0
        if similarity[ref] >= _MIN_SCORE:
            score = round(similarity[ref] * (1 - _CONSTRAINT_WEIGHT * unmet), 1)
            scored.append(Candidate(entry, score, score == _SAME and not has_namesake))
    return sorted(scored, key=lambda each: -each.score)[:limit]


def _by_constraints(
    view: View, scope: Selection, constraints: Sequence[FieldConstraint], limit: int
) -> Sequence[IndexEntry]:
    return view.index.page(_narrowed(view, scope, constraints), limit=limit).entries if constraints else ()


def _narrowed(view: View, scope: Selection, constraints: Sequence[FieldConstraint]) -> Selection:
    for constraint in constraints:
        if refs := [value for value in constraint.values if isinstance(value, Ref)]:
            scope = scope.where(LINK, *refs)
        else:
            fields = find_fields(constraint.field, view.model)
            phrases = (tuple(tokens(str(value)[:MAX_QUERY_LENGTH])) for value in constraint.values)
            scope = scope.with_phrases(*(Clause(words, fields, is_quoted=True) for words in phrases if words))
    return scope


def _refs_matching(view: View, refs: list[Ref], constraint: FieldConstraint) -> set[Ref]:
    return set(view.index.page(_narrowed(view, EVERYTHING.among(*refs), [constraint]), limit=len(refs)).refs)


def _similarity(view: View, name: str, entry: IndexEntry) -> float:
    plans = plans_by_column(view.model.profiles[entry.ref.profile], view.model)
    names = [entry.ref.key, entry.label, *(p.text for p in entry.passages if plans[p.column].is_title)]
    # A place name may be preceded by its parent places, outermost first.
    parents = "".join(
        exact_match_key(p.text) for p in entry.passages if plans[p.column].field.path == DZ.within
    )
    query, words = exact_match_key(name), tokens(name)
    if any(query == exact_match_key(each) for each in names):
        return _SAME
    is_person = DZ.Person in view.model.profiles[entry.ref.profile].classes
    if is_person and any(_uninverted(name) == _uninverted(each) for each in names):
        return _SAME
    if (own := exact_match_key(entry.label)) and query.endswith(own) and (parents + own).endswith(query):
        return _SAME
    if any(_parts(name) == _parts(each) for each in names):
        return _REORDERED
    best = max(SequenceMatcher(None, query, exact_match_key(each)).ratio() for each in names) * _MAX_SIMILAR
    if pinyin.syllables(words):
        highlighter = Highlighter([Clause(tuple(words))], view.model)
        shares = (sum(b - a for a, b in highlighter.marks(each)) / len(each) for each in names if each)
        best = max(best, max(shares) * _PINYIN)
    return best


def _uninverted(name: str) -> str:
    """Read `Blake, Robert` as `Robert Blake`."""
    surname, _, given = name.partition(",")
    return exact_match_key(given + surname)


def _parts(name: str) -> list[str]:
    return sorted(filter(None, map(exact_match_key, name.replace(",", " ").split())))
