"""What somebody typed into a search box, read as clauses. Nothing is a syntax error."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from kb.errors import InputError
from kb.profiles.model import Model
from kb.search import pinyin
from kb.search.plans import properties_of
from kb.search.schema import short_name
from kb.search.spelling import tokens
from kb.terms import DZ
from kb.values.han import loose

LONGEST_QUERY = 300
MOST_CLAUSES = 32

_QUOTED = r'"[^"]*"|“[^”]*”|「[^」]*」|『[^』]*』'
_CLAUSE = re.compile(rf'(-?)(?:({_QUOTED}|[^\s:"“「『]+):\s*)?({_QUOTED}|[^\s"“「『]+)')


@dataclass(frozen=True, slots=True)
class Clause:
    """Tokens that must stand together, in this order."""

    words: tuple[str, ...]
    fields: frozenset[str] = frozenset()
    """The short names of the properties to look in. Empty for anywhere."""
    is_excluded: bool = False
    is_quoted: bool = False
    is_prefix: bool = False
    """Whether the last word may go on."""
    is_alternative: bool = False
    """Whether OR joins it to the clause before."""

    @property
    def readings(self) -> list[tuple[str, ...]]:
        """As pinyin."""
        return pinyin.syllables(self.words)


def parse(text: str, model: Model) -> list[Clause]:
    if len(text) > LONGEST_QUERY:
        raise InputError(f"A search may have at most {LONGEST_QUERY} characters.")
    clauses: list[Clause] = []
    after_or = False
    for minus, name, body in _CLAUSE.findall(unicodedata.normalize("NFKC", text)):
        if not (minus or name) and body in ("OR", "AND") and clauses:
            after_or = body == "OR"
            continue
        fields = _fields_by_name(model).get(_key(name), frozenset()) if name else frozenset()
        if name and not fields and (before := tokens(name)):  # A colon in a title.
            clauses.append(Clause(tuple(before), is_excluded=bool(minus), is_alternative=after_or))
            minus, after_or = "", False
        if words := tokens(body):
            is_quoted = re.fullmatch(_QUOTED, body) is not None
            clauses.append(Clause(tuple(words), fields, bool(minus), is_quoted, body.endswith("*"), after_or))
            after_or = False
    if len(clauses) > MOST_CLAUSES:
        raise InputError(f"A search may have at most {MOST_CLAUSES} words. Put a long title in quotes.")
    return clauses


def _key(name: str) -> str:
    return re.sub(r'[-_"“”「」『』]', "", loose(name))


@lru_cache(maxsize=4)
def _fields_by_name(model: Model) -> dict[str, frozenset[str]]:
    """A field goes by its name, its whole column name, its groups' and its super-properties' labels."""
    found: dict[str, set[str]] = {}
    for profile in model.profiles.values():
        for chain in profile.walk():
            field = chain[-1]
            ours = [each for each in properties_of(field, model) if each.startswith(str(DZ))]
            phrases = [field.column, *(each.name for each in chain), *map(model.label, ours)]
            names = [text for phrase in phrases if phrase for text in (phrase.zh, phrase.en)]
            for name in (*names, *field.also_named, *map(short_name, ours)):
                found.setdefault(_key(name), set()).add(short_name(field.path))
    return {name: frozenset(fields) for name, fields in found.items()}
