"""The routes that read a view."""
