"""What can go wrong. Each message says what happened and what to do about it."""


class DianzangError(Exception):
    """The catalogue could not read or do what was asked."""


class InputError(DianzangError):
    """A file or an argument cannot be read."""


class ProfileError(DianzangError):
    """A profile is unknown or wrongly written."""


class CatalogueError(DianzangError):
    """The catalogue's folder is missing, damaged, unwritable or from a newer version."""


class NotFoundError(DianzangError):
    """There is no such record."""


class ConflictError(DianzangError):
    """The change would overwrite somebody else's, or break records that depend on this one."""
