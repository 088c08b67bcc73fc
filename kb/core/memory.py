"""Memory tuning for large catalogues, in Python's garbage collector and in the C library."""

import ctypes
import gc
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

_M_MMAP_THRESHOLD = -3


@cache
def release_large_blocks() -> None:
    """Make glibc return large freed blocks to the system.

    By default it learns to keep freed blocks of up to 32 MB, which doubled the memory of a load.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 512 * 1024)


@contextmanager
def bulk_allocation() -> Iterator[None]:
    """Run the garbage collector less often.

    Records are trees of many small objects with no cycles. Looking for cycles took a third of a load's time.
    """
    release_large_blocks()
    usual = gc.get_threshold()
    gc.set_threshold(100_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
