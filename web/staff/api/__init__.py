"""The staff API: the workbench's reads and writes, as JSON. See docs/api.md."""
