"""The field reference: what each profile's columns are and how to fill them in, as Markdown."""

import re
from collections.abc import Iterable, Iterator

from kb.model.profiles.codes import Code
from kb.model.profiles.fields import Field, Profile
from kb.model.profiles.model import Model
from loaders.writing.guidance import rules_of

_MARKUP = re.compile(r"[\\`*_\[\]<>|~]")


def index_page(model: Model) -> str:
    rows = (
        (
            f"[`{name}`]({name}.md)",
            _text(each.label.both),
            _text(each.description.en if each.description else ""),
        )
        for name, each in model.profiles.items()
    )
    lines = [
        "# Field reference",
        "",
        "These pages are generated from the shapes. `dianzang profile show NAME --format markdown` gives the "
        "same for a catalogue's own profile.",
        "",
        *_table(("Profile", "Called", "Holds"), rows),
    ]
    return "\n".join(lines) + "\n"


def profile_page(profile: Profile, model: Model) -> str:
    lines = [f"# {_text(profile.label.both)}", ""]
    if profile.description:
        lines += (_text(profile.description.en), "")
    lines += (f"Profile `{profile.name}`. Key: {_text(key_of(profile))}.", "")
    rows = (_row(chain, model) for chain in profile.walk())
    lines += _table(("Column", "In English", "Takes", "Notes", "Property"), rows)
    tables: dict[tuple[Code, ...], list[str]] = {}
    for *_, field in profile.walk():
        if field.codes and field.codes.codes:
            tables.setdefault(field.codes.codes, []).append(field.column.zh)
    if tables:
        coded = ((_text("、".join(names)), _text(codes_in(codes, model))) for codes, names in tables.items())
        lines += ("", "## Codes", "", *_table(("Column", "Codes"), coded))
    return "\n".join(lines) + "\n"


def key_of(profile: Profile) -> str:
    return " + ".join(field.column.zh for field in profile.key_fields)


def codes_in(codes: Iterable[Code], model: Model) -> str:
    """List the codes. A second-level code is written after its parent, a form that always loads."""
    above = ((model.codes.get(code.broader or ""), code) for code in codes)
    return "; ".join(f"{top.label.zh}-{code.label.both}" if top else code.label.both for top, code in above)


def _row(chain: tuple[Field, ...], model: Model) -> tuple[str, ...]:
    field = chain[-1]
    notes = [field.description.en] if field.description else []
    notes += [f"Also headed {', '.join(field.also_named)}."] if field.also_named else []
    prefixed = (
        f"{prefix}:{field.path.removeprefix(namespace)}"
        for prefix, namespace in model.prefixes.items()
        if prefix and field.path.startswith(namespace)
    )
    texts = (field.column.zh, field.column.en, rules_of(chain, model).en, " ".join(notes))
    return (*map(_text, texts), f"`{min(prefixed, key=len, default=field.path)}`")


def _table(headers: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> Iterator[str]:
    yield f"| {' | '.join(headers)} |"
    yield "|---" * len(headers) + "|"
    yield from (f"| {' | '.join(row)} |" for row in rows)


def _text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))
