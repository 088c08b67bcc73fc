"""Match the columns of somebody else's table to fields, in the browser. The map is kept for the next time."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from kb.catalogue import PROFILES, Catalogue
from kb.core.phrases import Phrase
from kb.model.profiles.columns import columns_of
from kb.model.profiles.fields import Profile
from loaders.maps.drafts import certain_column


@dataclass(frozen=True, slots=True)
class ColumnChoice:
    header: str
    example: str
    chosen: str
    hint: Phrase | None


@dataclass(frozen=True, slots=True)
class ColumnsPage:
    url: str
    file: str
    profile: Profile
    profiles: list[Profile]
    columns: list[ColumnChoice]
    fields: list[Phrase]


def saved_map(catalogue: Catalogue, headers: Iterable[str]) -> Path:
    """Where the map for a table with these headers is kept. It is among the profiles, so backups have it."""
    digest = hashlib.sha256("\0".join(sorted(headers)).encode(errors="replace")).hexdigest()
    return catalogue.path / PROFILES / "maps" / f"{digest[:16]}.toml"


def field_names(profile: Profile) -> list[Phrase]:
    chains = (chain for chain in profile.walk() if all(field.is_typed for field in chain))
    return [chain[-1].column for chain in chains if not chain[-1].fields]


def choices_for(profile: Profile, examples: dict[str, str]) -> list[ColumnChoice]:
    """Only a column with exactly the field's name is chosen beforehand. Any other guess is a hint."""

    def choice(header: str, example: str) -> ColumnChoice:
        certain, index = certain_column(profile, header), columns_of(profile)
        chosen = certain.field.column.zh if certain and not certain.field.fields else ""
        guess = None if chosen else index.find(header) or index.nearest(header)
        return ColumnChoice(header, example, chosen, guess.name if guess else None)

    return [choice(header, example) for header, example in examples.items()]
