"""Decides which queries may be forwarded to another server, and rewrites them for it.

Such a server has graphs and functions of its own: Virtuoso's `bif:` can fetch a URL. So only plain SPARQL on
the default graph is forwarded. Every other query runs locally.
"""

import re
from collections.abc import Mapping

from sparql.tokens import Token, TokenKind, tokenize

_XSD = "http://www.w3.org/2001/XMLSchema#"
# Virtuoso truncates graph results silently. The other keywords reach other graphs or change IRI resolution.
_LOCAL_ONLY = re.compile("CONSTRUCT|DESCRIBE|FROM|GRAPH|BASE|PREFIX|SERVICE")
_PLAIN_IRI = re.compile(r"<https?://(?![^/]*openlinksw\.com)[^\\]*>", re.IGNORECASE)
_PLAIN_NAME = re.compile(r"(?!(?:bif|sql):)[\w-]*:[\w.%-]*", re.IGNORECASE)


def make_portable(text: str, prefixes: Mapping[str, str]) -> str | None:
    """The query with no comments and with its prefixes written out. None if it should not be passed on."""
    known = dict(prefixes)
    tokens = list(tokenize(text))
    while len(tokens) > 3 and tokens[0].keywords == "PREFIX" and tokens[2].kind is TokenKind.IRI:
        known[tokens[1].text.removesuffix(":")] = tokens[2].text[1:-1]
        tokens = tokens[3:]
    written = []
    for before, token, after in zip([None, *tokens], tokens, [*tokens[1:], None], strict=False):
        words = _portable_token(token, known)
        is_call = after is not None and after.text == "(" and token.kind in (TokenKind.IRI, TokenKind.NAME)
        if words is None or (is_call and not words.startswith(f"<{_XSD}")):
            return None
        written.append(words if before is None or before.end == token.start else f" {words}")
    return "".join(written)


def _portable_token(token: Token, prefixes: Mapping[str, str]) -> str | None:
    words = token.text
    if token.kind is TokenKind.NAME:
        prefix, _, local = words.partition(":")
        if prefix not in prefixes or not _PLAIN_NAME.fullmatch(words):
            return None
        words = f"<{prefixes[prefix]}{local}>"
    if token.kind in (TokenKind.NAME, TokenKind.IRI):
        return words if _PLAIN_IRI.fullmatch(words) else None
    if token.kind is TokenKind.WORD and _LOCAL_ONLY.search(token.keywords):
        return None
    # Servers differ on when they read a \u escape, and so on where its string ends.
    return None if "\\u" in words.lower() else words
