"""The demo's catalogue: the bundled examples."""

import secrets
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import loaders
from kb.accounts.roles import Role
from kb.accounts.users import Users
from kb.catalogue import Catalogue
from kb.errors import InputError
from kb.intake.report import Policy
from kb.progress import Progress, silent

_PACKAGE = Path(__file__).parent
# In a wheel they are inside the package; in a checkout, beside it.
EXAMPLES = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "examples"

_WHO, _ADMIN = "demo", "admin"
_PRINTED_PAGES = [f"180702.{page:03}" for page in range(1, 5)]


def fill(catalogue: Catalogue, progress: Progress) -> Iterator[str]:
    """Load the examples, and say what a visitor should know."""
    if catalogue.exists and catalogue.ledger.first_author() not in (None, _WHO):
        raise InputError(f"{catalogue.path} holds a real catalogue. Give the demo a folder of its own.")
    rows = loaders.read([EXAMPLES], catalogue.model)
    report = catalogue.load(rows, Policy(publish=True), who=_WHO, why="the examples", progress=progress)
    if violation := next((finding for finding in report.findings if finding.is_violation), None):
        raise InputError(f"The examples cannot be loaded: {violation.key}: {violation.message}")
    if report.stored:
        add_placeholders(catalogue, progress)
    yield f"Loaded {report.stored + report.unchanged} example records."
    yield f"Staff log in at /staff as {_ADMIN}, with the password {_new_password(catalogue)}"


def add_placeholders(catalogue: Catalogue, progress: Progress = silent) -> None:
    """We have no scans of the examples, so each image gets a drawing that says what it is."""
    from kb.images.ingest import Ingest, add_files
    from kb.images.matching import IMAGE_PROFILE, stem_of
    from kb.images.placeholders import draw_placeholder

    names = {*(ref.key for ref in catalogue.ledger.refs(IMAGE_PROFILE)), *_PRINTED_PAGES}
    with TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in sorted(names) if Path(name).name == name]
        for path in paths:
            is_printed = path.name in _PRINTED_PAGES
            size = (1100, 1700) if is_printed else (2400, 1000)
            path.write_bytes(draw_placeholder(stem_of(path.name), *size, vertical=is_printed))
        add_files(catalogue, paths, Ingest(_WHO, Policy(publish=True)), progress)


def _new_password(catalogue: Catalogue) -> str:
    users, password = Users(catalogue.path), secrets.token_hex(8)
    if users.find(_ADMIN):
        users.set_password(_ADMIN, password)
    else:
        users.add(_ADMIN, Role.ADMIN, password)
    return password
