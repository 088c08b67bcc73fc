"""The texts that a model is made from. A view keeps a copy, so it can serve on after the files change."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from pyoxigraph import Literal

import ontology
import shapes
from kb.core.default_settings import FILE_NAME
from kb.core.errors import ProfileError
from kb.core.terms import DZ, RDF


@dataclass(frozen=True)
class SourceFile:
    """Two files with the same name and content are equal, wherever they are."""

    name: str
    content: bytes = field(repr=False)
    path: Path = field(compare=False)

    @classmethod
    def read(cls, path: Path) -> "SourceFile":
        try:
            return cls(path.name, path.read_bytes(), path)
        except OSError as error:
            raise ProfileError(f"{path} cannot be read: {error.strerror}.") from error


@dataclass(frozen=True)
class ModelSources:
    ontology: tuple[SourceFile, ...]
    shapes: tuple[SourceFile, ...]
    """The built-in profiles, the `[defaults]` settings as Turtle, then the catalogue's own profiles."""
    added_codes: str = ""
    """N-Triples, from the ledger."""

    @classmethod
    def read(
        cls, own_files: Sequence[Path] = (), added_codes: str = "", defaults: Mapping[str, str] | None = None
    ) -> "ModelSources":
        """A catalogue's own file replaces a built-in profile of the same name."""
        built_in, replaced = _built_in(), {path.name for path in own_files}
        kept = (file for file in built_in.shapes if file.name not in replaced)
        lines = (
            f"[] <{DZ.settingName}> {Literal(k)} ; <{RDF.value}> {Literal(v)} .\n"
            for k, v in (defaults or {}).items()
        )
        settings = [SourceFile(FILE_NAME, "".join(lines).encode(), Path(FILE_NAME))] if defaults else []
        return cls(built_in.ontology, (*kept, *settings, *map(SourceFile.read, own_files)), added_codes)

    @property
    def files(self) -> tuple[SourceFile, ...]:
        return (*self.ontology, *self.shapes)

    @cached_property
    def fingerprint(self) -> str:
        contents = (*(file.content for file in self.files), self.added_codes.encode())
        return hashlib.sha256(b"\0".join(contents)).hexdigest()

    def to_json(self) -> str:
        parts = (self.ontology, self.shapes)
        files = [[(file.name, file.content.decode()) for file in part] for part in parts]
        return json.dumps([*files, self.added_codes])

    @classmethod
    def from_json(cls, text: bytes) -> "ModelSources":
        *parts, added_codes = json.loads(text)
        first, second = (
            tuple(SourceFile(name, content.encode(), Path(name)) for name, content in part) for part in parts
        )
        return cls(first, second, added_codes)


@cache
def _built_in() -> ModelSources:
    first, second = (tuple(map(SourceFile.read, part.files())) for part in (ontology, shapes))
    return ModelSources(first, second)
