"""The Python API: open a catalogue, load it, query it."""

import getpass
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from kb.core.errors import InputError
from kb.core.findings import Finding
from kb.ledger.intake.report import LoadOptions, Report
from kb.views.index.selection import Order
from kb.views.search.hits import Results

if TYPE_CHECKING:
    import rdflib

    from kb.exports.metadata.standard import Omission

PathLike = str | os.PathLike[str]


def open(path: PathLike) -> "Catalogue":
    """Open the catalogue in the folder `path`. The first load creates it."""
    return Catalogue(path)


def local_user() -> str:
    """Return the user name that the ledger records for changes made outside the site."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return f"uid {os.getuid()}"


class Catalogue:
    """A catalogue. Its methods read the public view, unless you pass `staff=True`."""

    def __init__(self, path: PathLike) -> None:
        from kb import catalogue

        self._catalogue = catalogue.Catalogue(Path(path))

    @property
    def path(self) -> Path:
        return self._catalogue.path

    def load(
        self,
        *paths: PathLike,
        profile: str | None = None,
        map_file: PathLike | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        publish: bool = False,
        dry_run: bool = False,
        skip_invalid: bool = False,
    ) -> Report:
        """Load files or folders, as `dianzang load` does. Violations are reported, not raised."""
        import loaders

        files = [Path(path) for path in paths]
        options = loaders.Options(profile, Path(map_file) if map_file else None, encoding, sheet)
        catalogue = self._catalogue.pinned()
        rows = loaders.read(files, catalogue.model, options)
        load_options = LoadOptions(publish=publish, dry_run=dry_run, skip_invalid=skip_invalid)
        return catalogue.load(rows, load_options, who=local_user(), why=why_loaded(files))

    def validate(self) -> list[Finding]:
        return self._catalogue.validate()

    def search(
        self,
        text: str = "",
        filters: Mapping[str, str | Iterable[str]] | None = None,
        *,
        when: str = "",
        order: str = "relevance",
        limit: int = 20,
        offset: int = 0,
        staff: bool = False,
    ) -> Results:
        """Find records, as `dianzang search` does. `filters` gives each facet a value, or several."""
        from kb.views.search.request import SearchRequest, selection_of
        from kb.views.search.results import run_search

        if order not in set(Order):
            raise InputError(f"The order must be one of: {', '.join(Order)}.")
        chosen = tuple(
            (name, value)
            for name, values in (filters or {}).items()
            for value in ([values] if isinstance(values, str) else values)
        )
        view = self._catalogue.view(staff=staff)
        return run_search(
            view, selection_of(view, SearchRequest(text, chosen, when)), Order(order), offset, limit
        )

    def query(
        self, text: str, parameters: Mapping[str, str] | None = None, *, staff: bool = False
    ) -> "rdflib.query.Result":
        """Run SPARQL text or a named query, within the catalogue's query limits."""
        from dianzang.querying import rdflib_result

        return rdflib_result(self._catalogue, text, parameters or {}, staff=staff)

    def graph(self, *, profile: str | None = None, staff: bool = False) -> "rdflib.Graph":
        """Return the statements that `dianzang export turtle` would write, as an rdflib graph."""
        from dianzang.querying import rdflib_graph

        return rdflib_graph(self._catalogue, profile, staff=staff)

    def export(
        self, format: str, path: PathLike, *, profile: str | None = None, staff: bool = False
    ) -> "list[Omission]":
        """Export, as `dianzang export` does. Return the omitted records, each with its missing elements."""
        from dianzang import exporting

        name, view = exporting.format_named(format), self._catalogue.view(staff=staff)
        omitted: list[Omission] = []
        exporting.export(exporting.Job(name, self._catalogue, view, profile, Path(path), omitted.append))
        return omitted


def why_loaded(files: Iterable[Path]) -> str:
    return f"load {' '.join(path.name for path in files)}"[:500]
