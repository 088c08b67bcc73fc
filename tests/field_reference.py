"""The pages of docs/fields. `make fields` runs this to write them."""

from pathlib import Path

from kb.model.profiles.model import load_model
from loaders.writing.reference import index_page, profile_page

FOLDER = Path(__file__).parents[1] / "docs/fields"


def pages():
    model = load_model()
    of_profiles = {f"{name}.md": profile_page(profile, model) for name, profile in model.profiles.items()}
    return {"README.md": index_page(model), **of_profiles}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
