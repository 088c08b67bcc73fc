"""Parse a map file, and check it against the profiles."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from kb.core.errors import InputError, ProfileError
from kb.model.profiles.columns import Column, columns_of
from kb.model.profiles.fields import FieldKind, Profile
from kb.model.profiles.model import Model
from kb.model.records.cells import split
from kb.values.han import loose_key
from loaders.decoding import decode
from loaders.nested import as_text, items_of
from loaders.row_builder import value_field
from loaders.sources import open_source

_SETTINGS = {
    "profile": (str, dict),
    "separator": (str,),
    "same_names": (bool,),
    "date_order": (str,),
    "ignore": (list,),
    "columns": (dict,),
    "constants": (dict,),
}
_RULE_SETTINGS = {
    **dict.fromkeys(("field", "key", "role", "prefix", "separator", "profile"), (str,)),
    **dict.fromkeys(("joined_by", "suffix", "kind", "date_order"), (str,)),
    "join": (list,),
    "kinds": (dict,),
    "values": (dict,),
    "list": (bool,),
}
_CHOICE_SETTINGS = {"column": (str,), "values": (dict,)}
_TOML_TYPES = {str: "text in quotes", dict: "a table", bool: "true or false", list: "a list"}


@dataclass(frozen=True, slots=True)
class ColumnRule:
    """One source column, and the field that it fills."""

    source: str
    column: Column
    key: str | None
    """The source column of keys into another table, paired with this column's names. It may be `source`."""
    role: str | None
    """The source column of roles, paired with this column's names."""
    prefix: str
    """What goes before each key, or before each value if there are no keys."""
    separator: str | None
    is_list: bool
    values: Mapping[str, str]
    """Replacements, by their `loose` form."""
    join: tuple[str, ...] = ()
    """Further source columns, whose cells follow this one's with `joined_by` between them."""
    joined_by: str = " "
    suffix: str = ""
    kind: str | None = None
    """The source column that says whether a name is a person's or an organization's."""
    kinds: Mapping[str, str] = field(default_factory=dict)
    """The profile for each value of that column, by its `loose` form."""
    date_order: str | None = None

    @property
    def sources(self) -> list[str]:
        return list(filter(None, (self.source, self.key, self.role, self.kind, *self.join)))


@dataclass(frozen=True, slots=True)
class ProfileRules:
    """The rules and constants for the rows of one profile."""

    profile: Profile
    rules: tuple[ColumnRule, ...]
    constants: tuple[tuple[Column, tuple[str, ...]], ...]


@dataclass(frozen=True, slots=True)
class ColumnMap:
    file: str
    chooser: str | None
    """The source column that says which profile each row belongs to."""
    targets: Mapping[str, ProfileRules]
    """By the `loose` form of the chooser's value; under `""` if there is no chooser."""
    separator: str | None
    same_names: bool
    ignored: frozenset[str]

    @property
    def sources(self) -> list[str]:
        """The columns that a table must have."""
        rules = [rule for target in self.targets.values() for rule in target.rules]
        named = (self.chooser, *(name for rule in rules for name in rule.sources))
        return list(dict.fromkeys(filter(None, named)))


def read_map(path: Path, model: Model, profile: str | None) -> ColumnMap:
    try:
        config = tomllib.loads(decode(open_source(path), None, lambda _: 0).text)
        return _map(str(path), config, model, profile)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Put quotes around a name that is not plain English letters."
        ) from error
    except (_MapError, ProfileError) as error:
        raise InputError(f"{path}: {error}") from error


def plain_rule(source: str, column: Column) -> ColumnRule:
    return ColumnRule(source, column, None, None, "", None, False, {})


class _MapError(Exception):
    """A mistake in the map. `read_map` adds the file name to the message."""


def _map(file: str, config: dict[str, object], model: Model, given: str | None) -> ColumnMap:
    _check(config, _SETTINGS, "the map")
    chooser, names = _profiles(config.get("profile", given))
    if given and given not in names.values():
        raise _MapError(f"it is a map for {' and '.join(set(names.values()))}. Leave out --profile {given}.")
    columns, constants = _table(config, "columns"), _table(config, "constants")
    rules = [(source, _rule_table(source, each)) for source, r in columns.items() for each in items_of(r)]
    if stray := {str(rule["profile"]) for _, rule in rules if "profile" in rule} - set(names.values()):
        raise _MapError(f"a column is for the profile {stray.pop()!r}, which the map does not load.")

    def target(profile: Profile) -> ProfileRules:
        own = [(source, rule) for source, rule in rules if rule.get("profile", profile.name) == profile.name]
        return ProfileRules(
            profile,
            tuple(
                _rule(source, {"date_order": config.get("date_order"), **rule}, profile)
                for source, rule in own
            ),
            tuple(_constant(_column(name, profile), value) for name, value in constants.items()),
        )

    return ColumnMap(
        file=file,
        chooser=chooser,
        targets={value: target(model.profile(name)) for value, name in names.items()},
        separator=_text(config, "separator"),
        same_names=bool(config.get("same_names", not columns)),
        ignored=frozenset(loose_key(as_text(name)) for name in items_of(config.get("ignore", []))),
    )


def _profiles(config: object) -> tuple[str | None, dict[str, str]]:
    if isinstance(config, str):
        return None, {"": config}
    if isinstance(config, dict):
        _check(config, _CHOICE_SETTINGS, "[profile]")
        if config.get("column") and config.get("values"):
            return config["column"], _replacements(config)
    raise _MapError('say which profile the rows belong to, with a first line such as profile = "work".')


def _rule_table(source: str, config: object) -> dict[str, object]:
    rule = config if isinstance(config, dict) else {"field": config}
    if "field" not in rule:
        raise _MapError(f"the column {source!r} has no field. If its name has a dot, put it in quotes.")
    _check(rule, _RULE_SETTINGS, f"the column {source!r}")
    return rule


def _rule(source: str, config: dict[str, object], profile: Profile) -> ColumnRule:
    column = _column(str(config["field"]), profile)
    kind, key, role = value_field(column).kind, _text(config, "key"), _text(config, "role")
    if key and kind not in (FieldKind.NAME, FieldKind.PLACE, FieldKind.LINK):
        raise _MapError(f"{column.name.both} links to no record, so {source!r} can have no key.")
    if role and kind is not FieldKind.NAME:
        raise _MapError(f"{column.name.both} holds no names, so {source!r} can have no role.")
    prefix, separator = _text(config, "prefix") or "", _text(config, "separator")
    if (date_order := _text(config, "date_order")) not in (None, "dmy", "mdy"):
        raise _MapError('date_order must be "dmy" or "mdy".')
    targets = value_field(column).targets
    kinds = {name: name for name in targets} | {
        loose_key(k): as_text(v) for k, v in _table(config, "kinds").items()
    }
    if "kind" in config and (kind is not FieldKind.NAME or not set(kinds.values()) <= set(targets)):
        raise _MapError(
            f"the kinds of {source!r} must be among: {', '.join(targets) or 'none, for this field'}."
        )
    return ColumnRule(
        source,
        column,
        key,
        role,
        prefix,
        separator,
        is_list=bool(config.get("list")),
        values=_replacements(config),
        join=tuple(map(as_text, items_of(config.get("join", [])))),
        joined_by=str(config.get("joined_by", "/" if kind is FieldKind.DATE else " ")),
        suffix=_text(config, "suffix") or "",
        kind=_text(config, "kind"),
        kinds=kinds,
        date_order=date_order if kind is FieldKind.DATE else None,
    )


def _column(name: str, profile: Profile) -> Column:
    columns = columns_of(profile)
    if (column := columns.find(name)) is None:
        near = columns.candidates(name) or tuple(filter(None, [columns.nearest(name)]))
        hint = f" Did you mean {' or '.join(each.name.both for each in near)}?" if near else ""
        raise _MapError(f"{name!r} does not name one field of {profile.name}.{hint}")
    if not column.field.is_typed:
        raise _MapError(f"{column.name.both} is derived by the catalogue, and cannot be loaded.")
    if value_field(column).kind is FieldKind.GROUP:
        raise _MapError(f"{name!r} is a group. Name one of its fields: {column.field.fields[0].column.zh}.")
    return column


def _constant(column: Column, value: object) -> tuple[Column, tuple[str, ...]]:
    if isinstance(value, dict):
        raise _MapError(f"the constant for {column.name.both} must be text or a list of texts.")
    is_list = isinstance(value, list)
    return column, tuple(map(as_text, items_of(value))) if is_list else split(
        value_field(column), as_text(value)
    )


def _replacements(config: Mapping[str, object]) -> dict[str, str]:
    return {loose_key(theirs): as_text(ours) for theirs, ours in _table(config, "values").items()}


def _check(config: Mapping[str, object], settings: Mapping[str, tuple[type, ...]], where: str) -> None:
    for name, value in config.items():
        if name not in settings:
            near = get_close_matches(name, settings, n=1)
            hint = f"Did you mean {near[0]!r}?" if near else f"It takes: {', '.join(settings)}."
            raise _MapError(f"{where} has no setting {name!r}. {hint}")
        if not isinstance(value, settings[name]):
            raise _MapError(f"{name!r} in {where} must be {_TOML_TYPES[settings[name][0]]}.")


def _table(config: Mapping[str, object], name: str) -> dict[str, object]:
    return value if isinstance(value := config.get(name), dict) else {}


def _text(config: Mapping[str, object], name: str) -> str | None:
    return value or None if isinstance(value := config.get(name), str) else None
