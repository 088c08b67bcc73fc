"""Files that `load` reads back: templates, exports and marked copies. docs/spreadsheets.md is the manual."""
