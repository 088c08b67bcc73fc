import pytest

from kb.core.errors import InputError

JAR = {"罐號": ["J1"], "罐名": ["青花"], "保管人": ["和才"], "櫃位": ["3"]}


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("陶罐清冊\n數量：,1\n\n罐號,罐名,保管-保管人,櫃位\nJ1,青花,和才,3", 5),
        ("罐號,罐名,保管,\n,,保管人,櫃位\nJ1,青花,和才,3", 3),
        ("基本,,其他,\n罐號,罐名,保管人,櫃位\nJ1,青花,和才,3", 3),
        ("罐號,罐名,保管人,櫃位\nJar Number,Jar Name,Keeper,Shelf\nJ1,青花,和才,3", 3),
        (",罐號,,罐名,保管人,櫃位,\n,,,,,,\n,J1,,青花,和才,3,\n", 3),
        (" 罐号　,ＪＡＲ name,保管 保管人,保管/柜位\nJ1,青花,和才,3", 2),
        ("罐號,J1\n罐名,青花\n保管人,和才\n櫃位,3", 2),
        ("陶罐\n欄位名稱,,範例\n罐號,,J1\n罐名,,青花\n保管,保管人,和才\n,櫃位,3", 3),
    ],
    ids=["titles", "merged", "banners", "bilingual", "blanks", "spellings", "turned", "turned-merged"],
)
def test_layouts_give_the_same_record(read_file, text, number):
    found = read_file(text)
    assert found.records == [JAR]
    assert found.rows[0].number == number
    assert not found.findings


def test_a_title_line_is_no_part_of_a_header(read_file):
    found = read_file("清冊\n罐號,罐名,櫃位,釉色,#memo,雜項\nJ1,a,1,青,x,y")
    assert [finding.value for finding in found.findings] == ["雜項"]


def test_a_field_under_the_wrong_group_is_not_taken_for_the_records_own(read_file):
    found = read_file("罐號,罐名,陳列,\n,,展廳,故事\nJ1,青花,東廳,secret")
    assert [finding.value for finding in found.findings] == ["陳列-故事"]
    assert "故事" not in found.records[0]


def test_a_record_whose_value_is_a_field_name_is_still_a_record(read_file):
    assert read_file("罐號,罐名\nJ1,故事\nJ2,x").values("罐名") == [["故事"], ["x"]]


@pytest.mark.parametrize(
    ("text", "name", "profile"),
    [
        ("文書登錄號,狀態\nA,一校", "a.csv", "manuscript"),
        ("文書登錄號,翻譯者\nA,和才", "a.csv", "translation"),
        ("文書登錄號,影像檔名,解析度\nA,a.tif,600", "a.csv", "image"),
        ("名稱,別名\n甲,乙", "places.csv", "place"),
    ],
)
def test_the_headers_tell_the_profile(read_file, text, name, profile):
    assert read_file(text, name).rows[0].profile.name == profile


def test_headers_that_fit_several_profiles_ask_which(read_file):
    with pytest.raises(InputError, match=r"person, organization.*--profile"):
        read_file("名稱,別名\n甲,乙")
    assert read_file("名稱,別名\n甲,乙", profile="organization").records == [
        {"機構名稱": ["甲"], "別名": ["乙"]}
    ]
