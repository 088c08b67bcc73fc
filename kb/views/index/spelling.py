"""Text as the index sees it: words and single characters, blind to case, diacritics and the form of Han."""

import re
import unicodedata
from dataclasses import dataclass

from kb.values.han import HAN, fold

# Scripts that put no spaces between words: Han, kana, bopomofo, Hangul, Yi, Thai, Lao, Tibetan, Myanmar,
# Khmer and the Tai scripts. Private-use characters stand for rare Han ones in older catalogues.
_STANDS_ALONE = re.compile(
    f"[{HAN}\u3005\u3021-\u3029\u3041-\u30fa\u30fc-\u30ff\u3105-\u312f\uac00-\ud7a3\ua000-\ua48c\u0e01-\u0edf"
    "\u0f40-\u0fbc\u1000-\u109f\u1780-\u17d3\u1950-\u19df\u1a20-\u1a99\ue000-\uf8ff]"
)
# Letters whose mark Unicode does not take apart.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "ɡ": "g", "æ": "ae", "œ": "oe"}
    | dict.fromkeys("ˈˌːˑʻʼʾʿˀˉˊˇˋ\u0640", "")
)
# Numbers stand apart from letters and lose their leading zeros: MS102 is MS-102, and 1289 finds 00001289.
_TOKEN = re.compile("[^ 0-9]{1,64}|[1-9][0-9]{0,63}|0(?![0-9])")


class _Spellings(dict[int, str]):
    """A table for `str.translate` that fills itself."""

    def __missing__(self, code: int) -> str:
        composed = unicodedata.normalize("NFKC", chr(code))
        spelled = "".join(map(_spelled, composed))
        if len(self) < 100_000:
            self[code] = spelled
        return spelled


def _spelled(character: str) -> str:
    if _STANDS_ALONE.match(character):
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


_SPELLINGS = _Spellings()


@dataclass(frozen=True, slots=True)
class Token:
    text: str
    start: int
    end: int
    """Where it stands in the text as written."""


def tokens(text: str) -> list[str]:
    return _TOKEN.findall(text.translate(_SPELLINGS))


def located_tokens(text: str) -> list[Token]:
    spelled = [_SPELLINGS[ord(character)] for character in text]
    origins = [index for index, letters in enumerate(spelled) for _ in letters]
    found = []
    for match in _TOKEN.finditer(joined := "".join(spelled)):
        first = match.start()
        while first and joined[first - 1] == "0" and joined[first].isdigit():
            first -= 1
        end = origins[match.end() - 1] + 1
        while end < len(text) and not spelled[end]:  # A letter keeps its combining marks.
            end += 1
        found.append(Token(match[0], origins[first], end))
    return found


def whole(text: str) -> str:
    """The key by which two whole titles, names or numbers are the same. It keeps leading zeros."""
    return text.translate(_SPELLINGS).replace(" ", "")[:300]
