"""The demo's catalogue: the bundled examples."""

import secrets
from collections.abc import Iterator
from pathlib import Path

import loaders
from kb.accounts.roles import Role
from kb.accounts.users import Users
from kb.catalogue import Catalogue
from kb.errors import InputError
from kb.intake.report import Policy
from kb.progress import Progress

_PACKAGE = Path(__file__).parent
# In a wheel they are inside the package; in a checkout, beside it.
EXAMPLES = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "examples"

_WHO, _ADMIN = "demo", "admin"


def fill(catalogue: Catalogue, progress: Progress) -> Iterator[str]:
    """Load the examples, and say what a visitor should know."""
    if catalogue.exists and catalogue.ledger.first_author() not in (None, _WHO):
        raise InputError(f"{catalogue.path} holds a real catalogue. Give the demo a folder of its own.")
    files = sorted(path for path in EXAMPLES.iterdir() if path.suffix in (".csv", ".json"))
    rows = loaders.read(files, catalogue.model)
    report = catalogue.load(rows, Policy(publish=True), who=_WHO, why="the examples", progress=progress)
    if violation := next((finding for finding in report.findings if finding.is_violation), None):
        raise InputError(f"The examples cannot be loaded: {violation.key}: {violation.message}")
    yield f"Loaded {report.stored + report.unchanged} example records."
    yield f"Staff log in at /staff as {_ADMIN}, with the password {_new_password(catalogue)}"


def _new_password(catalogue: Catalogue) -> str:
    users, password = Users(catalogue.path), secrets.token_hex(8)
    if users.find(_ADMIN):
        users.set_password(_ADMIN, password)
    else:
        users.add(_ADMIN, Role.ADMIN, password)
    return password
