"""Detect values that a spreadsheet program damaged. The value may also be intended."""

import re
from collections.abc import Callable

from kb.core.phrases import Phrase
from kb.ledger.ledger import Ledger
from kb.model.records.record import Ref

_LONGEST_NUMBER = 15
_ERROR_VALUE = re.compile(r"#(?:N/A|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL)!|NAME\?|#{4,})")
_DECIMAL = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_ENTITY = re.compile(r"&(?:amp|lt|gt|quot|nbsp|#[0-9]{2,7}|#x[0-9a-fA-F]{2,6});")
_ROUNDED = re.compile(r"[1-9](?:[.,][0-9]+)?E\+[0-9]{2}")

_IS_AN_ERROR = Phrase(
    "This is a spreadsheet error value. Correct the cell, and save the file again.",
    "這是試算表顯示的錯誤值。請更正儲存格後重新存檔。",
)
_IS_ROUNDED = Phrase(
    "Excel seems to have rounded a long number. Format the column as text, and type the number again.",
    "這看來是被 Excel 改成科學記號的長數字。請將該欄設為文字格式後重新輸入。",
)
_HAS_ENTITY = Phrase(
    "This holds an HTML entity, such as &amp;, which is kept as typed. Replace it with its character.",
    "內容含有 &amp; 之類的 HTML 代碼，已照原文保存。請改為它所代表的字元。",
)
_HAS_LOST_A_CHARACTER = Phrase(
    "\ufffd stands for a character that was lost when the text changed its encoding. Type it again.",
    "\ufffd 表示有字元在轉換編碼時遺失。請重新輸入該字。",
)


def detect_damage(typed: str) -> Phrase | None:
    if _ERROR_VALUE.fullmatch(typed):
        return _IS_AN_ERROR
    if _ROUNDED.fullmatch(typed):
        return _IS_ROUNDED
    if _ENTITY.search(typed):
        return _HAS_ENTITY
    return _HAS_LOST_A_CHARACTER if "\ufffd" in typed else None


def find_zero_padded(ref: Ref, ledger: Ledger) -> Ref | None:
    """Return the stored record whose key is this new key with leading zeros, which spreadsheets drop."""
    if ref.key.startswith("0") or ledger.has(ref):
        return None
    widths = range(len(ref.key) + 1, _LONGEST_NUMBER + 1)
    return next(filter(ledger.has, (Ref(ref.profile, ref.key.zfill(width)) for width in widths)), None)


def lost_zeros_warning(padded: Ref) -> Phrase:
    return Phrase(
        f"This makes a new record beside {padded.key}. If Excel dropped its leading zeros, put them back, "
        "and edit an xlsx export instead of a CSV file.",
        f"這會在 {padded.key} 之外另建一筆紀錄。若開頭的 0 被 Excel 去掉，請補回，並改用 xlsx 編輯。",
    )


def find_with_trailing_zeros(ref: Ref, keys: Callable[[Ref], bool]) -> Ref | None:
    """Return the record whose key is the same number with more decimals: 1999.10 for 1999.1."""
    stem = ref.key if "." in ref.key else f"{ref.key}."
    twins = (Ref(ref.profile, stem + "0" * count) for count in range(1, 5))
    return next(filter(keys, twins), None) if _DECIMAL.fullmatch(ref.key) else None


def trailing_zeros_message(twin: Ref) -> Phrase:
    return Phrase(
        f"As a number, this key is the same as {twin.key}, and a spreadsheet drops the zeros at the end. "
        "Format the column as text, and type the key again.",
        f"這個編號若當成數字，就與 {twin.key} 相同，而試算表會去掉結尾的 0。請將該欄設為文字格式後重新輸入。",
    )
