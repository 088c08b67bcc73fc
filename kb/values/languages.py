"""Language tags for text. A profile names the language; nothing here guesses one."""

import re

from kb.values.han import HAN

CHINESE, ENGLISH = "zh-Hant", "en"
LANGUAGE_TAG = re.compile(r"[a-zA-Z]{2,3}(-[a-zA-Z]{4})?(-[a-zA-Z]{2}|-[0-9]{3})?(-[a-zA-Z0-9]{5,8})*")

_HAN, _KANA_OR_HANGUL = re.compile(f"[{HAN}]"), re.compile("[\u3041-\u30fa\uac00-\ud7a3]")


def tag_for(text: str, language: str | None) -> str | None:
    """The declared language, unless the text's script rules it out: an English title in a Chinese field."""
    if not language or not any(map(str.isalpha, text)):
        return None
    code, *subtags = language.lower().split("-")
    if code == "zh" and "latn" not in subtags:
        return language if _HAN.search(text) and not _KANA_OR_HANGUL.search(text) else None
    return None if code == ENGLISH and not re.search("[A-Za-z]", text) else language
