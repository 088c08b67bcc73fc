"""Refuse text with too many rows before it is parsed. A parsed value takes far more memory than its text.

Each check counts in constant memory, and stops at the first row past a limit. Text with few delimiters is not
scanned: it is cheaper to parse it and count afterwards.
"""

import re
from contextlib import suppress

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from loaders import limits
from loaders.grids import check_size

_JSON_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_NEXT_MARK_IN_LIST = re.compile(rf'(?:[^"\[\]{{}},]++|{_JSON_STRING})*+(.?)', re.DOTALL)
_NEXT_MARK_IN_OBJECT = re.compile(rf'(?:[^"\[\]{{}}]++|{_JSON_STRING})*+(.?)', re.DOTALL)
_XML_CHUNK = 65_536


def check_delimited_size(file: str, text: str, separator: str, *, has_quoting: bool = True) -> None:
    lines = text.count("\r") + text.count("\n")
    if lines <= limits.SHEET_ROWS and _are_few(text.count(separator)):
        return
    marks = r"(\r\n?|\n|\Z)"
    if has_quoting:
        marks += rf'|(?<![^{re.escape(separator)}\r\n]) *+=?"[^"]*+(?:""[^"]*+)*+"'
    row = column = widest = 1
    counted = 0
    for mark in re.finditer(marks, text):
        column += text.count(separator, counted, mark.start())
        counted = mark.end()
        widest = max(widest, column)
        check_size(file, row, widest)
        if mark[1] and counted < len(text):
            row, column = row + 1, 1


def check_json_size(file: str, text: str) -> None:
    """Refuse a list with too many items. JSON Lines counts as one list."""
    if text.count("{") + text.count("[") <= limits.SHEET_ROWS and _are_few(text.count(",")):
        return
    brackets, items = [""], [0]
    position = 0
    while len(brackets) <= limits.NESTING + 1:
        mark = (_NEXT_MARK_IN_LIST if brackets[-1] == "[" else _NEXT_MARK_IN_OBJECT).match(text, position)
        if not mark or not mark[1]:
            return
        position = mark.end()
        if mark[1] == "," or len(brackets) == 1:
            items[-1] += 1
            check_item_count(file, items[-1])
        if mark[1] in "[{":
            brackets.append(mark[1])
            items.append(1)
        elif mark[1] != "," and len(brackets) > 1:
            del brackets[-1], items[-1]
    raise nested_too_deep(file)


def check_xml_size(file: str, text: str) -> None:
    """Refuse an element with too many children."""
    from lxml import etree

    if text.count("<") <= limits.SHEET_ROWS:
        return
    parser = etree.XMLParser(target=_ChildCounter(file), resolve_entities=False, no_network=True)  # type: ignore[call-overload]
    with suppress(etree.XMLSyntaxError):  # The parse that follows reports it.
        for start in range(0, len(text), _XML_CHUNK):
            parser.feed(text[start : start + _XML_CHUNK].encode())


class _ChildCounter:
    """A parser target that builds no tree."""

    def __init__(self, file: str) -> None:
        self._file, self._children = file, [0]

    def start(self, tag: str, attributes: object) -> None:
        self._children[-1] += 1
        check_item_count(self._file, self._children[-1])
        self._children.append(0)

    def end(self, tag: str) -> None:
        self._children.pop()

    def close(self) -> None:
        pass


def check_item_count(file: str, count: int) -> None:
    if count > limits.SHEET_ROWS:
        raise InputError(
            Phrase(
                f"{file} has a list that goes past the limit of {limits.SHEET_ROWS:,} records or values. "
                "Split it.",
                f"{file} 的紀錄或值超過 {limits.SHEET_ROWS:,} 筆的上限。請分成數個檔案。",
            )
        )


def nested_too_deep(file: str) -> InputError:
    return InputError(
        Phrase(
            f"{file} is nested deeper than the limit of {limits.NESTING} levels.",
            f"{file} 的巢狀結構超過 {limits.NESTING} 層的上限。",
        )
    )


def _are_few(cells: int) -> bool:
    return cells <= limits.SHEET_CELLS // 10
