"""Clauses as Tantivy queries, and the ranks into which their matches fall.

Ranks stand in for scores. Tantivy's scores count deleted documents until their segment is merged, so
they would order the same records differently from one save to the next.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from tantivy import Occur, Query, Searcher

from kb.search import pinyin
from kb.search.schema import BY_FIELD, BY_KEY, BY_LENGTH, NAMES, SCHEMA, TEXT, TITLES, WHOLE
from kb.search.spelling import whole
from kb.search.syntax import Clause

Rank = tuple[Query, str]
"""The matches that come next, and the field that orders them."""


def all_of(wanted: Iterable[Query], unwanted: Iterable[Query] = ()) -> Query:
    musts = [(Occur.Must, query) for query in wanted] or [(Occur.Must, Query.all_query())]
    return Query.boolean_query([*musts, *((Occur.MustNot, query) for query in unwanted)])


def any_of(queries: Iterable[Query]) -> Query:
    return Query.boolean_query([(Occur.Should, query) for query in queries])


def term(field: str, text: str) -> Query:
    return Query.term_query(SCHEMA, field, text, "basic")


def runs(clauses: Sequence[Clause]) -> Iterator[list[Clause]]:
    """The clauses one by one, but those of `po di yu` together: they may spell one title."""
    alternatives = {index - step for index, c in enumerate(clauses) if c.is_alternative for step in (0, 1)}

    def may_join(numbered: tuple[int, Clause]) -> bool:
        index, clause = numbered
        is_plain = not (clause.fields or clause.is_excluded or clause.is_quoted or index in alternatives)
        return is_plain and bool(clause.readings)

    for joins, numbered in groupby(enumerate(clauses), may_join):
        group = [clause for _, clause in numbered]
        yield from [group] if joins else ([clause] for clause in group)


def joined(clauses: Sequence[Clause]) -> Clause:
    return replace(clauses[-1], words=tuple(word for clause in clauses for word in clause.words))


class Matcher:
    def __init__(self, searcher: Searcher) -> None:
        self._searcher = searcher
        self._patterns: dict[str, str] = {}

    def query(self, clauses: Sequence[Clause], field: str = TEXT) -> Query:
        wanted: list[list[Query]] = []
        unwanted: list[Query] = []
        for run in runs(clauses):
            query = self._run(run, field)
            if run[0].is_excluded:
                unwanted.append(query)
            elif run[0].is_alternative and wanted:
                wanted[-1].append(query)
            else:
                wanted.append([query])
        return all_of(map(any_of, wanted), unwanted)

    def ranks(self, text: str, clauses: Sequence[Clause]) -> list[Rank]:
        """Best first. A record takes the first rank that it fits."""
        wanted = [replace(clause, fields=frozenset()) for clause in clauses if not clause.is_excluded]
        if not wanted:
            return [(Query.all_query(), BY_KEY)]
        phrase = joined(wanted)
        exactly = any_of(term(WHOLE, key) for key in (whole(text), "".join(phrase.words)))
        ranks = [(exactly, BY_KEY), (self._written(phrase, TITLES), BY_LENGTH)]
        ranks += [(self.query(wanted, TITLES), BY_LENGTH), (self.query(wanted, NAMES), BY_KEY)]
        if len(wanted) > 1:
            ranks.append((self._written(phrase, TEXT), BY_KEY))
            ranks.append((any_of(self._written(clause, TITLES) for clause in wanted), BY_KEY))
        return [*ranks, (Query.all_query(), BY_KEY)]

    def _run(self, run: Sequence[Clause], field: str) -> Query:
        if len(run) == 1:
            return self._clause(run[0], field, spoken=not run[0].is_excluded)
        # A lone syllable fits hundreds of characters, so it counts as pinyin only beside its neighbours.
        apart = all_of(self._clause(each, field, spoken=len(each.readings[0]) > 1) for each in run)
        return any_of([apart, self._spoken(joined(run), field)])

    def _clause(self, clause: Clause, field: str, *, spoken: bool) -> Query:
        if not clause.fields:
            written = self._written(clause, field)
            return any_of([written, self._spoken(clause, field)]) if spoken else written
        paths = [f"{BY_FIELD}.{name}" for name in sorted(clause.fields)]
        return any_of(self._written(clause, path) for path in paths)

    def _written(self, clause: Clause, field: str) -> Query:
        *before, last = clause.words
        is_open = clause.is_prefix and (last.isascii() or len(last) > 1)
        if is_open and field.startswith(BY_FIELD):  # Patterns cannot look into a JSON field.
            if before:
                return Query.phrase_prefix_query(SCHEMA, field, [*clause.words])
            return Query.fuzzy_term_query(SCHEMA, field, last, distance=0, prefix=True)
        if is_open and before:
            return all_of([self._written(Clause(tuple(before)), field), _pattern(field, [f"{last}.*"])])
        if is_open:
            return _pattern(field, [f"{last}.*"])
        return Query.phrase_query(SCHEMA, field, [*clause.words]) if before else term(field, last)

    def _spoken(self, clause: Clause, field: str) -> Query:
        """Pinyin finds titles and names only: in running text it would match by chance."""
        within = NAMES if field == TEXT else field
        return any_of(_pattern(within, [*map(self._syllable, reading)]) for reading in clause.readings)

    def _syllable(self, syllable: str) -> str:
        if syllable not in self._patterns:
            # Leaving out the characters that no name has keeps the automaton small.
            used = sorted(c for c in pinyin.characters(syllable) if self._searcher.doc_freq(NAMES, c))
            self._patterns[syllable] = f"{syllable}|[{''.join(used)}]" if used else syllable
        return self._patterns[syllable]


def _pattern(field: str, patterns: list[str]) -> Query:
    """Tokens hold only letters and digits, so they need no escaping."""
    if len(patterns) == 1:
        return Query.regex_query(SCHEMA, field, patterns[0])
    return Query.regex_phrase_query(SCHEMA, field, [*patterns])
