"""Which records somebody else's name for a thing may mean, and whether one of them is certain."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.views.index import pinyin
from kb.views.index.clause import Clause
from kb.views.index.selection import DEPENDENT, EVERYTHING, LINK, PROFILE, STANDING, IndexEntry, Selection
from kb.views.index.spelling import tokens, whole
from kb.views.index.syntax import LONGEST_QUERY, fields_called
from kb.views.search.snippets import Highlighter, plans_by_column
from kb.views.view import View

_SAME, _REORDERED, _SPOKEN, _MOST_ALIKE, _LEAST_ALIKE = 100, 95, 85, 90, 25
_WEIGHED = 50
_SHARE_OF_CLUES = 0.3


@dataclass(frozen=True, slots=True)
class Clue:
    """Something else that is known of the thing. It holds if the field has any of the values."""

    field: str
    """By any name that a search by field takes."""
    values: tuple[Ref | str, ...]


@dataclass(frozen=True, slots=True)
class Candidate:
    entry: IndexEntry
    score: float
    """Up to 100."""
    is_certain: bool


def scope_of(profiles: Sequence[str]) -> Selection:
    return EVERYTHING.where(PROFILE, *profiles) if profiles else EVERYTHING.without(STANDING, DEPENDENT)


def candidates(view: View, name: str, scope: Selection, clues: Sequence[Clue], limit: int) -> list[Candidate]:
    """The best first. One is certain only if it alone has the name, and every clue holds for it."""
    name = name[:LONGEST_QUERY]
    if not tokens(name):
        return [Candidate(entry, _LEAST_ALIKE, False) for entry in _by_clues(view, scope, clues, limit)]
    # The clues come first, or among hundreds called Untitled the right one might never be weighed.
    narrowed = _narrowed(view, scope, clues)
    found = view.index.resembling(name, narrowed, _WEIGHED) if clues else ()
    entries = {e.ref: e for e in (*found, *view.index.resembling(name, scope, max(limit, _WEIGHED)))}
    likeness = {ref: _likeness(view, name, entry) for ref, entry in entries.items()}
    has_namesake = sum(each >= _REORDERED for each in likeness.values()) > 1
    held = [_holding(view, list(entries), clue) for clue in clues]
    weighed = []
    for ref, entry in entries.items():
        unmet = sum(ref not in refs for refs in held) / len(held) if held else 0
        if likeness[ref] >= _LEAST_ALIKE:
            score = round(likeness[ref] * (1 - _SHARE_OF_CLUES * unmet), 1)
            weighed.append(Candidate(entry, score, score == _SAME and not has_namesake))
    return sorted(weighed, key=lambda each: -each.score)[:limit]


def _by_clues(view: View, scope: Selection, clues: Sequence[Clue], limit: int) -> Sequence[IndexEntry]:
    return view.index.page(_narrowed(view, scope, clues), limit=limit).entries if clues else ()


def _narrowed(view: View, scope: Selection, clues: Sequence[Clue]) -> Selection:
    for clue in clues:
        if refs := [value for value in clue.values if isinstance(value, Ref)]:
            scope = scope.where(LINK, *refs)
        else:
            fields = fields_called(clue.field, view.model)
            phrases = (tuple(tokens(str(value)[:LONGEST_QUERY])) for value in clue.values)
            scope = scope.saying(*(Clause(words, fields, is_quoted=True) for words in phrases if words))
    return scope


def _holding(view: View, refs: list[Ref], clue: Clue) -> set[Ref]:
    return set(view.index.page(_narrowed(view, EVERYTHING.among(*refs), [clue]), limit=len(refs)).refs)


def _likeness(view: View, name: str, entry: IndexEntry) -> float:
    plans = plans_by_column(view.model.profiles[entry.ref.profile], view.model)
    names = [entry.ref.key, entry.label, *(p.text for p in entry.passages if plans[p.column].is_title)]
    # A place may be given with any of those around it, outermost first.
    around = "".join(whole(p.text) for p in entry.passages if plans[p.column].field.path == DZ.within)
    asked, words = whole(name), tokens(name)
    if any(asked == whole(each) for each in names):
        return _SAME
    is_person = DZ.Person in view.model.profiles[entry.ref.profile].classes
    if is_person and any(_uninverted(name) == _uninverted(each) for each in names):
        return _SAME
    if (own := whole(entry.label)) and asked.endswith(own) and (around + own).endswith(asked):
        return _SAME
    if any(_parts(name) == _parts(each) for each in names):
        return _REORDERED
    best = max(SequenceMatcher(None, asked, whole(each)).ratio() for each in names) * _MOST_ALIKE
    if pinyin.syllables(words):
        spoken = Highlighter([Clause(tuple(words))], view.model)
        shares = (sum(b - a for a, b in spoken.marks(each)) / len(each) for each in names if each)
        best = max(best, max(shares) * _SPOKEN)
    return best


def _uninverted(name: str) -> str:
    """Blake, Robert is Robert Blake."""
    surname, _, given = name.partition(",")
    return whole(given + surname)


def _parts(name: str) -> list[str]:
    return sorted(filter(None, map(whole, name.replace(",", " ").split())))
