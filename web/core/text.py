"""Source text on a page."""

import re
from dataclasses import dataclass

_KANA = re.compile("[\u3041-\u3096\u30a1-\u30fa]")
HAN = re.compile("[\u3100-\u312f\u3400-\u9fff\uf900-\ufaff\U00020000-\U000323af]+")


def language_of_text(text: str) -> str:
    """Records do not say what language a value is in, so the script decides. Empty means unknown."""
    if _KANA.search(text):
        return "ja"
    return "zh-Hant" if HAN.search(text) else ""


@dataclass(frozen=True, slots=True)
class Text:
    """Some words, which may be a link."""

    text: str
    url: str | None = None
    is_restricted: bool = False
    """For staff: the link leads to what the public cannot see."""

    @property
    def lang(self) -> str:
        return language_of_text(self.text)

    def __str__(self) -> str:
        return self.text
