"""Run one of our modules in a child process that ends when this one does.

It is a plain subprocess: `multiprocessing` would run the main script of a program that uses our API again.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Sequence

_NICENESS = 10


def start_module(
    module: str, *arguments: object, stderr: int | None = None, pass_fds: Sequence[int] = ()
) -> "subprocess.Popen[bytes]":
    """The module calls `run_as_child` first. It ends when the returned object's `stdin` is closed."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *map(str, arguments)],
        stdin=subprocess.PIPE,
        stderr=stderr,
        pass_fds=pass_fds,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONUTF8": "1"},
        start_new_session=True,  # Ctrl-C is for the parent to handle.
    )


def run_as_child() -> None:
    """End this process with its parent, and let it yield the processors to the site."""

    def wait_for_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    os.nice(_NICENESS)
    threading.Thread(target=wait_for_parent, daemon=True).start()
