"""Source text on a page."""

import re
from dataclasses import dataclass

_KANA = re.compile("[\u3041-\u3096\u30a1-\u30fa]")
HAN = re.compile("[\u3100-\u312f\u3400-\u9fff\uf900-\ufaff\U00020000-\U000323af]+")


def language_of_text(text: str) -> str:
    """Guess a text's language from its script, because records do not state it. Empty means unknown."""
    if _KANA.search(text):
        return "ja"
    return "zh-Hant" if HAN.search(text) else ""


@dataclass(frozen=True, slots=True)
class Text:
    """A piece of text, optionally with a link."""

    text: str
    url: str | None = None
    is_restricted: bool = False
    """For staff: whether the link's target is hidden from the public."""

    @property
    def lang(self) -> str:
        return language_of_text(self.text)

    def __str__(self) -> str:
        return self.text
