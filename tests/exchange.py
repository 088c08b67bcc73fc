"""Outside judges of what we export."""

import subprocess
import sys

from lxml import etree

NAMESPACES = {
    "o": "http://www.openarchives.org/OAI/2.0/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "c": "http://www.getty.edu/CDWA/CDWALite",
    "edm": "http://www.europeana.eu/schemas/edm/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
}


def found(xml, path):
    """What an XPath finds in a document or an element."""
    return (etree.fromstring(xml) if isinstance(xml, bytes) else xml).xpath(path, namespaces=NAMESPACES)


def schema_of(*paths):
    """Several XML schemas as one."""
    imports = "".join(
        f'<import namespace="{etree.parse(path).getroot().get("targetNamespace")}" '
        f'schemaLocation="{path.as_uri()}"/>'
        for path in paths
    )
    return etree.XMLSchema(etree.XML(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'))


def dc_verdict(shared, path):
    """What the sources' own check says of a file of Dublin Core."""
    line = [sys.executable, shared / "tools" / "check_dc.py", path]
    return subprocess.run(line, capture_output=True, encoding="utf-8").stdout.strip()
