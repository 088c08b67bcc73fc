"""Choose which sheets of a workbook to read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from kb.values.han import loose_key
from loaders.grids import Grid, MergedRange

SheetContents = tuple[list[list[str]], list[MergedRange]]


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    is_hidden: bool
    contents: Callable[[], SheetContents]


def grids_of(file: str, sheets: Sequence[Sheet], wanted: str | None) -> list[Grid]:
    """The wanted sheet, or else all but those that are hidden, empty or named with a leading `_`."""
    if wanted is None:
        chosen = [sheet for sheet in sheets if not sheet.is_hidden and not sheet.name.startswith("_")]
    else:
        chosen = [_called(file, sheets, wanted)]
    grids = [
        Grid(file, rows, sheet.name, tuple(merged)) for sheet in chosen for rows, merged in [sheet.contents()]
    ]
    grids = [grid for grid in grids if not grid.is_empty]
    if not grids:
        raise InputError(
            Phrase(f"{file}: there is nothing to read. {_choice(sheets)}", f"{file} 中沒有可讀取的資料。")
        )
    if len(grids) == 1:
        return grids
    return [Grid(f"{file}[{grid.title}]", grid.rows, grid.title, grid.merged) for grid in grids]


def _called(file: str, sheets: Sequence[Sheet], wanted: str) -> Sheet:
    named = [s for s in sheets if s.name == wanted] or [
        s for s in sheets if loose_key(s.name) == loose_key(wanted)
    ]
    numbered = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
    if not (found := named or numbered):
        raise InputError(f"{file} has no sheet {wanted!r}. {_choice(sheets)}")
    return found[0]


def _choice(sheets: Sequence[Sheet]) -> str:
    return f"Give --sheet one of: {', '.join(sheet.name for sheet in sheets)}."
