"""An empty workbook in which to catalogue one profile's records."""

from io import BytesIO

from kb.model.profiles.fields import Profile
from kb.model.profiles.model import Model
from loaders.writing.entry_sheets import EntrySheets
from loaders.writing.layout import columns_in, key_first
from loaders.writing.workbook import write_workbook


def template(profile: Profile, model: Model) -> bytes:
    """An xlsx file. Its media type is `loaders.writing.workbook.MEDIA_TYPE`."""
    file = BytesIO()
    with write_workbook(file) as book:
        forms = EntrySheets(book, model)
        forms.sheet(profile, key_first(profile, columns_in(profile.fields)))
        forms.finish()
    return file.getvalue()
