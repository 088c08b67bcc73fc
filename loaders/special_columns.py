"""Special `#` columns that exports write. Unlike other `#` columns, they are read on loading."""

PUBLIC = "#public"
"""Marks each row of a public export, so that loading the row does not erase non-public values."""

REVISION = "#revision"
"""In a staff export, the revision of each row, so that loading the row does not undo later changes."""

CONTINUED = "#continued "
"""Followed by a column's header, it marks the rest of a text that is too long for one Excel cell."""
