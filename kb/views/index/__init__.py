"""A view's Tantivy index: its schema, writing it, and querying it."""
