"""Short ways to do what staff do with spreadsheets and batch edits, without a browser."""

import csv
import io

import loaders
from kb.model.records.rows import Rows
from kb.staff.workflow.batch_edits import BatchEdit, Operation, editable_fields
from kb.staff.workflow.saving import save
from loaders.writing.exports import RecordExport
from loaders.writing.tables import write_csv


def export_sheet(catalogue, profile="manuscript"):
    """A staff export, as each row's cells by its key."""
    view, file = catalogue.view(staff=True), io.BytesIO()
    write_csv(RecordExport(view, catalogue.ledger), view.model.profile(profile), file)
    rows = csv.DictReader(io.StringIO(file.getvalue().decode("utf-8-sig")))
    return {next(iter(row.values())): row for row in rows}


def import_sheet(catalogue, user, sheet, profile="manuscript", **options):
    path, rows = catalogue.path.with_name("sheet.csv"), list(sheet.values())
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return save(catalogue, loaders.read([path], catalogue.model, loaders.Options(profile)), user, **options)


def batch_rows(catalogue, refs, column, operation, value, old_value=""):
    profile = catalogue.model.profile(refs[0].profile)
    [chain] = [
        chain for chain in editable_fields(profile) if column in (chain[-1].column.zh, chain[0].name.zh)
    ]
    edit = BatchEdit(profile, chain, Operation(operation), value, old_value)
    return Rows(tuple(edit.rows(refs, catalogue.ledger, catalogue.model)))
