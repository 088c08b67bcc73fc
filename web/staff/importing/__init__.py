"""Import in the browser: upload a file, see what it would change, confirm."""
