"""Detect the profile from a set of column names."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from kb.model.profiles.columns import columns_of
from kb.model.profiles.fields import Profile
from kb.values.han import loose_key


@dataclass(frozen=True, slots=True)
class ProfileMatch:
    """How well some names suit a profile."""

    profile: Profile
    known: int
    unknown: int
    has_key: bool

    @property
    def is_good(self) -> bool:
        """Whether the unknown names are probably typing mistakes, and not another system's columns."""
        return self.known >= max(self.unknown, 1) or (self.has_key and 2 * self.known >= self.unknown)


def match_profile(profile: Profile, names: Sequence[str]) -> ProfileMatch:
    columns = [column for name in names if (column := columns_of(profile).find(name))]
    keys = {*profile.key_fields[:1], *profile.identity_fields[:1]}
    has_key = any(column.field in keys for column in columns)
    return ProfileMatch(profile, len(columns), len(names) - len(columns), has_key)


def find_best_match(
    profiles: Sequence[Profile], names: Sequence[str], file: str, title: str = ""
) -> ProfileMatch:
    """Return the profile that matches the most names. The sheet name or file name breaks a tie."""
    fits = [match_profile(profile, names) for profile in profiles]
    # Title and Remarks are columns of many profiles. The key says more.
    best = max((fit.known + 2 * fit.has_key, fit.has_key) for fit in fits)
    tied = [fit for fit in fits if (fit.known + 2 * fit.has_key, fit.has_key) == best]
    if len(tied) == 1 or not tied[0].is_good:
        return tied[0]
    # A book's key is also a column of its translations. Prefer the profile in which it is the key.
    keyed = [fit for fit in tied if _has_own_key(fit.profile, names)]
    for hint in (title, PurePath(file).name.partition(".")[0]):
        if len(named := [fit for fit in tied if has_name(fit.profile, hint)]) == 1:
            return named[0]
    if len(keyed) == 1:
        return keyed[0]
    # Any table may have an id and a name. If it also has unknown columns, it is not an authority table.
    if tied[0].unknown and all(fit.profile.is_authority for fit in tied):
        return ProfileMatch(tied[0].profile, 0, len(names), has_key=False)
    raise InputError(
        Phrase(
            f"{file}: its headers fit {', '.join(fit.profile.name for fit in tied)} equally well. "
            "Say which (--profile).",
            f"{file} 的欄位名稱同時符合{'與'.join(fit.profile.label.zh for fit in tied)}。"
            "請指定類別（--profile）。",
        )
    )


def has_name(profile: Profile, title: str) -> bool:
    names = {loose_key(profile.name), loose_key(profile.label.en), loose_key(profile.label.zh)}
    return not names.isdisjoint((loose_key(title), loose_key(title).removesuffix("s")))


def _has_own_key(profile: Profile, names: Sequence[str]) -> bool:
    found = map(columns_of(profile).find, names)
    return any(column and column.field in profile.key_fields[:1] for column in found)
