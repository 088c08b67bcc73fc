"""Files in any format, read into rows that the catalogue can store."""
