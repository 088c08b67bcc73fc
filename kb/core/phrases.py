"""Bilingual text, for messages and labels."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Phrase:
    """The same text in English and in Traditional Chinese."""

    en: str
    zh: str

    def __str__(self) -> str:
        return self.en

    def in_language(self, language: str) -> str:
        return self.zh if language.lower().startswith("zh") else self.en

    @property
    def both(self) -> str:
        """A name in both languages, Chinese first: `裝訂 (Binding)`."""
        return self.zh if self.zh == self.en else f"{self.zh} ({self.en})"
