"""Once an image record has a file, the file has the last word on its size, format and colour."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation

from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.core.terms import DZ
from kb.model.profiles.fields import Profile
from kb.model.profiles.model import Model
from kb.model.records.labels import code_or_text
from kb.model.records.record import Node
from kb.model.records.rows import Row

FILE_FACTS = (DZ.fileFormat, DZ.pixelSize, DZ.resolution, DZ.fileSize, DZ.colourType)

# Some count a megabyte as 10⁶ bytes and some as 2²⁰.
_SIZE_TOLERANCE = Decimal("0.05")


def settled(row: Row, stored: Node | None, root: Node, model: Model) -> tuple[Node, list[Finding]]:
    """The record with its file's facts, and a warning for each typed value that gave way."""
    profile = row.profile
    if stored is None or not root.all(DZ.checksum):
        return root, []
    if row.is_from_file:
        was_typed = not stored.all(DZ.checksum)
        return root, list(disagreements(profile, stored, root, model)) if was_typed else []
    typed = Node(None, {field.path: root.all(field.path) for field, cell in row.cells.items() if cell})
    kept = root.replacing({path: stored.all(path) for path in FILE_FACTS})
    return kept, list(disagreements(profile, typed, stored, model))


def disagreements(profile: Profile, typed: Node, measured: Node, model: Model) -> Iterator[Finding]:
    for path in FILE_FACTS:
        said, found = typed.all(path), measured.all(path)
        if path in profile.by_path and said and not (found and any(_agree(path, s, found[0]) for s in said)):
            message = _file_says(code_or_text(found[0], model) if found else None)
            field, value = profile.by_path[path].column, code_or_text(said[0], model)
            yield Finding(Severity.WARNING, message, field=field, value=value)


def _agree(path: str, typed: Node, measured: Node) -> bool:
    if path == DZ.pixelSize:
        return all(typed.get(axis) == measured.get(axis) for axis in (DZ.width, DZ.height))
    if path != DZ.fileSize:
        return typed.value == measured.value
    try:
        said, found = Decimal(typed.value), Decimal(measured.value)
        return abs(said - found) <= found * _SIZE_TOLERANCE or found.quantize(said) == said
    except InvalidOperation:
        return False


def _file_says(value: str | None) -> Phrase:
    if value is None:
        return Phrase(
            "The image file states none, so its image record has none. Check that it is the right file.",
            "影像檔未記載此項，因此影像紀錄留空。請確認檔案是否正確。",
        )
    return Phrase(
        f"The image file says {value}, and its image record follows it. Check that it is the right file.",
        f"影像檔實為 {value}，影像紀錄以檔案為準。請確認檔案是否正確。",
    )
