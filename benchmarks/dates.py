"""Time the date reader against sanmiao, on dates that both read. Needs the `bench` extra."""

import sys
from collections.abc import Callable
from time import perf_counter

from sanmiao import cjk_date_interpreter

from kb.values.dates import fields, lunar, read_date

TARGET = 100
ERAS = ("唐開元", "宋紹興", "明嘉靖", "明萬曆", "清康熙", "清道光")
DATES = [era + rest for era in ERAS for rest in ("三年", "十二年八月", "二十一年十一月十五日", "九年正月")]


def read_uncached(text: str) -> None:
    for cached in (fields._read_short, lunar._month, lunar.leap_month):
        cached.cache_clear()
    if read_date(text).edtf is None:
        sys.exit(f"{text} was not read")


def seconds_each(read: Callable[[str], object], rounds: int) -> float:
    read("清乾隆五年三月")  # Each loads its tables on first use.
    start = perf_counter()
    for text in DATES * rounds:
        read(text)
    return (perf_counter() - start) / (len(DATES) * rounds)


def main() -> None:
    ours, theirs = seconds_each(read_uncached, 50), seconds_each(cjk_date_interpreter, 1)
    print(f"dianzang {ours * 1000:.3f} ms, sanmiao {theirs * 1000:.1f} ms: {theirs / ours:.0f} times as fast")
    if theirs / ours < TARGET:
        sys.exit(f"The target is {TARGET} times")


if __name__ == "__main__":
    main()
