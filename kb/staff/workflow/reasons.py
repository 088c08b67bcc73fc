"""The change reasons that the workbench writes. The ledger stores them in English."""

import re

from kb.core.phrases import Phrase

RESTORED = "Restored revision {}"
UNDONE = "Undid change {}"
MERGED = "Merged {} into {}"
SPLIT = "Split {}"
CODE_ADDED = "Added the code {}"
CODE_REMOVED = "Removed the code {}"

_IN_CHINESE = {
    RESTORED: "還原為版本 {}",
    UNDONE: "復原第 {} 次異動",
    MERGED: "將 {} 併入 {}",
    SPLIT: "拆分 {}",
    CODE_ADDED: "新增代碼「{}」",
    CODE_REMOVED: "移除代碼 {}",
    "image files": "加入影像檔",
}


def translate_reason(why: str) -> Phrase:
    """Translate a built-in reason. A reason that a user wrote is returned unchanged."""
    for english, chinese in _IN_CHINESE.items():
        if found := re.fullmatch(english.replace("{}", "(.+?)"), why):
            return Phrase(why, chinese.format(*found.groups()))
    return Phrase(why, why)
