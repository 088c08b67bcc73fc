"""Brackets in a cell. A separator inside brackets does not split the cell."""

import re

OPENING = "(（[［〔【"
CLOSING = ")）]］〕】"
LINE_BREAKS = "\n\r\v\f\x85\u2028\u2029"

_OPENING, _CLOSING = re.escape(OPENING), re.escape(CLOSING)
BRACKETED = re.compile(f"[{_OPENING}]([^{_OPENING}{_CLOSING}]*)[{_CLOSING}]")
"""An innermost pair of brackets; group 1 is what they hold."""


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
