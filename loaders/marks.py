"""The `#` columns that exports write, and that readers heed instead of leaving out."""

PUBLIC = "#public"
"""Holds a value in every row of a public export, so that loading the row keeps what the export lacks."""

CONTINUED = "#continued "
"""With a column's header after it: the rest of a text that is too long for one of Excel's cells."""
