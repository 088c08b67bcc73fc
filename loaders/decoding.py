"""Encoding detection. Big5 bytes also decode as GB18030 without an error, so each candidate is scored."""

import codecs
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from loaders.sources import InputFile

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
# Files said to be in Big5 or GB often use extensions, so decode with the widest encoding of each family.
_WIDEST = {"cp950": "big5", "big5hkscs": "big5", "gb2312": "gb18030", "gbk": "gb18030"}
_SAMPLE = 200_000
_LEAST_SCORE = 0.6
_CLEAR_LEAD = 0.15
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_WESTERN = re.compile(
    r"(?<=[A-Za-z])[À-ÿŒœŠšŽž]{1,2}(?![^\x00-\x7f’”»])|(?<![^\x00-\x7f‘“«])[À-ÿŒœŠšŽž](?=[A-Za-z ])"
    r"|[‘’“”–—…•€\xa0]|(?<![^\x00-\x7f])[£©®°±×·½¼¾«»§](?![^\x00-\x7f])"
)


@dataclass(frozen=True, slots=True)
class Decoded:
    text: str
    guess: str | None = None
    """The guessed encoding. None if the file or its headers confirm the encoding."""


def decode(source: InputFile, encoding: str | None, names_in: Callable[[str], int]) -> Decoded:
    """Decode a file. `names_in` counts the known column names in a text, to choose between encodings."""
    if known := detect_unicode_encoding(source.data) or encoding:
        return Decoded(decode_as(source, known))
    try:
        return Decoded(source.data.decode("utf-8"))
    except UnicodeDecodeError as error:
        salvaged = source.data.decode("utf-8", "replace")
        if len(_BEYOND_ASCII.findall(salvaged)) > 5 * salvaged.count("\ufffd"):
            raise _undecodable(source, "utf-8", error) from error
    return _likeliest(source, names_in)


def detect_unicode_encoding(data: bytes) -> str | None:
    """Return the encoding shown by a byte-order mark or by the zero bytes of UTF-16, if any."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > max(2 * min(even, odd), min(len(data), 4096) // 100):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode_as(source: InputFile, encoding: str) -> str:
    try:
        return _decode(source.data, encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        raise _undecodable(source, encoding, error) from error
    except (LookupError, ValueError) as error:
        raise InputError(
            f"{source.name}: there is no encoding {encoding!r}. Give utf-8, big5 or gb18030 (--encoding)."
        ) from error


def _decode(data: bytes, encoding: str) -> str:
    name = codecs.lookup(encoding).name
    if name == "big5hkscs":
        return data.decode(name)
    name = _WIDEST.get(name, name)
    return data.decode("cp950", "dianzang-hkscs") if name == "big5" else data.decode(name)


def _as_hkscs(error: UnicodeError) -> tuple[str, int]:
    """Windows' Big5 and Hong Kong's each have characters that the other lacks."""
    assert isinstance(error, UnicodeDecodeError)
    try:
        return error.object[error.start : error.start + 2].decode("big5hkscs"), error.start + 2
    except UnicodeDecodeError:
        raise error from None


codecs.register_error("dianzang-hkscs", _as_hkscs)


def _likeliest(source: InputFile, names_in: Callable[[str], int]) -> Decoded:
    texts: dict[str, str] = {}
    for encoding in ("big5", "gb18030", "cp1252"):
        try:
            texts[encoding] = _decode(source.data, encoding)
        except UnicodeDecodeError:
            continue
    named = {encoding: names_in(text) for encoding, text in texts.items()}
    confirmed = [encoding for encoding in texts if named[encoding] == max(named.values()) > 0]
    if len(confirmed) == 1:
        return Decoded(texts[confirmed[0]])

    scores = {encoding: _score(encoding, text) for encoding, text in texts.items()}
    best = max(scores.values(), default=0)
    if best < _LEAST_SCORE:
        raise InputError(
            Phrase(
                f"{source.name} is not text in UTF-8, UTF-16, Big5 or GB18030. "
                "Name its encoding (--encoding), or save it as UTF-8.",
                f"{source.name} 不是 UTF-8、UTF-16、Big5 或 GB18030 的文字檔。"
                "請指定編碼（--encoding），或另存為 UTF-8。",
            )
        )
    close = [encoding for encoding in texts if best - scores[encoding] < _CLEAR_LEAD]
    if len(close) > 1:
        readings = " or ".join(f"{encoding} ({_excerpt(texts[encoding])})" for encoding in close)
        raise InputError(
            Phrase(
                f"{source.name} could be in {readings}. Say which (--encoding).",
                f"無法判斷 {source.name} 的編碼：{readings.replace(' or ', ' 或 ')}。"
                "請指定編碼（--encoding）。",
            )
        )
    return Decoded(texts[close[0]], guess=close[0])


def _score(encoding: str, text: str) -> float:
    """Return the fraction of non-ASCII characters that are common ones in this encoding."""
    first = _BEYOND_ASCII.search(text)
    start = max(first.start() - 1, 0) if first else 0
    sample = text[start : start + _SAMPLE]
    counts = Counter(_BEYOND_ASCII.findall(sample))
    if encoding == "cp1252":
        usual = sum(map(len, _WESTERN.findall(sample)))
    else:
        usual = sum(count for character, count in counts.items() if _is_everyday_chinese(character))
    return usual / (counts.total() or 1)


@cache
def _is_everyday_chinese(character: str) -> bool:
    # Big5 and GB2312 each keep their most common characters in one range, called level 1.
    return (
        character in "，。、；：？！（）「」『』《》〈〉〔〕【】…—．·‧～“”‘’\u3000"
        or b"\xa4\x40" <= character.encode("big5", "ignore") <= b"\xc6\x7e"
        or b"\xb0\xa1" <= character.encode("gb2312", "ignore") <= b"\xd7\xf9"
    )


def _excerpt(text: str) -> str:
    return "".join(_BEYOND_ASCII.findall(text)[:8])


def _undecodable(source: InputFile, encoding: str, error: UnicodeDecodeError) -> InputError:
    line = source.data.count(b"\n", 0, error.start) + 1
    return InputError(
        Phrase(
            f"{source.name}, line {line}: these bytes are not {encoding}. "
            "Fix that line, or name the file's encoding (--encoding).",
            f"{source.name} 第 {line} 行不是 {encoding} 編碼。請修正該行，或指定檔案的編碼（--encoding）。",
        )
    )
