"""The workbench for programs: the same reads and writes, as JSON. docs/api.md is the manual."""
