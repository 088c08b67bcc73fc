"""The errors that reading a date can raise, each with its message for the cataloguer."""

from collections.abc import Iterable

from kb.core.phrases import Phrase
from kb.values.dates.reading import DateFinding


class DateError(Exception):
    """Raised inside the date parser. `read_date` catches it and returns it as a finding."""

    def __init__(self, finding: DateFinding, en: str, zh: str) -> None:
        super().__init__(en)
        self.finding = finding
        self.advice = Phrase(en, zh)


def unreadable() -> DateError:
    return DateError(
        DateFinding.UNREADABLE,
        "This cannot be read as a date. Write it like 2004-08-11, 1875-1908, 約1930年 or 清光緒元年八月.",
        "無法判讀為日期。請寫成 2004-08-11、1875-1908、約1930年 或 清光緒元年八月 等形式。",
    )


def damaged_by_spreadsheet() -> DateError:
    return DateError(
        DateFinding.UNREADABLE,
        "This cannot be read as a date. A spreadsheet may have made it from one: "
        "give its column a format such as yyyy-mm-dd, and save the file again.",
        "無法判讀為日期，可能是試算表轉換過的日期。請將該欄設為 yyyy-mm-dd 等格式後重新存檔。",
    )


def ambiguous_figures(candidates: Iterable[str]) -> DateError:
    listed = list(candidates)
    return DateError(
        DateFinding.AMBIGUOUS,
        f"This could be {' or '.join(listed)}. Write the one that is meant.",
        f"可能是 {' 或 '.join(listed)}。請改寫為其中之一。",
    )


def ambiguous_reign(candidates: Iterable[str]) -> DateError:
    listed = list(dict.fromkeys(candidates))
    return DateError(
        DateFinding.AMBIGUOUS,
        f"This could be {' or '.join(listed)}. Add the dynasty, or the Western year in brackets.",
        f"可能是 {' 或 '.join(listed)}。請加註朝代，或以括號加註西元年。",
    )


def _impossible(en: str, zh: str) -> DateError:
    return DateError(DateFinding.IMPOSSIBLE, f"{en}. Check it against the source.", f"{zh}。請核對原件。")


def no_such_year(era: str, year: int, years: int) -> DateError:
    return _impossible(
        f"{era} has no year {year}: it has only {years}", f"{era}只有 {years} 年，沒有第 {year} 年"
    )


def no_year_zero() -> DateError:
    return _impossible("Years are counted from 1", "紀年從元年起算，沒有零年")


def no_such_cyclic_year(period: str, cyclic: str) -> DateError:
    return _impossible(f"{period} has no {cyclic} year", f"{period}沒有{cyclic}年")


def no_such_month(month: int) -> DateError:
    return _impossible(f"There is no month {month}", f"沒有 {month} 月")


def no_such_leap_month(month: int, actual: int | None) -> DateError:
    if actual is None:
        return _impossible("That year has no leap month", "該年沒有閏月")
    return _impossible(
        f"That year's leap month follows month {actual}, not {month}",
        f"該年閏 {actual} 月，不是閏 {month} 月",
    )


def no_such_day(day: int, length: int) -> DateError:
    return _impossible(
        f"That month has {length} days and no day {day}", f"該月只有 {length} 天，沒有 {day} 日"
    )


def reversed_range() -> DateError:
    return _impossible("The range ends before it begins", "起始日期晚於結束日期")


def _conflict(en: str, zh: str) -> DateError:
    return DateError(DateFinding.CONFLICT, f"{en}. Correct one of them.", f"{zh}。請更正其中之一。")


def western_year_conflict(written: str, edtf: str, gloss: str) -> DateError:
    return _conflict(f"{written} is {edtf}, not {gloss}", f"{written}是西元 {edtf}，不是 {gloss}")


def cyclic_year_conflict(written: str, actual: str, cyclic: str) -> DateError:
    return _conflict(f"{written} is a {actual} year, not {cyclic}", f"{written}歲次{actual}，不是{cyclic}")


def dynasty_conflict(era: str, actual: str, named: str) -> DateError:
    return _conflict(f"{era} is an era of {actual}, not of {named}", f"{era}是{actual}的年號，不屬於{named}")
