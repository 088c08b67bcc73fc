"""Profiles, records, and the rules for which parts of a record are public."""
