"""The ledger: every revision of every record. It is the only truth; the views are made from it."""
