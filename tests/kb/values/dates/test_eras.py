from kb.values.dates import read_date
from kb.values.dates.eras import dynasties, eras

ERAS = [era for namesakes in eras().values() for era in namesakes]


def test_every_era_is_read_or_listed_as_a_candidate():
    for era in ERAS:
        date = read_date(f"{era}元年")
        if date.finding == "ambiguous":
            assert f"{abs(era.first_year):04})" in date.advice.en, era
        else:
            assert (date.first_year, date.finding) == (era.first_year, None), era


def test_every_dynasty_is_read():
    for dynasty in dynasties():
        date = read_date(dynasty.name)
        assert date.first_year == dynasty.first_year or date.finding == "ambiguous", dynasty
