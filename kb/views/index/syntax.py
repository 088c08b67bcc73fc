"""Parses the text of a search box into clauses. No input is a syntax error."""

import re
import unicodedata
from functools import lru_cache

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from kb.core.terms import DZ
from kb.model.profiles.model import Model
from kb.values.han import loose_key
from kb.views.index.clause import Clause
from kb.views.index.plans import properties_of
from kb.views.index.schema import short_name
from kb.views.index.tokenizer import tokens

MAX_QUERY_LENGTH = 300
MAX_CLAUSES = 32
MAX_PREFIXES = 4
"""Each prefix may match thousands of words."""

_QUOTED = r'"[^"]*"|“[^”]*”|「[^」]*」|『[^』]*』'
_CLAUSE = re.compile(rf'(-?)(?:({_QUOTED}|[^\s:"“「『]+):\s*)?({_QUOTED}|[^\s"“「『]+)')


def parse_search(text: str, model: Model) -> list[Clause]:
    check_length(text)
    clauses: list[Clause] = []
    after_or = False
    for minus, name, body in _CLAUSE.findall(unicodedata.normalize("NFKC", text)):
        if not (minus or name) and body in ("OR", "AND") and clauses:
            after_or = body == "OR"
            continue
        fields = find_fields(name, model) if name else frozenset()
        if name and not fields and (before := tokens(name)):  # A colon in a title.
            clauses.append(Clause(tuple(before), is_excluded=bool(minus), is_alternative=after_or))
            minus, after_or = "", False
        if words := tokens(body):
            is_quoted = re.fullmatch(_QUOTED, body) is not None
            clauses.append(Clause(tuple(words), fields, bool(minus), is_quoted, body.endswith("*"), after_or))
            after_or = False
    if len(clauses) > MAX_CLAUSES:
        raise InputError(
            Phrase(
                f"A search may have at most {MAX_CLAUSES} words. Put a long title in quotes.",
                f"檢索詞最多 {MAX_CLAUSES} 個，較長的題名請加上引號。",
            )
        )
    if sum(clause.is_prefix for clause in clauses) > MAX_PREFIXES:
        raise InputError(
            Phrase(
                f"A search may have at most {MAX_PREFIXES} words that end in *.",
                f"以 * 結尾的檢索詞最多 {MAX_PREFIXES} 個。",
            )
        )
    return clauses


def check_length(text: str) -> None:
    if len(text) > MAX_QUERY_LENGTH:
        raise InputError(
            Phrase(
                f"A search may have at most {MAX_QUERY_LENGTH} characters.",
                f"檢索詞最多 {MAX_QUERY_LENGTH} 字。",
            )
        )


def find_fields(name: str, model: Model) -> frozenset[str]:
    """Return the short property names of the fields with this name. Empty if there are none."""
    return _fields_by_name(model).get(_key(name), frozenset())


def _key(name: str) -> str:
    return re.sub(r'[-_"“”「」『』]', "", loose_key(name))


@lru_cache(maxsize=4)
def _fields_by_name(model: Model) -> dict[str, frozenset[str]]:
    """A field is found by its name, its column name, or a label of its groups or super-properties."""
    found: dict[str, set[str]] = {}
    for profile in model.profiles.values():
        for chain in profile.walk():
            field = chain[-1]
            ours = [each for each in properties_of(field, model) if each.startswith(str(DZ))]
            phrases = [field.column, *(each.name for each in chain), *map(model.label, ours)]
            names = [text for phrase in phrases if phrase for text in (phrase.zh, phrase.en)]
            for name in (*names, *field.also_named, *map(short_name, (field.path, *ours))):
                found.setdefault(_key(name), set()).add(short_name(field.path))
    return {name: frozenset(fields) for name, fields in found.items()}
