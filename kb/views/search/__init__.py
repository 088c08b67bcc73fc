"""Searching a view: requests, facets, results, the concordance and reconciliation candidates."""
