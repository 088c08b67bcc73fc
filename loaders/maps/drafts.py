"""Draft a map file for a table whose headers fit no profile."""

import json
import unicodedata
from collections.abc import Mapping
from difflib import SequenceMatcher

from kb.core.errors import InputError
from kb.model.profiles.columns import columns_of
from kb.model.profiles.fields import Profile
from kb.values.han import loose_key

_MOST_COLUMNS = 200
_LONGEST_NAME = 200
_EXAMPLE_LENGTH = 40
_MIN_SIMILARITY = 0.65


class UnfittingHeadersError(InputError):
    """The headers fit no profile. `draft` is the text of a map file to start from."""

    def __init__(self, file: str, profile: Profile, examples: Mapping[str, str], *, is_chosen: bool) -> None:
        self.draft = draft_map(profile, examples)
        fits = f"do not fit the profile {profile.name}" if is_chosen else "fit no profile"
        super().__init__(
            f"{file}: its headers {fits}. Rename them, or save this draft as a map file, complete it, "
            f"and load with --map. --profile chooses the profile that the draft is for.\n\n{self.draft}"
        )


def draft_map(profile: Profile, examples: Mapping[str, str]) -> str:
    """`examples` has a value from each column. A line that is only a guess is commented out."""
    lines = [f"profile = {_quoted(profile.name)}", '# separator = "|"', "", "[columns]"]
    for name, example in list(examples.items())[:_MOST_COLUMNS]:
        column = columns_of(profile).find(name)
        ours = column.name.zh if column else _guess(profile, name)
        note = f"  # {_quoted(' '.join(example[:_EXAMPLE_LENGTH].split()))}" if example else ""
        lines.append(f"{'' if column else '# '}{_quoted(name[:_LONGEST_NAME])} = {_quoted(ours)}{note}")
    return "\n".join(lines) + "\n"


def _guess(profile: Profile, name: str) -> str:
    if (near := columns_of(profile).nearest(name)) is None:
        return ""
    spellings = (near.field.name.zh, near.field.name.en, *near.field.also_named)
    similarity = max(
        SequenceMatcher(None, loose_key(name[:_LONGEST_NAME]), loose_key(s)).ratio() for s in spellings
    )
    return near.name.zh if similarity >= _MIN_SIMILARITY else ""


def _quoted(text: str) -> str:
    printable = "".join(c for c in text if c in "\n\t" or unicodedata.category(c) not in ("Cc", "Cs"))
    return json.dumps(printable, ensure_ascii=False)
