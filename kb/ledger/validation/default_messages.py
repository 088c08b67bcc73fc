"""Default messages for a failed constraint whose shape has no `sh:message`."""

import re

from pyoxigraph import NamedNode

from kb.core.phrases import Phrase
from kb.core.terms import SH
from kb.ledger.validation.results import ValidationResult
from kb.model.profiles.fields import Field, FieldKind
from kb.model.profiles.model import Model

_MOST_CODES = 40
_NUMBER = re.compile(r"-?[\d.]+")

# By constraint. {0} is its parameter.
_ADVICE = {
    "MinCount": Phrase("It needs at least {0} values. Add what is missing.", "至少需要 {0} 個值，請補齊。"),
    "MaxCount": Phrase(
        "It takes at most {0} values. Remove the rest.", "最多只能有 {0} 個值，請刪去多餘的。"
    ),
    "MinInclusive": Phrase("Give a number from {0} up.", "請填 {0} 以上的數字。"),
    "MinExclusive": Phrase("Give a number above {0}.", "請填大於 {0} 的數字。"),
    "MaxInclusive": Phrase("Give a number up to {0}.", "請填 {0} 以下的數字。"),
    "MaxExclusive": Phrase("Give a number below {0}.", "請填小於 {0} 的數字。"),
    "MinLength": Phrase("It needs at least {0} characters.", "至少需要 {0} 個字。"),
    "MaxLength": Phrase("Shorten it to {0} characters.", "請縮短到 {0} 個字以內。"),
    "Pattern": Phrase("Write it in the form {0}.", "請依 {0} 的格式填寫。"),
    "In": Phrase("Choose from: {0}.", "請從這些值選擇：{0}。"),
    "HasValue": Phrase("It must be {0}.", "此欄位必須是 {0}。"),
}
_COUNTS = {
    ("MinCount", "1"): Phrase("This field is required. Fill it in.", "此欄位為必填，請填寫。"),
    ("MaxCount", "0"): Phrase("This field must be empty here. Clear it.", "此處不可填寫這個欄位，請清空。"),
    ("MaxCount", "1"): Phrase(
        "This field takes one value. Remove the rest.", "此欄位只能有一個值，請刪去多餘的。"
    ),
}
_BY_KIND = {
    FieldKind.INTEGER: Phrase("This is not a whole number{0}. Type digits.", "這不是整數{0}，請填數字。"),
    FieldKind.DECIMAL: Phrase("This is not a number{0}. Type digits.", "這不是數值{0}，請填數字。"),
    FieldKind.ADDRESS: Phrase(
        "This is not a web address. Give all of it, from https://, with no spaces.",
        "這不是網址。請填以 https:// 開頭、不含空白的完整網址。",
    ),
}
_TYPE_CONSTRAINTS = ("Class", "Datatype", "In", "Node", "NodeKind", "Or")
_RANGES = ("MinInclusive", "MinExclusive", "MaxInclusive", "MaxExclusive")


def default_message(result: ValidationResult, field: Field | None, model: Model) -> Phrase:
    # Non-numeric text fails both the range and the datatype. Giving both the same message merges them
    # into one finding.
    is_words = result.component in _RANGES and not _NUMBER.fullmatch(result.value or "")
    if (
        field
        and (is_words or result.component in _TYPE_CONSTRAINTS)
        and (message := _wrong_kind(result, field, model))
    ):
        return message
    name = result.component[:1].lower() + result.component[1:]
    terms = model.definitions.listed(NamedNode(result.shape), SH[name]) if result.shape else []
    labels = [model.label(t.value) if isinstance(t, NamedNode) else None for t in terms]
    parameter = "、".join(label.zh if label else t.value for label, t in zip(labels, terms, strict=True))
    if message := _COUNTS.get((result.component, parameter)) or _ADVICE.get(result.component):
        return _filled(message, parameter, parameter)
    return Phrase(
        f"It breaks the sh:{name} rule of <{result.shape}>. Check it against the field's description.",
        f"不符合 <{result.shape}> 的 sh:{name} 規則。請對照欄位說明檢查。",
    )


def _wrong_kind(result: ValidationResult, field: Field, model: Model) -> Phrase | None:
    if field.codes:
        codes = [code.label.zh for code in field.codes.codes]
        listed = "、".join(codes[:_MOST_CODES]) + ("…" if len(codes) > _MOST_CODES else "")
        if result.is_violation:
            en, zh = f"This is not a code. Choose from: {listed}.", f"這不是有效的代碼。請選擇：{listed}。"
            if field.table_name:
                command = f"dianzang code add {field.table_name} NAME"
                en += f" An admin can add a code under Code tables, or with `{command}`."
                zh += f"管理員可以在「代碼表」或以 `{command}` 新增代碼。"
            return Phrase(en, zh)
        return Phrase(
            f"This is not in the code table, and is kept as typed. The codes are: {listed}.",
            f"代碼表中沒有這個值，已照原文保存。現有代碼：{listed}。",
        )
    if field.targets:
        labels = [model.profiles[name].label for name in field.targets]
        en, zh = (labels[0].en.lower(), labels[0].zh) if len(labels) == 1 else ("record", "紀錄")
        return Phrase(
            f"There is no such {en} in the catalogue. Correct the key, or catalogue it.",
            f"目錄中沒有這筆{zh}。請更正編號，或為它建檔。",
        )
    if field.kind in _BY_KIND and result.component != "In":
        unit = field.unit
        return _filled(
            _BY_KIND[field.kind], f" of {unit}" if unit else "", f"（單位 {unit}）" if unit else ""
        )
    return None


def _filled(template: Phrase, en: str, zh: str) -> Phrase:
    return Phrase(template.en.format(en), template.zh.format(zh))
