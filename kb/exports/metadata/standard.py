"""What every metadata standard has in common: which records it takes, and how they make a document."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from kb.errors import InputError
from kb.exports.descriptions import Description, Reader
from kb.exports.markup import DECLARATION
from kb.profiles.fields import Profile
from kb.profiles.model import Model
from kb.records.record import Ref
from kb.views.view import View

_PIECE = 64_000


@dataclass(frozen=True, slots=True)
class Omission:
    """A record that stays out, and the mandatory elements that it lacks."""

    ref: Ref
    missing: tuple[str, ...]


OnOmission = Callable[[Omission], None]


def _collections(model: Model, profile: Profile) -> bool:
    return profile.is_collection


@dataclass(frozen=True, slots=True)
class Standard:
    label: str
    write: Callable[[Description], str]
    opening: str
    closing: str
    covers: Callable[[Model, Profile], bool] = _collections
    lacks: Callable[[Description], tuple[str, ...]] | None = None
    separator: str = ""
    declaration: str = DECLARATION
    is_wrapped: bool = False
    """Whether even a single record needs the opening and the closing."""

    def missing(self, record: Description) -> tuple[str, ...]:
        return self.lacks(record) if self.lacks else ()

    def applies(self, view: View, ref: Ref) -> bool:
        if not (view.has(ref) and self.covers(view.model, view.model.profile(ref.profile))):
            return False
        return self.lacks is None or not self.lacks(Reader(view).describe(ref))

    def render(self, view: View, ref: Ref) -> bytes:
        return self.file(Reader(view).describe(ref))

    def file(self, record: Description) -> bytes:
        return (self.declaration + self.alone(record)).encode()

    def alone(self, record: Description) -> str:
        return self.opening + self.write(record) + self.closing if self.is_wrapped else self.write(record)

    def profiles(self, model: Model, name: str | None = None) -> list[Profile]:
        """The one that is named, else every collection that the standard takes."""
        covered = [profile for profile in model.profiles.values() if self.covers(model, profile)]
        if name is None:
            return [profile for profile in covered if profile.is_collection]
        if model.profile(name) not in covered:
            others = ", ".join(profile.name for profile in covered)
            raise InputError(f"The profile {name} has no {self.label} form. These have: {others}.")
        return [model.profile(name)]

    def records(
        self, view: View, profile: str | None = None, omit: OnOmission | None = None
    ) -> Iterator[Description]:
        """Those that qualify, by profile and key. `omit` hears of each that does not."""
        reader = Reader(view)
        for each in self.profiles(view.model, profile):
            for record in map(reader.describe, view.refs(each.name)):
                if not (missing := self.missing(record)):
                    yield record
                elif omit:
                    omit(Omission(record.ref, missing))

    def omissions(self, view: View, profile: str | None = None) -> list[Omission]:
        """It reads every record, so keep the answer for as long as the view stays the same."""
        found: list[Omission] = []
        for _ in self.records(view, profile, found.append):
            pass
        return found

    def stream(
        self, view: View, profile: str | None = None, omit: OnOmission | None = None
    ) -> Iterator[bytes]:
        text = self.declaration + self.opening
        for number, record in enumerate(self.records(view, profile, omit)):
            text += (self.separator if number else "") + self.write(record)
            if len(text) > _PIECE:
                yield text.encode()
                text = ""
        yield (text + self.closing).encode()
