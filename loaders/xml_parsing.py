"""Parsing XML without entities or the network."""

import re
from typing import TypeAlias

from lxml import etree

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from loaders import limits
from loaders.size_checks import check_xml_size, nested_too_deep

Element: TypeAlias = "etree._Element"

_TOO_DEEP = "boolean({})".format("/*" * (limits.NESTING + 1))
_DECLARES_ENTITY = re.compile(r"<!ENTITY\s")
_DECLARATION = re.compile(r"\s*(<\?xml\s[^>]*\?>)?")


def parse_xml(name: str, text: str) -> Element:
    if "<!DOCTYPE" in text and _DECLARES_ENTITY.search(text):
        raise InputError(
            f"{name} declares XML entities, which are never expanded. Write their text in place."
        )
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    # The text is already decoded, so the declared encoding no longer applies.
    bare = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text, count=1)
    check_xml_size(name, bare)
    try:
        root = etree.fromstring(bare.encode(), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise nested_too_deep(name) from error
        raise InputError(
            Phrase(
                f"{name} is not well-formed XML: {error.msg}.", f"{name} 不是格式正確的 XML：{error.msg}。"
            )
        ) from error
    if root.xpath(_TOO_DEEP):
        raise nested_too_deep(name)
    return root


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def children(element: Element) -> list[Element]:
    return list(element.iterchildren("*"))


def text_of(element: Element) -> str:
    return "".join(element.itertext()).strip()


def serialized(element: Element) -> str:
    return str(etree.tostring(element, encoding="unicode"))
