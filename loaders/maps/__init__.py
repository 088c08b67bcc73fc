"""Map files, which fit somebody else's table to a profile."""
