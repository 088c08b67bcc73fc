"""Running the profiles' SHACL rules on records in the ledger, and wording what they find."""
