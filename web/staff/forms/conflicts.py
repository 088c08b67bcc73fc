"""What somebody else changed while a form was open. The form carries it until it has been saved."""

from dataclasses import dataclass

from pydantic import TypeAdapter, ValidationError

from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.model.records.merging import Clash, ClashKind

_LONGEST_QUOTE = 300
_MESSAGES = {
    ClashKind.BOTH_CHANGED: Phrase(
        "You both changed this. Your text is shown here. Theirs: {}",
        "您和對方都修改了此欄位。這裡是您的內容，對方的是：{}",
    ),
    ClashKind.BOTH_REORDERED: Phrase(
        "You both changed the order. Yours is shown here.", "您和對方都調整了順序。這裡是您的順序。"
    ),
    ClashKind.THEY_REMOVED: Phrase(
        "They removed what you changed. It is kept here: remove it if it should go. {}",
        "對方移除了您修改過的內容。這裡先予保留，若應移除請自行刪去。{}",
    ),
    ClashKind.I_REMOVED: Phrase(
        "You removed what they changed. It is kept here: remove it again if it should go. {}",
        "您移除的內容，對方剛修改過。這裡先予保留，若仍要移除請再刪去一次。{}",
    ),
    ClashKind.REWRITTEN: Phrase(
        "You both changed this entry, and it has both changes. Check that they belong together.",
        "您和對方都修改了這一組，雙方的修改已合併。請確認內容是否相符。",
    ),
}


@dataclass(frozen=True, slots=True)
class Conflict:
    since: int
    """The revision that the edit first began from."""
    clashes: tuple[tuple[Phrase, ClashKind, str], ...] = ()
    """Each has its field, its kind and the other person's text."""

    @classmethod
    def read(cls, sent: str) -> "Conflict | None":
        try:
            conflict = _JSON.validate_json(sent)
        except ValidationError:
            return None
        return conflict if 0 <= conflict.since < 2**62 else None

    def as_text(self) -> str:
        return _JSON.dump_json(self).decode()

    def adding(self, clashes: list[Clash]) -> "Conflict":
        new = ((each.column.name, each.kind, "、".join(each.texts)[:_LONGEST_QUOTE]) for each in clashes)
        return Conflict(self.since, tuple(dict.fromkeys((*self.clashes, *new))))

    @property
    def findings(self) -> list[Finding]:
        def message(kind: ClashKind, text: str) -> Phrase:
            phrase, text = _MESSAGES[kind], text or "∅" * (kind is ClashKind.BOTH_CHANGED)
            return Phrase(phrase.en.format(text).strip(), phrase.zh.format(text))

        return [
            Finding(Severity.WARNING, message(kind, text), field=name) for name, kind, text in self.clashes
        ]


_JSON = TypeAdapter(Conflict)
