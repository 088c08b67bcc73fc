"""Intake: from the rows that a cataloguer typed to checked revisions in the ledger."""
