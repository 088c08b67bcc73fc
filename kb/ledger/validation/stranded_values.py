"""Find stored values that no field reads, because the field was removed or its `sh:path` was changed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.core.terms import RDF
from kb.ledger.ledger import Ledger
from kb.model.profiles.fields import Field, FieldKind
from kb.model.profiles.model import Model
from kb.model.records.labels import code_or_text
from kb.model.records.rdf import prefixed_name
from kb.model.records.record import Node, Ref

ADVICE = Phrase(
    "Such values are kept, but no page, form or export shows them, and they no longer restrict anything. "
    "Put the old sh:path back. To move them to a new one, export them, change the sh:path and load the file.",
    "這些內容仍然保存，但不會出現在網頁、表單或匯出檔，其中的限制也不再生效。"
    "請改回原來的 sh:path。若要搬到新的屬性，請先匯出，再更改 sh:path，然後匯入該檔。",
)


@dataclass(frozen=True, slots=True)
class StrandedValue:
    ref: Ref
    group: Field | None
    """The group whose entry holds it, if any."""
    path: str
    text: str

    def as_finding(self) -> Finding:
        name = prefixed_name(self.path)
        message = Phrase(
            f"This is stored under {name}, and no field has that sh:path. {ADVICE.en}",
            f"此內容儲存在 {name}，但沒有欄位的 sh:path 是這個屬性。{ADVICE.zh}",
        )
        column = self.group.column if self.group else None
        return Finding(Severity.WARNING, message, None, None, *self.ref, column, self.text or None)


def find_stranded_values(ledger: Ledger, model: Model, refs: Iterable[Ref]) -> Iterator[StrandedValue]:
    """Yield one value of each such property of each record.

    A property does not count if its values have been loaded again into another field.
    """

    def search(
        ref: Ref, node: Node, fields: dict[str, Field], group: Field | None
    ) -> Iterator[StrandedValue]:
        for path, values in node.statements.items():
            if field := fields.get(path):
                for entry in values if field.kind is FieldKind.GROUP else ():
                    yield from search(ref, entry, field.by_path, field)
            elif path != RDF.type and values not in map(node.all, fields):
                yield StrandedValue(ref, group, path, code_or_text(values[0], model))

    for ref in refs:
        if (profile := model.profiles.get(ref.profile)) and (record := ledger.record(ref)):
            yield from {
                (v.group, v.path): v for v in search(ref, record.root, profile.by_path, None)
            }.values()
