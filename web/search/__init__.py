"""Search on the site: results, suggestions, the concordance and reconciliation."""
