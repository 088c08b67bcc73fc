"""Writing XML that always parses, whatever the text. Records are strings, so that they can be streamed."""

import re
from collections.abc import Iterable, Mapping

XmlLines = list[str]
"""Lines of XML to indent. A text with line breaks stays in one item, so it is never indented."""
Attributes = Mapping[str, str | None]

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
XSI = "http://www.w3.org/2001/XMLSchema-instance"

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def escape_text(text: str) -> str:
    """Escape text for use between tags. A character that XML cannot hold becomes U+FFFD."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")
    return _NOT_IN_XML.sub("\ufffd", text)


def quote_attribute(text: str) -> str:
    """An attribute's value, with its quotation marks."""
    return '"' + escape_text(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;") + '"'


def text_element(name: str, text: str | None, attributes: Attributes | None = None) -> XmlLines:
    """Return an element that holds text, or nothing if the text is empty."""
    return [f"<{name}{_attributes(attributes)}>{escape_text(text)}</{name}>"] if text else []


def text_elements(name: str, texts: Iterable[str], attributes: Attributes | None = None) -> XmlLines:
    """One element for each distinct text."""
    return [line for text in dict.fromkeys(texts) for line in text_element(name, text, attributes)]


def empty_element(name: str, attributes: Attributes) -> XmlLines:
    return [f"<{name}{_attributes(attributes)}/>"]


def parent_element(name: str, *children: XmlLines, attributes: Attributes | None = None) -> XmlLines:
    """Return an element that holds other elements, or nothing if there are none."""
    inner = [f"  {line}" for child in children for line in child]
    return [f"<{name}{_attributes(attributes)}>", *inner, f"</{name}>"] if inner else []


def as_text(markup: XmlLines) -> str:
    return "\n".join(markup) + "\n"


def _attributes(attributes: Attributes | None) -> str:
    return "".join(f" {name}={quote_attribute(value)}" for name, value in (attributes or {}).items() if value)
