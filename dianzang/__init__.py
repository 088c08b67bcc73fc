"""Dianzang (典藏): a linked-data catalogue for heritage collections. docs/python.md describes this API."""

from dianzang.api import Catalogue, open
from kb.errors import DianzangError
from kb.findings import Finding, Severity
from kb.intake.report import Report
from kb.search.hits import Hit, Results, Snippet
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
