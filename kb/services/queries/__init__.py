"""Runs users' SPARQL queries on a view, locally or in an outside store."""
