"""The findings that file readers report, in English and Chinese."""

from collections.abc import Sequence

from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.model.profiles.columns import Column, ColumnIndex
from kb.model.profiles.fields import Field
from loaders import limits

_SHOWN = 80


def violation(en: str, zh: str, field: Phrase | None = None, value: str | None = None) -> Finding:
    return Finding(Severity.VIOLATION, Phrase(en, zh), field=field, value=value and _short(value))


def warning(en: str, zh: str, field: Phrase | None = None, value: str | None = None) -> Finding:
    return Finding(Severity.WARNING, Phrase(en, zh), field=field, value=value and _short(value))


def _short(text: str) -> str:
    shown = text if len(text) <= _SHOWN else text[:_SHOWN] + "…"
    return shown.encode("utf-8", "backslashreplace").decode()


def unknown_column(name: str, columns: ColumnIndex) -> Finding:
    shown = _short(name)
    header = Phrase(shown, shown)
    if several := columns.candidates(name):
        return violation(
            f"The column {shown!r} could be {' or '.join(c.name.both for c in several)}. Say which.",
            f"欄名「{shown}」可能是{'或'.join(f'「{c.name.zh}」' for c in several)}。請寫出完整的欄名。",
            header,
            name,
        )
    near = columns.nearest(name)
    return violation(
        f"No field is called {shown!r}. {f'Did you mean {near.name.both}? ' if near else ''}"
        "Rename the column, or put # before its name to leave it out (--map takes a map file instead).",
        f"沒有名為「{shown}」的欄位。{f'是否指「{near.name.zh}」？' if near else ''}"
        "請更改欄名，或在欄名前加 # 略過此欄（--map 可指定對應檔）。",
        header,
        name,
    )


def derived_column(column: Column) -> Finding:
    return warning(
        "The catalogue derives this field from linked records, so the column was not read.",
        "此欄位由系統依相關紀錄產生，因此未讀入這一欄。",
        column.name,
    )


def cell_without_header(place: str, value: str) -> Finding:
    return violation(
        f"The cell {place} has no header. Give it one; or, if a value holds the separator, quote that value.",
        f"儲存格 {place} 沒有欄名。請補上欄名；若是某個值含有分隔符號，請為該值加上引號。",
        value=value,
    )


def text_for_group(group: Field, value: str) -> Finding:
    example = group.fields[0].column
    return violation(
        f"This is a group of fields. Put the value in one of them, such as {example.both}.",
        f"這是一組欄位。請把值填入其中一個子欄位，如「{example.zh}」。",
        group.column,
        value,
    )


def not_text(field: Field) -> Finding:
    return violation(
        "This field takes text or a list of texts, with nothing nested inside.",
        "此欄位只能填文字或文字的清單，不能再有下層結構。",
        field.column,
    )


def too_long(field: Field, value: str) -> Finding:
    return violation(
        f"This value is longer than the limit of {limits.CELL_CHARACTERS:,} characters. Shorten it.",
        f"此值超過 {limits.CELL_CHARACTERS:,} 字的上限。請縮短。",
        field.column,
        value,
    )


def lone_surrogate(field: Field, value: str) -> Finding:
    return violation(
        "This value holds half of a character (a lone surrogate). Type the character again.",
        "此值含有不完整的字元（孤立的代理碼）。請重新輸入該字。",
        field.column,
        value,
    )


def unreadable_cell(field: Field, value: str) -> Finding:
    return violation(
        "This cell holds an error, or a formula with no saved result. "
        "Fix it in the spreadsheet, and save the file again.",
        "此儲存格是錯誤值，或是尚未算出結果的公式。請在試算表中更正後重新存檔。",
        field.column,
        value,
    )


def skipped_row(text: str) -> Finding:
    return warning(
        "This row lies outside the table, and was not read as a record.",
        "這一列在表格之外，未當作紀錄讀入。",
        value=text,
    )


def no_records() -> Finding:
    return warning("This holds no records.", "其中沒有任何紀錄。")


def skipped_file() -> Finding:
    return warning(
        "This was skipped: it is a folder, or its name does not end like a file of records. "
        "To load it, name it by itself.",
        "已略過：這是資料夾，或副檔名不像紀錄檔。如需載入，請單獨指定。",
    )


def skipped_sheet() -> Finding:
    return warning(
        "This sheet was skipped, because its headers fit no profile. Load it on its own (--sheet).",
        "此工作表的欄名不符合任何著錄格式，已略過。如需載入，請單獨載入這張工作表（--sheet）。",
    )


def guessed_encoding(encoding: str) -> Finding:
    return warning(
        f"The file does not state its encoding, and was read as {encoding}. "
        "If its text looks wrong, name its encoding (--encoding) and load it again.",
        f"檔案未註明編碼，已用 {encoding} 讀入。若文字有誤，請指定編碼（--encoding）後重新載入。",
    )


def unmapped(names: Sequence[str]) -> Finding:
    shown = [_short(name) for name in names]
    return warning(
        f"These hold data but are not mapped to a field, so they were not loaded: {', '.join(shown)}.",
        f"下列項目有資料，但沒有對應的欄位，因此未載入：{'、'.join(shown)}。",
    )


def default_used(column: Column, value: str, count: int) -> Finding:
    return warning(
        f"The file does not give this field, so its default is used ({count:,} of the records). "
        "If that is not true of them, export them as xlsx, correct the column and load it.",
        f"檔案中沒有此欄位的資料，因此以預設值代替（共 {count:,} 筆）。"
        "若與事實不符，請匯出為 xlsx，更正此欄後再匯入。",
        column.name,
        value,
    )


def unpaired(field: Field, columns: Sequence[str], value: str) -> Finding:
    return violation(
        f"The columns {' and '.join(columns)} hold different numbers of values, so they cannot be paired. "
        "Give each the same number.",
        f"{'、'.join(columns)} 各欄的值個數不同，無法一一配對。請讓各欄的個數一致。",
        field.column,
        value,
    )


def unknown_role(field: Field, value: str) -> Finding:
    return warning(
        "The role is not one that the catalogue knows, so the name was loaded without it.",
        "系統不認得這個角色，因此只載入了名稱。",
        field.column,
        value,
    )


def no_profile_for(column: str, value: str) -> Finding:
    return violation(
        "The map gives no profile for this value. Add it to the values under [profile].",
        "對照檔沒有為這個值指定著錄格式。請把它加入 [profile] 的 values。",
        Phrase(column, column),
        value,
    )


def deleted_record(identifier: str) -> Finding:
    return warning(
        "The repository has deleted this record, so there is nothing to load.",
        "來源典藏庫已刪除這筆紀錄，因此沒有內容可載入。",
        value=identifier,
    )


def more_to_harvest() -> Finding:
    return warning(
        "This is one page of a harvest. Its resumption token leads to more records.",
        "這只是擷取結果的其中一頁；其餘紀錄須以 resumptionToken 繼續擷取。",
    )


def damaged_record(reason: str) -> Finding:
    return violation(
        "This record is damaged. Export it again, or name the file's encoding (--encoding).",
        "這筆紀錄已損毀。請重新匯出，或指定檔案的編碼（--encoding）。",
        value=reason,
    )


def swallowed_rows(cell: str, *, is_certain: bool) -> Finding:
    return (violation if is_certain else warning)(
        "This cell seems to hold other rows: it starts with a quotation mark that only a later row closes. "
        'Close it, and write a quotation mark inside a quoted cell twice ("").',
        "這個儲存格似乎包含了其他幾列：它以引號開頭，到後面的列才遇到結尾的引號。請補上引號；儲存格內的引號須連寫兩次。",
        value=cell,
    )


def deleted_records(count: int) -> Finding:
    return warning(
        f"Records that are marked as deleted were skipped: {count:,}.",
        f"已略過 {count:,} 筆標示為刪除的紀錄。",
    )


def unknown_character(text: str) -> Finding:
    return warning(
        "〓 stands for a character that the MARC-8 tables lack. Type it again.",
        "〓 表示 MARC-8 字集中查不到的字。請重新輸入該字。",
        value=text,
    )


def unknown_kind(field: Field, kind: str) -> Finding:
    return warning(
        "The map's `kinds` lack this value, so the name itself decides between person and organization.",
        "對應檔的 kinds 中沒有這個值，因此改由名稱判斷是人物或團體。",
        field.column,
        kind,
    )
