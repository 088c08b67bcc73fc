"""libvips, set up for the catalogue. Import `pyvips` from here."""

import logging

import pyvips

__all__ = ["pyvips"]

# Its cache is keyed by file name: it would hold files open and describe a replaced file as it was.
pyvips.cache_set_max(0)
# Scanners' private tags draw a warning each. Real damage raises an error.
logging.getLogger("pyvips").setLevel(logging.ERROR)
