"""The public and the staff view: made from the ledger, and left as immutable snapshots."""
