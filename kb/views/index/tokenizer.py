"""Splits text into words and single characters, ignoring case, diacritics and Han variant forms."""

import re
import unicodedata
from dataclasses import dataclass

from kb.values.han import HAN, fold

# Scripts that put no spaces between words: Han, kana, bopomofo, Hangul, Yi, Thai, Lao, Tibetan, Myanmar,
# Khmer and the Tai scripts. Private-use characters stand for rare Han ones in older catalogues.
_UNSPACED_SCRIPT = re.compile(
    f"[{HAN}\u3005\u3021-\u3029\u3041-\u30fa\u30fc-\u30ff\u3105-\u312f\uac00-\ud7a3\ua000-\ua48c\u0e01-\u0edf"
    "\u0f40-\u0fbc\u1000-\u109f\u1780-\u17d3\u1950-\u19df\u1a20-\u1a99\ue000-\uf8ff]"
)
# Letters that Unicode normalization does not split into a base letter and a mark.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "ɡ": "g", "æ": "ae", "œ": "oe"}
    | dict.fromkeys("ˈˌːˑʻʼʾʿˀˉˊˇˋ\u0640", "")
)
# Numbers are separate tokens without leading zeros: MS102 matches MS-102, and 1289 matches 00001289.
_TOKEN = re.compile("[^ 0-9]{1,64}|[1-9][0-9]{0,63}|0(?![0-9])")


class _NormalizationTable(dict[int, str]):
    """A table for `str.translate` that fills itself."""

    def __missing__(self, code: int) -> str:
        composed = unicodedata.normalize("NFKC", chr(code))
        normalized = "".join(map(_normalize, composed))
        if len(self) < 100_000:
            self[code] = normalized
        return normalized


def _normalize(character: str) -> str:
    if _UNSPACED_SCRIPT.match(character):
        return f" {fold(character)} "
    letters = []
    for each in unicodedata.normalize("NFKD", character.casefold()).translate(_PLAIN):
        category = unicodedata.category(each)
        if category == "Nd":
            letters.append(str(unicodedata.digit(each)))
        elif category[0] in "LN" or category == "Mc":
            letters.append(each)
        elif category not in ("Mn", "Me", "Cf") or each == "\u200b":
            letters.append(" ")
    return "".join(letters)


_NORMALIZED = _NormalizationTable()


@dataclass(frozen=True, slots=True)
class LocatedToken:
    text: str
    start: int
    end: int
    """`start` and `end` are offsets in the original text."""


def tokens(text: str) -> list[str]:
    return _TOKEN.findall(text.translate(_NORMALIZED))


def located_tokens(text: str) -> list[LocatedToken]:
    normalized = [_NORMALIZED[ord(character)] for character in text]
    origins = [index for index, letters in enumerate(normalized) for _ in letters]
    found = []
    for match in _TOKEN.finditer(joined := "".join(normalized)):
        first = match.start()
        while first and joined[first - 1] == "0" and joined[first].isdigit():
            first -= 1
        end = origins[match.end() - 1] + 1
        while end < len(text) and not normalized[end]:  # A letter keeps its combining marks.
            end += 1
        found.append(LocatedToken(match[0], origins[first], end))
    return found


def exact_match_key(text: str) -> str:
    """Return the key for exact matches of a whole title, name or number. It keeps leading zeros."""
    return text.translate(_NORMALIZED).replace(" ", "")[:300]
