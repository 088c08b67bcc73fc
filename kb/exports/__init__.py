"""Exports for other systems. Each one reads a single view, and shows only what is in that view."""
