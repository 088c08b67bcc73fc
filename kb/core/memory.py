"""Two settings that large catalogues need of the interpreter and of the C library."""

import ctypes
import gc
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

_M_MMAP_THRESHOLD = -3


@cache
def release_large_blocks() -> None:
    """Unless told a size, glibc learns to keep freed blocks of up to 32 MB. That doubled a load's memory."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 512 * 1024)


@contextmanager
def bulk_allocation() -> Iterator[None]:
    """Records are trees of many small objects and no cycles. Looking for cycles took a third of a load."""
    release_large_blocks()
    usual = gc.get_threshold()
    gc.set_threshold(100_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
