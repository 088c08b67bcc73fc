"""The zip files of XML in which xlsx and ods keep a workbook."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Sequence

from lxml import etree

from kb.core.errors import InputError
from loaders import limits
from loaders.sources import InputFile, unpacked_size_error
from loaders.xml_parsing import Element

DAMAGED_FILE_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    etree.XMLSyntaxError,
    EOFError,
    OSError,
    LookupError,
    ValueError,
    OverflowError,
    RuntimeError,
)
"""The exceptions that reading a damaged package can raise."""


class ZipPackage:
    def __init__(self, source: InputFile) -> None:
        self.name = source.name
        self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        # zipfile never reads more than a part's stated size, so the stated sizes can be trusted.
        if sum(part.file_size for part in self._zip.infolist()) > limits.UNPACKED_BYTES:
            raise unpacked_size_error(source.name)
        self._parts = {name.lower().replace("\\", "/"): name for name in self._zip.namelist()}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def elements(self, part: str, names: Sequence[str]) -> Iterator[Element]:
        """Stream the elements with these local names. The caller must clear each one after use."""
        with self._zip.open(self._parts[part.lower()]) as file:
            tags = [f"{{*}}{name}" for name in names]
            events = etree.iterparse(file, tag=tags, resolve_entities=False, no_network=True)
            for count, (_, element) in enumerate(events):
                if not count and element.getroottree().docinfo.internalDTD is not None:
                    raise InputError(f"{self.name} declares XML entities, which no spreadsheet does.")
                yield element
