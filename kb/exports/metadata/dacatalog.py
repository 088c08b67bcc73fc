"""DACatalog, the XML of Taiwan's union catalogue: an administrative header, then Dublin Core."""

from kb.core.terms import DCTERMS, DZ
from kb.exports.crosswalking import crosswalked
from kb.exports.descriptions import Description
from kb.exports.illustrations import illustrations_of
from kb.exports.markup import as_text, branch, leaf, leaves
from kb.exports.metadata.dublin_core import DUBLIN_CORE, dublin_core
from kb.exports.metadata.standard import Standard


def _write(record: Description) -> str:
    own = crosswalked(record, "dacatalog")
    collection = record.profile.label.zh
    holders = own.get("Creator") or record.names(DZ.repository) or record.names(DCTERMS.publisher)
    project = own.get("Project", [collection])[0]
    paths = own.get("Record") or [
        f"內容主題:{collection}",
        ":".join(["典藏機構與計畫", *holders[:1], project]),
    ]
    administration = branch(
        "AdminDesc",
        leaf(
            "Project",
            project,
            {"Creator": "、".join(holders) or project, "GenDate": record.view.stamp.at[:10]},
        ),
        branch("Catalog", leaves("Record", paths)),
        leaf("DigiArchiveID", record.ref.key),
        leaf("Hyperlink", record.url),
        leaves("ICON", (each.thumbnail for each in illustrations_of(record))),
    )
    elements = (leaf(name.capitalize(), "\n".join(texts)) for name, texts in dublin_core(record).items())
    return as_text(branch("DACatalog", administration, branch("MetaDesc", *elements)))


DACATALOG = Standard(
    "DACatalog", _write, "<records>\n", "</records>\n", DUBLIN_CORE.covers, DUBLIN_CORE.lacks
)
