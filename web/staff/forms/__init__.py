"""Edit forms, generated from the profiles."""
