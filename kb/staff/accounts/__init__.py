"""User accounts, roles and credentials."""
