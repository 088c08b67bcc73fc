"""Answering other people's queries on a view, here or in an outside store."""
