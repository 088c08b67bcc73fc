"""The standard rights statement or licence that a text names, as the address that Europeana uses."""

import re

NOT_EVALUATED = "http://rightsstatements.org/vocab/CNE/1.0/"

_ADDRESS = re.compile(
    r"https?://(?:www\.)?(?:(rightsstatements\.org)/(?:vocab|page)/([A-Za-z-]+/1\.0)"
    r"|(creativecommons\.org)/((?:licenses|publicdomain)/[a-z-]+/[0-9]\.[0-9](?:/[a-z]{2}(?![a-z]))?))"
)
_LICENCE = re.compile(
    r"\bcc[ -](by(?:[ -]nc)?(?:[ -](?:sa|nd))?)[ -]([1-4]\.[05])(?: (tw|taiwan|台灣|臺灣))?"
)
_NAMED = {
    r"\bcc0\b": "http://creativecommons.org/publicdomain/zero/1.0/",
    r"^public domain(?: mark)?(?: 1\.0)?$|^公眾領域標章$": "http://creativecommons.org/publicdomain/mark/1.0/",
    r"^in copyright$": "http://rightsstatements.org/vocab/InC/1.0/",
}


def rights_address(text: str) -> str | None:
    if found := _ADDRESS.search(text):
        return f"http://{found[1]}/vocab/{found[2]}/" if found[1] else f"http://{found[3]}/{found[4]}/"
    plain = " ".join(text.lower().split()).rstrip(".")
    if found := _LICENCE.search(plain):
        kind, port = found[1].replace(" ", "-"), "tw/" if found[3] else ""
        return f"http://creativecommons.org/licenses/{kind}/{found[2]}/{port}"
    return next((address for words, address in _NAMED.items() if re.search(words, plain)), None)
