"""Run the profiles' SHACL rules on records in the ledger, and turn the results into findings."""
