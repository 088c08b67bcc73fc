"""Brackets in a cell. A separator inside brackets does not split the cell."""

import re

OPENING = "(（[［〔【"
CLOSING = ")）]］〕】"
LINE_BREAKS = "\n\r\v\f\x85\u2028\u2029"

_OPENING, _CLOSING = re.escape(OPENING), re.escape(CLOSING)
BRACKETED = re.compile(f"[{_OPENING}]([^{_OPENING}{_CLOSING}]*)[{_CLOSING}]")
"""An innermost pair of brackets; group 1 is what they hold."""
# In an address, a `;` or `,` is part of it unless a space or another address follows.
_NEVER_CUT = re.compile(
    r"&(?:amp|lt|gt|quot|apos|nbsp|[nm]dash|[lr][sd]quo|[a-zA-Z](?:acute|grave|uml|circ|tilde|cedil)"
    r"|#[0-9]{2,7}|#x[0-9a-fA-F]{2,6});|://(?:[!-+\--:<-{}~]|[;,](?!https?:)(?=[!-~]))+"
)
_HIDE = str.maketrans({";": "\x00", ",": "\x01"})
_SHOW = str.maketrans({"\x00": ";", "\x01": ",", "\x02": "||"})


def split_outside_brackets(text: str, separators: str) -> list[str]:
    """The trimmed, non-empty pieces of the text. A bracket that never closes ends with its line."""
    last_closing = max(map(text.rfind, CLOSING))
    pieces, start, depth = [], 0, 0
    for mark in re.finditer(f"[{_OPENING}{_CLOSING}{LINE_BREAKS}{re.escape(separators)}]", text):
        if mark[0] in OPENING:
            depth += 1
        elif mark[0] in CLOSING:
            depth = max(depth - 1, 0)
        elif mark[0] in LINE_BREAKS and mark.start() > last_closing:
            depth = 0
        if depth == 0 and mark[0] in separators:
            pieces.append(text[start : mark.start()])
            start = mark.end()
    pieces.append(text[start:])
    return [trimmed for piece in pieces if (trimmed := piece.strip())]


def split_values(cell: str, separators: str) -> list[str]:
    """Like `split_outside_brackets`. Also `||` separates, and an entity or a web address is never cut."""
    if "||" not in cell and "&" not in cell and "://" not in cell:
        return split_outside_brackets(cell, separators)
    # Hide the marks that do not separate behind characters that a cell cannot hold.
    hidden = _NEVER_CUT.sub(lambda found: found[0].translate(_HIDE), cell).replace("||", "\x02")
    shown = (piece.translate(_SHOW) for piece in split_outside_brackets(hidden, separators + "\x02"))
    return list(shown) if not set(cell) & set("\x00\x01\x02") else split_outside_brackets(cell, separators)
