import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.values.gazetteer import locate


@pytest.mark.parametrize(
    ("chain", "latitude", "longitude"),
    [
        ("北京", 39.9, 116.4),
        ("北京市|海淀區", 40.0, 116.3),
        ("云南省|丽江市", 26.9, 100.2),
        ("雲南省|麗江地區", 26.9, 100.2),
        ("雲南|麗江", 26.9, 100.2),
        ("雲南省|玉溪市|易門縣", 24.7, 102.2),
        ("吉林省|吉林市", 43.8, 126.6),
        ("台北市", 25.05, 121.5),
        ("南投縣|竹山鎮", 23.75, 120.7),
        ("竹山鎮", 23.75, 120.7),
        ("雲南省", 25.05, 102.7),
        ("臺灣省|臺北縣|淡水鎮", 25.2, 121.45),
        ("United Kingdom|London", 51.5, -0.1),
        ("Canada|London", 43.0, -81.25),
        ("England|Oxford", 51.75, -1.25),
        ("Österreich|Wien", 48.2, 16.4),
        ("United States|Illinois|Springfield", 39.8, -89.65),
    ],
)
def test_a_certain_match_has_a_point(chain, latitude, longitude):
    point = locate(tuple(chain.split("|")))
    assert (point.latitude, point.longitude) == pytest.approx((latitude, longitude), abs=0.1)


@pytest.mark.parametrize(
    "chain",
    [
        "連江縣",
        "麗江地區",
        "貴州省|麗江地區",
        "貴州省|昆明市",
        "高雄市|淡水區",
        "中山區",
        "南投縣|埔里鎮|桃米里",
        "臺南府|鳳山縣",
        "日本|松江市",
        "London",
        "France",
        "United States|Springfield",
        "United States|Washington",
        "United Kingdom|Scotland|London",
        "United Kingdom|Essex|Newport",
        "United Kingdom|Saint Ives",
        "India|Goa",
    ],
)
def test_any_doubt_gives_none(chain):
    assert locate(tuple(chain.split("|"))) is None


@given(
    st.lists(
        st.text(max_size=5) | st.sampled_from(["中國", "臺灣", "北京市", "南投縣", "東區", "Wales"]),
        max_size=4,
    )
)
def test_nothing_inside_an_unknown_place_is_located(chain):
    assert locate(("Atlantis", *chain)) is None
    point = locate(tuple(chain))
    assert point is None or point.latitude > 0
