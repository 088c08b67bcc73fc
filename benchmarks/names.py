"""How names, makers and dates are read, against the editors of three public data sets.

python -m benchmarks.names DIR [--show]

DIR holds bylines/taisho.csv, mplus/constituents.csv, tate/artist_data.csv and tate/artworks.csv.gz.
"""

import csv
import gzip
import sys
from collections import Counter
from pathlib import Path

from kb.values.dates import read_date
from kb.values.names import is_doubtful_name, read_name, split_names


def rows(path: Path) -> list[dict[str, str]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def judge_byline(byline: str, creators: str) -> str:
    found = [name for name in map(read_name, split_names(byline)) if name]
    if {each.name for each in found} == set(filter(None, creators.split(","))):
        return "right"
    return "wrong, with a warning" if any(map(is_doubtful_name, found)) else "wrong, with no warning"


def judge_maker(name: str, kind: str) -> str:
    found = read_name(name)
    return f"{kind} read as {found.kind if found else 'nobody'}"


def report(title: str, verdicts: dict[str, str]) -> None:
    print(f"{title}: {len(verdicts):,}")
    for verdict, count in sorted(Counter(verdicts.values()).items()):
        print(f"  {verdict}: {count:,} ({count / len(verdicts):.1%})")
        if "--show" in sys.argv and count < 300:
            print("   ", " | ".join(text for text, each in verdicts.items() if each == verdict))


def main(folder: Path) -> None:
    bylines = {row["byline"]: row["creators"] for row in rows(folder / "bylines/taisho.csv") if row["byline"]}
    report("Distinct bylines", {text: judge_byline(text, names) for text, names in bylines.items()})
    makers = rows(folder / "mplus/constituents.csv")
    for kind in ("Organization", "Individual"):
        report(f"M+ {kind}", {m["name"]: judge_maker(m["name"], kind) for m in makers if m["type"] == kind})
    artists = (row["name"] for row in rows(folder / "tate/artist_data.csv") if row["gender"])
    report("Tate's artists with a gender", {name: judge_maker(name, "person") for name in artists})
    dates = {row["dateText"] for row in rows(folder / "tate/artworks.csv.gz")}
    report("Tate's distinct dates", {text: read_date(text).finding or "read" for text in dates})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
