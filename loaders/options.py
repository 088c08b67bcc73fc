"""Options for reading files."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Options:
    profile: str | None = None
    """The profile that the records belong to. Otherwise it is detected from the headers."""
    map_file: Path | str | None = None
    """A TOML file that maps another system's columns to a profile."""
    encoding: str | None = None
    """The encoding of text files. Otherwise it is detected."""
    sheet: str | None = None
    """The one sheet of a workbook to read, by name or by number from 1."""
