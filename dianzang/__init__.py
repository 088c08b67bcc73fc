"""Dianzang (典藏): a linked-data catalogue for heritage collections. docs/python.md describes this API."""

from dianzang.api import Catalogue, open
from kb.errors import DianzangError
from kb.findings import Finding, Severity
from kb.intake.report import Report
from sparql.errors import QueryError

__all__ = ["Catalogue", "DianzangError", "Finding", "QueryError", "Report", "Severity", "open"]
