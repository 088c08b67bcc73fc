import zipfile

from pycldf import Dataset

from kb.exports.cldf import METADATA, cldf_files
from kb.exports.files import write_files
from tests.support import OPENED, book, store


def checked(folder):
    dataset = Dataset.from_metadata(folder / METADATA)
    assert dataset.validate()
    return dataset


def exported(view, folder, profile=None):
    write_files(folder, cldf_files(view, profile))
    return checked(folder)


def test_the_examples(examples, quick_command, tmp_path):
    done = quick_command("export", "cldf", "-o", "corpus.zip", "--kb", examples.path)
    assert done.returncode == 0, done.stderr
    with zipfile.ZipFile(tmp_path / "corpus.zip") as archive:
        archive.extractall(tmp_path / "corpus")
    dai, naxi = checked(tmp_path / "corpus").objects("ExampleTable")
    assert (dai.language.cldf.name, naxi.language.cldf.iso639P3code) == ("Dai", "nxq")
    assert naxi.cldf.analyzedWord == ["z", "t u", "py", "na tsa", "ts'", "m u", "m e"]
    assert naxi.cldf.gloss == ["祭儀", "延長", "祭儀", "納札", "建", "是的", "啊"]
    assert (naxi.data["Book"], naxi.data["Page"], naxi.data["Translator"]) == ("MS-102", 1, ["和力民"])


def test_it_needs_somewhere_to_write(examples, quick_command):
    done = quick_command("export", "cldf", "--kb", examples.path)
    assert (done.returncode, "-o" in done.stderr) == (2, True)


def test_gaps_odd_text_and_restricted_translations(catalogue, tmp_path):
    words = {"讀音與直譯[1]-直譯": '#"天",\t地', "讀音與直譯[2]-讀音": "=ɲi˧"}
    leaves = (
        ("translation", {"文書登錄號": key, "原件類別": "標題", **OPENED, "使用限制": access, **words})
        for key, access in (("A", "開放"), ("B", "開放"), ("C", "限制"))
    )
    store(catalogue, book("A"), book("B", 語言="某山地語"), book("C"), *leaves)
    first, second = exported(catalogue.view(), tmp_path / "public").objects("ExampleTable")
    assert (first.cldf.analyzedWord, first.cldf.gloss) == (["…", "=ɲi˧"], ['#"天", 地', "…"])
    assert (first.language.id, second.language.cldf.name) == ("und", "某山地語")
    assert len(exported(catalogue.view(staff=True), tmp_path / "staff").objects("ExampleTable")) == 3
    assert len(exported(catalogue.view(), tmp_path / "deeds", "deed").objects("ExampleTable")) == 0
