"""Writing a large staff view in a second process, while this one writes the public view.

It is a plain subprocess: `multiprocessing` would run the main script of a program that uses our API again.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kb.core.errors import DianzangError
from kb.core.memory import bulk_allocation
from kb.core.progress import no_progress
from kb.ledger.audience import Audience
from kb.ledger.database import connect, plain_errors
from kb.ledger.ledger import Ledger
from kb.model.profiles.model import Model, load_model
from kb.views.refresh import write_view


@contextmanager
def staff_view_aside(folder: Path, ledger: Ledger, model: Model, today: str, base_url: str) -> Iterator[None]:
    """The whole view is in `folder` when the block ends. The caller holds the writer's lock."""
    [(_, _, ledger_file)] = ledger.connection.execute("PRAGMA database_list")
    profiles = model.own_files[0].parent if model.own_files else ""
    arguments = (folder, ledger_file, profiles, model.fingerprint, today, base_url)
    job = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, *map(str, arguments)],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONUTF8": "1"},
        start_new_session=True,  # Ctrl-C is for the writer to handle.
    )
    with job:
        assert job.stderr
        try:
            yield
            complaint = job.stderr.read().decode(errors="replace").strip().rpartition("\n")[2]
            if job.wait():
                raise OSError(complaint or f"the staff view's process ended with status {job.returncode}")
        finally:
            job.kill()


def _end_with_the_writer() -> None:
    os.read(0, 1)
    os._exit(1)


def _main(folder: str, ledger_file: str, profiles: str, fingerprint: str, today: str, base_url: str) -> None:
    threading.Thread(target=_end_with_the_writer, daemon=True).start()
    try:
        model = load_model(Path(profiles) if profiles else None)
        if model.fingerprint != fingerprint:
            sys.exit("a profile changed meanwhile")
        with plain_errors(Path(ledger_file)), bulk_allocation():
            audience = Audience(Ledger(connect(Path(ledger_file))), model, today, staff=True)
            write_view(Path(folder), audience, None, base_url, no_progress)
    except (DianzangError, RuntimeError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    _main(*sys.argv[1:])
