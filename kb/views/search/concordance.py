"""Every place where a sound or a gloss occurs in the interlinear translations, with its neighbours."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.views.index.clause import Clause
from kb.views.index.schema import short_name
from kb.views.index.selection import EVERYTHING, GLOSSES, HAS, IndexEntry
from kb.views.index.syntax import check_length
from kb.views.index.tokenizer import tokens
from kb.views.search.snippets import find_clause_spans
from kb.views.view import View

CONTEXT = 5
"""Words on either side."""

GlossedWord = tuple[str, str]
"""A sound and its gloss."""


class Tier(StrEnum):
    ANY = "any"
    SOUND = "sound"
    GLOSS = "gloss"


_PROPERTIES = {Tier.SOUND: DZ.sound, Tier.GLOSS: DZ.gloss}


@dataclass(frozen=True, slots=True)
class Occurrence:
    position: int
    """The position of its first word in the translation, counted from 1."""
    before: tuple[GlossedWord, ...]
    words: tuple[GlossedWord, ...]
    after: tuple[GlossedWord, ...]


@dataclass(frozen=True, slots=True)
class TranslationMatches:
    translation: IndexEntry
    occurrences: tuple[Occurrence, ...]

    @property
    def book(self) -> Ref:
        return self.translation.owner or self.translation.ref


@dataclass(frozen=True, slots=True)
class Concordance:
    total: int
    """How many translations have it."""
    sources: tuple[TranslationMatches, ...]


def concordance(view: View, text: str, tier: Tier, offset: int, limit: int) -> Concordance:
    """Paged by translation, so that a common word costs no more than a rare one."""
    check_length(text)
    if not (words := tuple(tokens(text))):
        return Concordance(0, ())
    tiers = [each for each in _PROPERTIES if tier in (each, Tier.ANY)]
    clause = Clause(words, frozenset(short_name(_PROPERTIES[each]) for each in tiers), is_quoted=True)
    page = view.index.matching_clauses(EVERYTHING.where(HAS, GLOSSES), [clause], limit, offset)
    sources = (
        TranslationMatches(entry, tuple(_occurrences(entry.glosses, clause, tiers))) for entry in page.entries
    )
    return Concordance(page.total, tuple(sources))


def _occurrences(words: tuple[GlossedWord, ...], clause: Clause, tiers: list[Tier]) -> Iterator[Occurrence]:
    spans: set[tuple[int, int]] = set()
    for tier in tiers:
        line = [(n, token) for n, word in enumerate(words) for token in tokens(word[tier is Tier.GLOSS])]
        runs = find_clause_spans(clause, [token for _, token in line])
        spans.update((line[first][0], line[last][0] + 1) for first, last in runs)
    for start, end in sorted(spans):
        before, after = words[max(start - CONTEXT, 0) : start], words[end : end + CONTEXT]
        yield Occurrence(start + 1, before, words[start:end], after)
