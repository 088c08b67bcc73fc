"""Short ways for tests to type records and load them."""

import time
from pathlib import Path

import loaders
from kb.catalogue import Catalogue
from kb.core.default_settings import use_source_defaults
from kb.ledger.intake.report import LoadOptions
from kb.model.records.rows import Rows

OPENED = {"狀態": "二校", "使用限制": "開放"}


def load(catalogue, *rows, **options):
    """Load rows given as (profile name, {column: cell}), and return the report."""
    model = catalogue.model
    typed = tuple(loaders.row_from(model.profile(name), cells) for name, cells in rows)
    return catalogue.load(Rows(typed), LoadOptions(**options))


def store(catalogue, *rows, **options):
    """Load rows that must be valid."""
    report = load(catalogue, *rows, **options)
    assert not report.has_violations, [finding for finding in report.findings if finding.is_violation]
    return report


def load_files(catalogue, *paths, **options):
    return catalogue.load(loaders.read(paths, catalogue.model), LoadOptions(**options))


def findings_of(*rows):
    """What loading these rows together into an empty catalogue finds."""
    return list(load(Catalogue(Path(__file__).with_name("no-catalogue")), *rows, dry_run=True).findings)


def book(key, **cells):
    """An open manuscript with no warning. In a keyword, `_` stands for the `-` of a column name."""
    enough = {"館藏題名": f"書 {key}", "所屬當代族群": "納西", "尺寸-數值": "9x28"}
    return "manuscript", {"文書登錄號": key, **enough, **OPENED, **_columns(cells)}


def image(name, owner, **cells):
    return "image", {"影像檔名": name, "文書登錄號": owner, "原件類別": "內文", **OPENED, **_columns(cells)}


def _columns(cells):
    return {name.replace("_", "-"): cell for name, cell in cells.items()}


def dump(view):
    """All that a view holds, as sorted N-Triples lines."""
    return sorted(str(quad.triple) for quad in view.store)


def labels(view, profile):
    return sorted(view.label(ref) for ref in view.refs(profile))


def wait_for(condition, seconds=120):
    """Return what the condition gives, once that is true."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never came true."
        time.sleep(0.05)
    return found


def institutional_catalogue(folder):
    """An empty catalogue whose settings name a holder and an owner, as Dublin Core needs."""
    use_source_defaults(folder)
    return Catalogue(folder)
