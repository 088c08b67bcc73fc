"""Exports on disk, for tests to load again."""

from dianzang.exporting import Job, export

FORMATS = ("csv", "xlsx", "json", "xml")

_NAMES = {"csv": "tables", "turtle": "all.ttl"}


def exported(catalogue, name, folder, *, staff=True):
    path = folder / _NAMES.get(name, f"all.{name}")
    export(Job(name, catalogue, catalogue.view(staff=staff), None, path, print))
    return path


def stored_in(catalogue):
    return {ref: catalogue.ledger.record(ref) for ref in catalogue.ledger.refs()}
