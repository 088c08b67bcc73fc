"""人類學主題小組共通欄位 v3.2, for the profiles with a crosswalk to it. Its XML form is ours."""

from kb.exports.crosswalking import apply_crosswalk
from kb.exports.export_record import ExportRecord
from kb.exports.metadata.standard import MetadataStandard
from kb.exports.record_fields import RecordFields
from kb.exports.xml_writing import as_text, parent_element, text_element, text_elements
from kb.model.profiles.crosswalks import crosswalk_of
from kb.model.profiles.fields import Profile
from kb.model.profiles.model import Model

MANDATORY = ("Title", "InventoryNumber", "MetadataProvider")

_FORMAT = "anthropology"


def _covers(model: Model, profile: Profile) -> bool:
    return crosswalk_of(model, profile, _FORMAT) is not None


def _missing_elements(record: RecordFields) -> tuple[str, ...]:
    return record.lacking(MANDATORY, crosswalk_of(record.model, record.profile, _FORMAT) or ())


def _write(record: ExportRecord) -> str:
    lines = crosswalk_of(record.model, record.profile, _FORMAT) or ()
    labels = {line.element: line.label for line in lines}
    fields = (
        text_elements(name, texts, {"label": labels[name]})
        for name, texts in apply_crosswalk(record, lines).items()
    )
    return as_text(
        parent_element("Record", text_element("URN", record.iri, {"label": "一致性資源描述識別碼"}), *fields)
    )


ANTHROPOLOGY = MetadataStandard(
    "人類學共通欄位",
    _write,
    '<Records standard="人類學主題小組共通欄位" version="3.2">\n',
    "</Records>\n",
    _covers,
    _missing_elements,
    reads_other_records=False,
)
