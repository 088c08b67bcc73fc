"""A server's way to build views: in a child process, so that no request waits for it or shares its lock."""

import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path

from kb.core.processes import start_module
from kb.views.build_status import build_status

_MODULE = "kb.services.build_views"
_SECONDS_AFTER_FAILURE, _SECONDS_BETWEEN_CHECKS = 10, 0.05


class BackgroundBuilder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._failures = 0
        self._next_try = 0.0

    def wake(self) -> None:
        """Start a build, unless one is running or has just failed. It returns at once."""
        with self._lock:
            if self._process and self._process.poll() is not None:
                if self._process.returncode > 0:  # One that was killed is replaced at once.
                    self._failures += 1
                    self._next_try = time.monotonic() + _SECONDS_AFTER_FAILURE
                self._stop()
            if not self._process and self._next_try < time.monotonic() and not build_status(self._folder):
                self._process = start_module(_MODULE, self._folder)

    def wait_until(self, is_built: Callable[[], bool]) -> None:
        failures = self._failures
        while not is_built():
            if self._failures > failures:
                raise OSError("the build failed, and the server's log says why")
            self.wake()
            time.sleep(_SECONDS_BETWEEN_CHECKS)

    def close(self) -> None:
        with self._lock:
            self._stop()

    def _stop(self) -> None:
        if self._process:
            with self._process:
                self._process.kill()
            self._process = None
