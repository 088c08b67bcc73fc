"""The table of export formats that `load` reads back."""

from collections.abc import Callable
from typing import IO

from loaders.writing import documents, tables
from loaders.writing.exports import RecordExport

CSV = "csv"
"""A CSV file holds only one profile, so `tables.write_csv` also takes the profile."""

#: The formats that hold all profiles in one file.
WRITERS: dict[str, Callable[[RecordExport, IO[bytes]], None]] = {
    "xlsx": tables.write_xlsx,
    "json": documents.write_json,
    "xml": documents.write_xml,
}

LOADABLE_FORMATS = (CSV, *WRITERS)
