"""From paths to rows: which reader each file goes to."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from kb.errors import InputError
from kb.profiles.columns import columns_of
from kb.profiles.model import Model
from kb.records.rows import Rows
from loaders.decoding import decode
from loaders.delimited import read_delimited
from loaders.headers import find_table
from loaders.json_files import numbered, parse_json
from loaders.nested import paths_in, rows_from
from loaders.options import Options
from loaders.recognition import best_fit
from loaders.sources import files_in, open_source
from loaders.tables import read_table


def read(paths: Iterable[Path | str], model: Model, options: Options | None = None) -> Rows:
    """The rows of these files and folders."""
    parts = [_read(file, model, options or Options()) for file in _files(paths)]
    return Rows(tuple(r for p in parts for r in p.rows), tuple(f for p in parts for f in p.findings))


def _files(paths: Iterable[Path | str]) -> Iterator[Path]:
    for path in map(Path, paths):
        yield from files_in(path) if path.is_dir() else [path]


def _read(path: Path, model: Model, options: Options) -> Rows:
    source = open_source(path)
    profiles = [model.profile(options.profile)] if options.profile else list(model.profiles.values())
    text = decode(source, options.encoding, lambda _: 0).text
    if source.suffix in (".json", ".jsonl"):
        values = parse_json(source.name, text)
        records = numbered(source.name, values[0] if isinstance(values[0], list) else values)
        names = list({name for _, record in records for name in paths_in(record)})
        return rows_from(best_fit(profiles, names, source.name).profile, records, source.name)
    grid = read_delimited(source.name, text)
    table = find_table(grid, lambda name: any(columns_of(p).candidates(name) for p in profiles))
    fit = best_fit(profiles, [name for name in table.names if name], source.name)
    if not fit.is_good:
        raise InputError(f"{source.name}: its headers fit no profile.")
    return read_table(table, fit.profile)
