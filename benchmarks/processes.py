"""Run Dianzang in subprocesses, and read their memory use from /proc. Needs Linux."""

import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

DIANZANG = (sys.executable, "-m", "dianzang")


def process_tree(process: int) -> list[int]:
    """Return the ids of a process and all its descendants."""
    children = []
    with suppress(OSError):
        children = [
            int(n)
            for path in Path(f"/proc/{process}/task").glob("*/children")
            for n in path.read_text().split()
        ]
    return [process, *(each for child in children for each in process_tree(child))]


def megabytes(process: int, measure: str) -> float:
    """Return a process's memory use. `measure` is `VmRSS` (current) or `VmHWM` (peak)."""
    with suppress(OSError):
        if found := re.search(rf"{measure}:\s*(\d+)", Path(f"/proc/{process}/status").read_text()):
            return int(found[1]) / 1024
    return 0


def run(*arguments: object) -> tuple[float, float]:
    """Run a command. Return its time in seconds, and the peak total megabytes of its processes."""
    start, peak = time.perf_counter(), 0.0
    line, quiet = [*DIANZANG, *map(str, arguments)], subprocess.DEVNULL
    with subprocess.Popen(line, stdout=quiet, stderr=quiet) as command:
        while command.poll() is None:
            peak = max(peak, sum(megabytes(each, "VmRSS") for each in process_tree(command.pid)))
            time.sleep(0.05)
    if command.returncode:
        sys.exit(f"{line} ended with status {command.returncode}")
    return time.perf_counter() - start, peak


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def server(line: list[object], port: int) -> Iterator[tuple[int, httpx.Client]]:
    """Start a server and wait until it responds. Yield its process id and an HTTP client."""
    quiet = subprocess.DEVNULL
    with (
        subprocess.Popen(list(map(str, line)), stdout=quiet, stderr=quiet) as process,
        httpx.Client(base_url=f"http://localhost:{port}", timeout=900) as client,
    ):
        try:
            while not _answers(client):
                if process.poll() is not None:
                    sys.exit(f"{line} did not start")
                time.sleep(0.2)
            yield process.pid, client
        finally:
            process.terminate()


def _answers(client: httpx.Client) -> bool:
    with suppress(httpx.TransportError):
        client.get("/")
        return True
    return False
