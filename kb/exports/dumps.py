"""The files in which a view can be downloaded: `all.ttl`, `dc.xml`, `deed.ttl`, `deed.dc.xml`."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from kb.core.errors import NotFoundError
from kb.exports.formats import DUMP_FORMATS, STANDARDS, ExportFormat
from kb.model.profiles.fields import Profile
from kb.views.view import View

_GZIP_WRAPPER = 16 + zlib.MAX_WBITS


@dataclass(frozen=True, slots=True)
class Dump:
    format_name: str
    profile: str | None = None

    @property
    def format(self) -> ExportFormat:
        return DUMP_FORMATS[self.format_name]

    @property
    def is_rdf(self) -> bool:
        """Whether the dump holds the view's own statements, rather than a crosswalk of them."""
        return self.format_name not in STANDARDS

    @property
    def name(self) -> str:
        if self.is_rdf:
            return (self.profile or "all") + self.format.suffix
        return ".".join(filter(None, (self.profile, self.format_name))) + self.format.suffix

    def stream(self, view: View) -> Iterator[bytes]:
        return self.format.stream(view, self.profile)


def list_dumps(view: View, profile: Profile | None = None) -> list[Dump]:
    """Return the dumps of the whole view, or of one profile."""
    return [
        Dump(name, profile.name if profile else None)
        for name in DUMP_FORMATS
        if profile is None or name not in STANDARDS or STANDARDS[name].offers(view.model, profile)
    ]


def find_dump(view: View, name: str) -> Dump:
    profile = view.model.profiles.get(name.partition(".")[0])
    for dump in list_dumps(view) + (list_dumps(view, profile) if profile else []):
        if dump.name == name:
            return dump
    raise NotFoundError(f"There is no dump {name}.")


def gzipped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(3, wbits=_GZIP_WRAPPER)
    yield from map(packer.compress, pieces)
    yield packer.flush()
