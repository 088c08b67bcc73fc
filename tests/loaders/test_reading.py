import gzip
import subprocess
import sys
from pathlib import Path

import pytest

from kb.core.errors import InputError
from loaders import limits

TABLE = "罐號,罐名\nJ1,青花\n"


def test_a_folder_gives_its_files_in_order_and_says_what_it_skipped(tmp_path, read_paths):
    for name in ("licences.CSV", "README.txt", ".hidden.csv", "~$book.xlsx", "photo.jpg"):
        (tmp_path / name).write_text(TABLE, encoding="utf-8")
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(TABLE.encode()))
    for name in ("old/a.csv", "old/a.toml", "maps/a.toml", "a.toml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    found = read_paths(tmp_path, tmp_path / "licences.CSV")
    assert [Path(row.file).name for row in found.rows] == ["a.csv.gz", "licences.CSV"]
    assert [(Path(f.file).name, f.is_violation) for f in found.findings] == [
        ("old", False),
        ("photo.jpg", False),
    ]


def test_a_missing_file_and_an_empty_folder_are_refused(tmp_path, read_paths):
    with pytest.raises(InputError, match="No such file"):
        read_paths(tmp_path / "missing.csv")
    with pytest.raises(InputError, match="no file of records"):
        read_paths(tmp_path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b"\xef\xbb\xbf\n", "empty"), (gzip.compress(b"a" * 99, mtime=0)[:-9], "gzip")],
)
def test_a_file_with_nothing_readable_is_refused(read_file, data, cause):
    with pytest.raises(InputError, match=cause):
        read_file(data)


def test_headers_alone_give_a_warning(read_file):
    assert "no records" in read_file("罐號,罐名\n").findings[0].message.en


def test_text_that_is_named_xls_is_read_as_text(read_file):
    assert read_file(TABLE.replace(",", "\t"), "export.xls").values("罐名") == [["青花"]]


def test_a_damaged_workbook_is_not_blamed_on_its_encoding(read_file):
    with pytest.raises(InputError, match="is damaged"):
        read_file(bytes(range(256)), "book.xlsx")


def test_a_foreign_table_with_an_id_and_a_name_gets_a_draft_map(read_file):
    with pytest.raises(InputError, match=r"\[columns\]"):
        read_file("id,name,maker\n1,壺,王\n")


def test_a_stated_profile_is_not_overruled(read_file):
    with pytest.raises(InputError, match="holds records of jar"):
        read_file('{"jar": [{"罐號": "1"}]}', "a.json", profile="work")


def test_the_limits_on_size(read_file, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MEGABYTE)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2 * limits.MEGABYTE)
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        read_file(b"a" * (limits.MEGABYTE + 1))
    with pytest.raises(InputError, match="unpacks to more than the limit of 2 MB"):
        read_file(gzip.compress(b"a" * (2 * limits.MEGABYTE + 1)))


def test_the_manual_states_the_limits():
    manual = (Path(__file__).parents[2] / "docs/loading.md").read_text(encoding="utf-8")
    sizes = [f"{size // limits.MEGABYTE:,} MB" for size in (limits.FILE_BYTES, limits.UNPACKED_BYTES)]
    counts = (limits.CELL_CHARACTERS, limits.SHEET_CELLS, limits.SHEET_ROWS, limits.COLUMNS, limits.NESTING)
    assert [figure for figure in (*sizes, *(f"{n:,} " for n in counts)) if figure not in manual] == []


def test_importing_the_loaders_imports_no_library_of_one_format():
    code = "import sys, loaders; print(*sorted({'lxml', 'xlrd', 'pymarc', 'openpyxl'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[2]).strip() == b""
