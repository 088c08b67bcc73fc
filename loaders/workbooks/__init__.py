"""Workbooks as grids of the text that their cells show."""
