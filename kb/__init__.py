"""The catalogue itself: profiles, records, validation, the ledger, publication and views."""
