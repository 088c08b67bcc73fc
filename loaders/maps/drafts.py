"""Draft a map file for a table whose headers fit no profile."""

import json
import unicodedata
from collections.abc import Mapping

from kb.core.errors import InputError
from kb.model.profiles.columns import Column, columns_of
from kb.model.profiles.fields import Profile
from kb.values.han import loose_key

MOST_COLUMNS = 200
_LONGEST_NAME = 200
_EXAMPLE_LENGTH = 40


class UnfittingHeadersError(InputError):
    """The headers fit no profile. `draft` is the text of a map file to start from."""

    def __init__(self, file: str, profile: Profile, examples: Mapping[str, str], *, is_chosen: bool) -> None:
        self.profile, self.examples = profile, dict(examples)
        self.draft = draft_map(profile, examples)
        fits = f"do not fit the profile {profile.name}" if is_chosen else "fit no profile"
        super().__init__(
            f"{file}: its headers {fits}. Rename them, or save this draft as a map file, complete it, "
            f"and load with --map. --profile chooses the profile that the draft is for.\n\n{self.draft}"
        )


def draft_map(profile: Profile, examples: Mapping[str, str]) -> str:
    """`examples` has a value from each column. A line that is only a guess is commented out."""
    lines = [f"profile = {_quoted(profile.name)}", '# separator = "|"', "", "[columns]"]
    in_english = all(map(str.isascii, examples))
    for name, example in list(examples.items())[:MOST_COLUMNS]:
        column = certain_column(profile, name)
        guess = column or columns_of(profile).find(name) or columns_of(profile).nearest(name)
        ours = "" if guess is None else column_name(profile, guess, in_english=in_english)
        note = f"  # {_quoted(' '.join(example[:_EXAMPLE_LENGTH].split()))}" if example else ""
        lines.append(f"{'' if column else '# '}{_quoted(name[:_LONGEST_NAME])} = {_quoted(ours)}{note}")
    return "\n".join(lines) + "\n"


def finished_map(profile: Profile, columns: Mapping[str, str]) -> str:
    """`columns` gives our column for each of the table's. One with an empty name is left out."""
    ignored = ", ".join(_quoted(theirs) for theirs, ours in columns.items() if not ours)
    rules = "".join(f"{_quoted(theirs)} = {_quoted(ours)}\n" for theirs, ours in columns.items() if ours)
    return f"profile = {_quoted(profile.name)}\nignore = [{ignored}]\n\n[columns]\n{rules}"


def certain_column(profile: Profile, name: str) -> Column | None:
    """The column that has exactly this name. `name` alone is only a guess at Creator-Name."""
    column = columns_of(profile).find(name)
    is_exact = column and loose_key(name) in (loose_key(column.name.zh), loose_key(column.name.en))
    return column if is_exact else None


def column_name(profile: Profile, column: Column, *, in_english: bool) -> str:
    found = columns_of(profile).find(column.name.en) if in_english else None
    return column.name.en if found and found.fields == column.fields else column.name.zh


def _quoted(text: str) -> str:
    printable = "".join(c for c in text if c in "\n\t" or unicodedata.category(c) not in ("Cc", "Cs"))
    return json.dumps(printable, ensure_ascii=False)
