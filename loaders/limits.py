"""Limits on input size. docs/loading.md lists them, and a test checks that the two agree."""

MEGABYTE = 1024 * 1024

FILE_BYTES = 512 * MEGABYTE
UNPACKED_BYTES = 1024 * MEGABYTE
CELL_CHARACTERS = 1_000_000
SHEET_CELLS = 50_000_000
SHEET_ROWS = 1_048_576
COLUMNS = 16_384
NESTING = 64
