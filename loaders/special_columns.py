"""Special `#` columns that exports write. Unlike other `#` columns, they are read on loading."""

PUBLIC = "#public"
"""Marks each row of a public export, so that loading the row does not erase non-public values."""

CONTINUED = "#continued "
"""Followed by a column's header, it marks the rest of a text that is too long for one Excel cell."""
