"""The catalogue's exceptions. Each message says what happened and what to do about it."""

from kb.core.phrases import Phrase


class DianzangError(Exception):
    """The catalogue could not read or do what was asked."""

    @property
    def advice(self) -> Phrase:
        """Its message, in both languages if it was raised with a `Phrase`."""
        message = self.args[0] if self.args else None
        return message if isinstance(message, Phrase) else Phrase(str(self), str(self))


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


class ForbiddenError(DianzangError):
    """The user's role does not allow it."""


class ThrottledError(DianzangError):
    """There have been too many attempts. `seconds` is how long to wait."""

    def __init__(self, advice: Phrase, seconds: int) -> None:
        super().__init__(advice)
        self.seconds = seconds


class ViewUnavailableError(CatalogueError):
    """No view is safe to serve until a build has ended."""
