"""The `[defaults]` table of settings.toml: the values of fields that name the institution.

Unlike other settings they are part of the model, so a change takes effect without a restart.
"""

import tomllib
from pathlib import Path

from kb.core.durability import move_into_place
from kb.core.errors import InputError

FILE_NAME = "settings.toml"

_OF_THE_SOURCE_DOCUMENTS = """
# The values that a record gets when these fields are left empty.
[defaults]
holder = "中央研究院歷史語言研究所"
manuscript_holder = "中央研究院歷史語言研究所傅斯年圖書館"
manuscript_room = "善本室"
rare_book_holder = "傅斯年圖書館"
rights_holder = "中央研究院歷史語言研究所"
rights_statement = "中央研究院歷史語言研究所版權所有"
"""


def read_settings_file(folder: Path) -> dict[str, object]:
    path = folder / FILE_NAME
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig")) if path.is_file() else {}
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read as TOML: {error}") from error


def read_defaults(folder: Path) -> dict[str, str]:
    defaults = read_settings_file(folder).get("defaults", {})
    if not isinstance(defaults, dict) or not all(isinstance(value, str) for value in defaults.values()):
        raise InputError(
            f'In {folder / FILE_NAME}, [defaults] takes lines such as holder = "Example Museum".'
        )
    return {name: value for name, value in defaults.items() if value.strip()}


def use_source_defaults(folder: Path) -> None:
    """Give a catalogue the defaults of the five source documents, unless it has some of its own."""
    if "defaults" not in read_settings_file(folder):
        path, draft = folder / FILE_NAME, folder / f".{FILE_NAME}"
        folder.mkdir(parents=True, exist_ok=True)
        draft.touch(path.stat().st_mode if path.exists() else 0o600)
        draft.write_bytes((path.read_bytes() if path.exists() else b"") + _OF_THE_SOURCE_DOCUMENTS.encode())
        move_into_place(draft, path)
