"""Many cases in one load, since a load costs far more than a row."""

from dataclasses import replace
from pathlib import Path

import loaders
from kb.catalogue import Catalogue
from kb.ledger.intake.report import LoadOptions
from kb.model.records.rows import Rows


def findings_by_row(rows):
    """For each (profile name, cells), what a dry run of them all into an empty catalogue finds in it."""
    catalogue = Catalogue(Path(__file__).with_name("no-catalogue"))
    typed = tuple(
        replace(loaders.row_from(catalogue.model.profile(name), cells), number=number)
        for number, (name, cells) in enumerate(rows, 1)
    )
    found = {row.number: [] for row in typed}
    for finding in catalogue.load(Rows(typed), LoadOptions(dry_run=True)).findings:
        assert finding.row in found, finding
        found[finding.row].append(finding)
    return list(found.values())
