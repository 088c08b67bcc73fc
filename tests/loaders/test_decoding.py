import codecs

import pytest

from kb.core.errors import InputError

TABLE = "罐號,罐名\nJ1,許功蓋\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp950", "gb18030"]
)
def test_chinese_headers_settle_the_encoding(read_file, encoding):
    found = read_file(TABLE.encode(encoding))
    assert found.records == [{"罐號": ["J1"], "罐名": ["許功蓋"]}]
    assert not found.findings


@pytest.mark.parametrize(
    ("title", "encoding", "guess"),
    [
        ("許功蓋", "cp950", "big5"),
        ("纳西族东巴经书，清代抄本", "gb18030", "gb18030"),
        ("臺灣總督府舊藏", "gb18030", "gb18030"),
        ("Müller’s café", "cp1252", "cp1252"),
    ],
)
def test_under_english_headers_the_likeliest_is_taken_and_named(read_file, title, encoding, guess):
    found = read_file(f"Jar Number,Jar Name\nJ1,{title}\n".encode(encoding))
    assert found.values("罐名") == [[title]]
    [warning] = found.findings
    assert f"read as {guess}" in warning.message.en


def test_hong_kong_and_windows_characters_are_read_in_one_file(read_file):
    data = "罐號,罐名\nJ1,€".encode("cp950") + "邨𨋢".encode("big5hkscs")
    assert read_file(data).values("罐名") == [["€邨𨋢"]]


def test_a_true_tie_asks_for_the_option_that_settles_it(read_file):
    data = "Jar Number,Jar Name\nJ1,北".encode("gb18030")
    with pytest.raises(InputError, match=r"big5 \(控\) or gb18030 \(北\).*--encoding"):
        read_file(data)
    assert read_file(data, encoding="gbk").values("罐名") == [["北"]]


def test_another_encoding_can_be_named(read_file):
    data = "Jar Number,Jar Name\nJ1,Кувшин".encode("koi8-r") + b"\x81\n"
    with pytest.raises(InputError, match="--encoding"):
        read_file(data)
    assert read_file(data[:-2], encoding="koi8-r").values("罐名") == [["Кувшин"]]


def test_a_byte_order_mark_outweighs_the_option(read_file):
    assert read_file(codecs.BOM_UTF8 + TABLE.encode(), encoding="big5").values("罐名") == [["許功蓋"]]


def test_one_bad_byte_in_utf8_is_located(read_file):
    with pytest.raises(InputError, match="line 3"):
        read_file(TABLE.encode() + b"J2,caf\xe9\n")


@pytest.mark.parametrize("encoding", ["klingon", "zlib", "a\0b"])
def test_an_unknown_encoding_is_refused(read_file, encoding):
    with pytest.raises(InputError, match="no encoding"):
        read_file(TABLE, encoding=encoding)
