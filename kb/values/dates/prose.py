"""Finds dates in running text, such as a colophon."""

import re
from collections.abc import Iterator

from kb.values.dates.eras import eras
from kb.values.dates.fields import build_reading, failed_reading, read_date
from kb.values.dates.mentions import EraMention, find_era_mentions, range_end
from kb.values.dates.problems import DateError
from kb.values.dates.reading import DateFinding, DateReading
from kb.values.dates.reigns import convert_era_date
from kb.values.dates.spelling import fold

_WESTERN = (
    r"(?<![0-9./曆今達約])(?:1[0-9]{3}|20[0-9]{2})"
    r"(?: ?年(?![代前來間])(?: ?[0-9]{1,2} ?月(?: ?[0-9]{1,2} ?日)?)?|-[0-9]{2}-[0-9]{2}(?![0-9-]))"
)


def read_dates_in(prose: str) -> list[DateReading]:
    """Return the unmistakable dates in the text, in order. Only a date that must be wrong has a finding."""
    folded = fold(prose)
    found = []
    rest = list(folded)
    for start, end, date in _in_eras(prose, folded):
        found.append((start, date))
        rest[start:end] = " " * (end - start)
    for match in re.finditer(_WESTERN, "".join(rest)):
        date = read_date(prose[match.start() : match.end()])
        # 1987-45-12 is more likely a shelf mark than a mistake.
        if date.edtf or "年" in date.text:
            found.append((match.start(), date))
    return [date for _, date in sorted(found, key=lambda placed: placed[0])]


def _in_eras(prose: str, folded: str) -> Iterator[tuple[int, int, DateReading]]:
    end = 0
    for first in find_era_mentions(folded):
        last = range_end(folded, first) if first.has_year else None
        if first.start < end or not _is_certain_date(folded, first, last or first):
            continue
        start, end = first.start, (last or first).end
        try:
            found = convert_era_date(first, last)
        except DateError as error:
            # Report only certain errors: 康熙三百年 may be an anniversary, and 至元三年 is merely ambiguous.
            if error.finding is DateFinding.IMPOSSIBLE and (first.month or first.gloss):
                yield start, end, failed_reading(prose[start:end], error)
        else:
            wrong_dynasty = first.dynasty and not (first.gloss or first.cyclic)
            yield (
                start,
                end,
                build_reading(prose[start:end], found.span, None if wrong_dynasty else found.conflict),
            )


def _is_certain_date(folded: str, first: EraMention, last: EraMention) -> bool:
    """Whether the mention is certainly a date. 天下太平三十年 and 傳至道光，三年後 are not."""
    if not (last.says_year or last.cyclic) or re.search(f"{first.era},", folded[first.start : first.end]):
        return False
    namesakes = eras().get(first.era)
    if namesakes is None or any(era.is_familiar for era in namesakes):
        return True
    return bool(first.dynasty or last.gloss or (first.year and first.cyclic))
