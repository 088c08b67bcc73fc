"""What differs between two revisions, field by field and as a cataloguer would type it."""

from collections.abc import Iterator
from dataclasses import dataclass

from kb.core.phrases import Phrase
from kb.ledger.ledger import Ledger
from kb.model.profiles.columns import Column
from kb.model.profiles.model import Model
from kb.model.records.labels import code_or_text
from kb.model.records.record import Record
from kb.model.records.rows import Cells, Entries
from kb.model.records.transcription import record_to_row

_TOP = Column((), ())


@dataclass(frozen=True, slots=True)
class Difference:
    column: Column
    before: tuple[str, ...]
    after: tuple[str, ...]

    @property
    def field(self) -> Phrase:
        return self.column.name


def differences(
    before: Record | None, after: Record | None, model: Model, ledger: Ledger
) -> tuple[Difference, ...]:
    old, new = (
        record_to_row(each, model, ledger.last_version).cells if each else {} for each in (before, after)
    )
    return (
        *_cell_differences(old, new, _TOP),
        *(_read_only_differences(before, after, model) if before and after else ()),
    )


def _read_only_differences(before: Record, after: Record, model: Model) -> Iterator[Difference]:
    """Compare read-only fields too. The checksum may be the only sign that an image file was replaced."""
    for field in model.profile(after.ref.profile).fields:
        if field.read_only:
            was, now = (
                tuple(code_or_text(v, model) for v in r.root.all(field.path)) for r in (before, after)
            )
            if was != now:
                yield Difference(Column((field,), (None,)), was, now)


def _cell_differences(old: Cells, new: Cells, above: Column) -> Iterator[Difference]:
    for field in new or old:
        was, now = old.get(field, ()), new.get(field, ())
        fields = (*above.fields, field)
        if isinstance(was, Entries) or isinstance(now, Entries):
            olds, news = (each.by_position if isinstance(each, Entries) else {} for each in (was, now))
            for position in sorted({*olds, *news}):
                entry = Column(fields, (*above.positions, position))
                yield from _cell_differences(olds.get(position, {}), news.get(position, {}), entry)
        elif was != now:
            yield Difference(Column(fields, (*above.positions, None)), was, now)
