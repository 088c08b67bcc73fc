"""Files in any format, read into rows that the catalogue can store. docs/loading.md is the manual."""

from loaders.maps.drafts import UnfittingHeadersError
from loaders.nested import row_from
from loaders.options import Options
from loaders.reading import read

__all__ = ["Options", "UnfittingHeadersError", "read", "row_from"]
