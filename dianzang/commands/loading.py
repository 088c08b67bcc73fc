"""The `load` and `validate` commands."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dianzang.api import local_user, why_loaded
from dianzang.commands.findings import print_findings, summarise_findings
from dianzang.commands.terminal import (
    DEFAULT_KB,
    EXIT_VIOLATIONS,
    AsJson,
    Kb,
    open_catalogue,
    print_json,
    progress_bar,
)
from kb.core.errors import InputError
from kb.ledger.intake.report import LoadOptions, Report

if TYPE_CHECKING:
    from loaders.headers import SourceTable


def load(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, or folders of them.")],
    profile: Annotated[
        str | None, typer.Option(help="The records' profile, if the headers do not show it.")
    ] = None,
    map_file: Annotated[
        Path | None, typer.Option("--map", help="A map file for a table with other column names.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="The encoding of text files, such as big5.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The one sheet to read, by name or number.")] = None,
    publish: Annotated[
        bool, typer.Option("--publish", help="Open the rows that have no 狀態 and 使用限制 of their own.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check, and store nothing.")] = False,
    skip_invalid: Annotated[bool, typer.Option("--skip-invalid", help="Store the valid rows.")] = False,
    report_file: Annotated[
        Path | None,
        typer.Option(
            "--report", metavar="FILE", help="Save an xlsx copy of the tables, with the faulty cells marked."
        ),
    ] = None,
    as_json: AsJson = False,
    kb: Kb = DEFAULT_KB,
) -> None:
    """Check records and store them. By default, one violation means that nothing is stored."""
    import loaders

    if report_file:
        _check_report_file(report_file, paths)
    tables: list[SourceTable] = []
    catalogue = open_catalogue(kb)
    load_options = LoadOptions(publish=publish, dry_run=dry_run, skip_invalid=skip_invalid)
    with progress_bar() as progress:
        options = loaders.Options(profile, map_file, encoding, sheet)
        read = partial(loaders.read, paths, catalogue.model, options, tables.append if report_file else None)
        report = catalogue.load(
            read(), load_options, who=local_user(), why=why_loaded(paths), progress=progress
        )
    if as_json:
        print_json({**report.as_json(), "dry_run": dry_run})
    else:
        print_findings(report.findings)
        if report.opened or report.withdrawn:
            print(_public_effect(report, load_options))
        print(_summary(report, load_options))
    if report_file:
        from kb.exports.files import open_atomically
        from loaders.writing.reports import write_report

        with open_atomically(report_file) as file:
            write_report(tables, report.findings, catalogue.model, file)
    if report.has_violations:
        raise typer.Exit(EXIT_VIOLATIONS)


def _check_report_file(file: Path, paths: list[Path]) -> None:
    """Check the report's path before the load, so that a mistake in it does not lose the report."""
    if file.suffix.lower() != ".xlsx" or file.is_dir():
        raise InputError(f"The report is an Excel workbook. Give {file} a name that ends in .xlsx.")
    if not file.parent.is_dir():
        raise InputError(f"There is no folder {file.parent} for the report.")
    if any(path.resolve() in (file.resolve(), file.resolve().parent) for path in paths):
        raise InputError(f"{file} would be among the files that are loaded. Save the report somewhere else.")


def _public_effect(report: Report, load_options: LoadOptions) -> str:
    counts = {"withdrawn from": report.withdrawn, "opened to": report.opened}
    would = "would be " * load_options.dry_run
    return " ".join(
        f"{count:,} {'record' if count == 1 else 'records'} {would}{verb} the public."
        for verb, count in counts.items()
        if count
    )


def _summary(report: Report, load_options: LoadOptions) -> str:
    stored = "would be stored" if load_options.dry_run else "stored"
    summary = (
        f"{report.stored:,} {stored}, {report.unchanged:,} unchanged, {report.rejected:,} rejected "
        f"({summarise_findings(report.findings)})."
    )
    if report.has_violations and not load_options.skip_invalid:
        return f"{summary} Fix the violations, or store the valid rows with --skip-invalid."
    return summary


def validate(as_json: AsJson = False, kb: Kb = DEFAULT_KB) -> None:
    """Check the whole catalogue again."""
    catalogue = open_catalogue(kb)
    with progress_bar() as progress:
        findings = catalogue.validate(progress)
    records = catalogue.ledger.size()
    if as_json:
        print_json({"records": records, "findings": [finding.as_json() for finding in findings]})
    else:
        print_findings(findings)
        print(f"{records:,} records: {summarise_findings(findings)}.")
    if any(finding.is_violation for finding in findings):
        raise typer.Exit(EXIT_VIOLATIONS)
