"""Everything that needs a login."""
