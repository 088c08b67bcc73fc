"""Each view's search index: lists, facet counts and text search."""
