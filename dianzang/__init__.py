"""Dianzang (典藏): a linked-data catalogue for heritage collections. docs/python.md describes this API."""

from dianzang.api import Catalogue, open
from kb.core.errors import DianzangError
from kb.core.findings import Finding, Severity
from kb.ledger.intake.report import Report
from kb.views.search.hits import Hit, Results, Snippet
from sparql.errors import QueryError

__all__ = [
    "Catalogue",
    "DianzangError",
    "Finding",
    "Hit",
    "QueryError",
    "Report",
    "Results",
    "Severity",
    "Snippet",
    "open",
]
