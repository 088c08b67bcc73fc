"""libvips, set up for the catalogue. Import `pyvips` from here."""

import logging

import pyvips

__all__ = ["pyvips"]

# Turn off the cache. It is keyed by file name, so it would keep files open and return stale data.
pyvips.cache_set_max(0)
# Each private tag of a scanner causes a warning. Real damage raises an error.
logging.getLogger("pyvips").setLevel(logging.ERROR)
