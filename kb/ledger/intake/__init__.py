"""Intake: turns the rows that a cataloguer typed into validated revisions in the ledger."""
