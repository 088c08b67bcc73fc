"""Decides from its text alone whether an outside query may run, and what form it has."""

from collections.abc import Iterable
from enum import StrEnum
from functools import lru_cache

from sparql.errors import MalformedQueryError, QueryTooDeepError, QueryTooLongError, RefusedQueryError
from sparql.limits import KB, Limits
from sparql.tokens import Kind, Token, tokenize

_UPDATES = ("INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD")


class Form(StrEnum):
    SELECT = "SELECT"
    ASK = "ASK"
    CONSTRUCT = "CONSTRUCT"
    DESCRIBE = "DESCRIBE"

    @property
    def gives_graph(self) -> bool:
        return self in (Form.CONSTRUCT, Form.DESCRIBE)


# Cached because a route asks for the form, and the pool then checks the same text for itself.
@lru_cache(maxsize=64)
def check(text: str, limits: Limits) -> Form:
    """Return the query's form, or raise the reason why it may not run."""
    check_length(text, limits)
    tokens = []
    for token in tokenize(text):
        if token.depth > limits.nesting:
            raise QueryTooDeepError(
                f"The query nests brackets more than {limits.nesting} deep (limit: nesting)."
            )
        tokens.append(token)
    form = _form(tokens)
    _refuse_service(tokens)
    return form


def check_length(text: str, limits: Limits) -> None:
    try:
        size = len(text.encode())
    except UnicodeEncodeError:
        raise MalformedQueryError("The query is not valid Unicode text.") from None
    if size > limits.query_kb * KB:
        raise QueryTooLongError(f"The query is longer than {limits.query_kb} KB (limit: query_kb).")


def form_of(text: str) -> Form:
    """The form of a trusted query, with no limit applied."""
    return _form(tokenize(text))


def _form(tokens: Iterable[Token]) -> Form:
    declared = False
    for token in tokens:
        keywords = token.keywords
        if declared or not keywords or keywords.startswith(("PREFIX", "BASE", "VERSION")):
            declared = token.kind is Kind.WORD and keywords == "PREFIX"
            continue
        for form in Form:
            if keywords.startswith(form):
                return form
        if keywords.startswith(_UPDATES):
            raise RefusedQueryError("Updates are refused: the catalogue is read-only through SPARQL.")
        break
    raise MalformedQueryError("A query starts with SELECT, ASK, CONSTRUCT or DESCRIBE, after its prefixes.")


def _refuse_service(tokens: list[Token]) -> None:
    for index, token in enumerate(tokens):
        if "SERVICE" in token.keywords and (token.kind is Kind.WORD or _may_call(tokens, index)):
            raise RefusedQueryError("SERVICE is refused: a query may not call another server.")


def _may_call(tokens: list[Token], index: int) -> bool:
    """Whether a name such as `service:x` could be read as the keyword and the name `:x`."""
    before = tokens[index - 1]
    names_graph = before.kind is Kind.WORD and before.keywords == "GRAPH"
    opens_group = index + 1 < len(tokens) and tokens[index + 1].text == "{"
    return opens_group and tokens[index].depth > 0 and not names_graph
