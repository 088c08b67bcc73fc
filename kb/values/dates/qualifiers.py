"""Words around a date that make it approximate, uncertain or open-ended."""

import re
from collections.abc import Callable

from kb.values.dates import spans
from kb.values.dates.spans import DateSpan

_ABOUT = (
    r"^(?:circa|ca\b\.?|ca(?=[0-9])|c\.|c |about|around|approx(?:imately|\.)?|大?約(?:[於在])?|~)"
    r"|(?:左右|前後|頃|,? \(?(?:circa|ca\.?|approx\.?)\)?|(?<=[0-9x])~)$"
)
_PERHAPS = r"^(?:\?|probably|possibly|perhaps|疑為?|推測)|(?:\(\?\)|\?)$"
_FROM = (
    r"^(?:after|since|not before|post-?) ?"
    r"|(?:,? or (?:later|after)| onwards?|[以之]後|(?<=年)後|以降|起|[至迄]今|[-–/](?:\.\.)?)$"
)
_UNTIL = r"^(?:(?:before|by|until|not after|pre-?) ?|(?:\.\.)?/)|(?: or earlier|[以之]前|(?<=[0-9]{4}年)前)$"


def without_qualifiers(text: str) -> tuple[str, str]:
    """Remove words such as 約 and "probably". Return the rest, and their EDTF mark: ~, ?, % or nothing."""
    if text.endswith("%"):
        return text[:-1], "%"
    text, perhaps = _without(_PERHAPS, text)
    text, about = _without(_ABOUT, text)
    text, perhaps_inside = _without(_PERHAPS, text)
    if perhaps or perhaps_inside:
        return text, "%" if about else "?"
    return text, "~" if about else ""


def without_open_end(text: str) -> tuple[str, Callable[[DateSpan], DateSpan]]:
    """Remove words like 以後 or "before". Return the rest, and a function to open that end of a span."""
    text, onwards = _without(_FROM, text)
    if onwards:
        return text, lambda span: spans.between(span, spans.OPEN)
    text, until = _without(_UNTIL, text)
    if until:
        return text, lambda span: spans.between(spans.OPEN, span)
    return text, lambda span: span


def _without(pattern: str, text: str) -> tuple[str, bool]:
    rest, count = re.subn(pattern, "", text)
    return rest.strip(), count > 0
