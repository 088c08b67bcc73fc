import pytest

from kb.values.dates import read_dates_in


def test_dates_are_found_in_order_and_as_typed():
    prose = "1935年11月得之。末有明洪武七年(1374)劉基後序，光绪元年乙亥（1895）秋閱市得此五本。"
    assert [(date.text, date.edtf, date.finding) for date in read_dates_in(prose)] == [
        ("1935年11月", "1935-11", None),
        ("明洪武七年(1374)", "1374", None),
        ("光绪元年乙亥（1895）", "1875", "conflict"),
    ]


def test_a_day_that_never_was_is_reported():
    assert [date.finding for date in read_dates_in("立契於道光六年閏八月初三日")] == ["impossible"]


@pytest.mark.parametrize(
    "prose",
    [
        "天下太平三十年，文化五千年。",
        "傳至道光，三年後售出。",
        "紀念康熙三百年特展",
        "康熙(1654-1722)御筆",
        "至元三年重修，康熙壬寅再修",
        "距今3000年，編號1987-45-12",
        "道光六年(12)抄本，光緒三年(1877年刊)",
        "乾隆三年(2冊)",
        "明康熙三年",
    ],
)
def test_ordinary_prose_raises_no_alarm(prose):
    assert [date for date in read_dates_in(prose) if date.finding] == []
