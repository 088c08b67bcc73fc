"""Parsers for what cataloguers type: dates, names, places and measurements. All are pure functions."""
