"""Named queries, and running a query within limits."""
