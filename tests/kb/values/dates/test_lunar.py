import csv
import gzip

from kb.values.dates import read_date
from kb.values.dates.lunar import LAST_YEAR, lunar


def test_month_starts_agree_with_the_dila_tables(shared):
    with gzip.open(shared / "data/calendar/months_1368_on.csv.gz", "rt", encoding="utf-8") as file:
        # Rows of status P go on counting an era after its end.
        months = [
            row for row in csv.DictReader(file) if row["dynasty"] in ("明", "清") and row["status"] == "S"
        ]
    # A row may begin in mid-month, where an era does.
    starts = {
        "{dynasty}{era}{year}年{}{month}月{start_from}日".format("閏" * int(row["leap"]), **row): row[
            "first_gregorian"
        ]
        for row in months
    }
    agreeing = sum(read_date(text).edtf == day for text, day in starts.items())
    print(f"{agreeing} of {len(starts)} month starts agree")
    assert len(starts) > 6000
    assert agreeing / len(starts) >= 0.995


def test_days_before_1582_are_gregorian():
    # The Ming was proclaimed on 23 January 1368 in the Julian calendar.
    assert read_date("洪武元年正月初四").edtf == "1368-01-31"


def test_months_before_the_reform_of_104_bce_give_the_year():
    assert read_date("西漢元狩二年三月").edtf == "-0120"


def test_a_month_of_a_year_whose_new_year_was_moved_is_read_or_gives_the_year():
    assert read_date("武周天授二年三月初一").edtf == "0691-04-07"
    assert read_date("武周天授二年十一月初一").edtf == "0691"


def test_a_lunar_month_past_the_table_gives_the_year():
    assert lunar(LAST_YEAR + 1, 3, False, 1).edtf == str(LAST_YEAR + 1)
