"""The bylines of Chinese books: `唐 宗密疏 宋 子璿記` is two persons, each with a dynasty and a role."""

import re
from functools import cache
from typing import NamedTuple

from kb.values.han import HAN, fold, loose_key
from kb.values.name_words import name_words

# A role is one or two of these. Characters that often end a name, such as 藏 and 正, are only in the words.
_ROLE_CHARACTERS = "撰著編輯纂譯註注校訂述集錄疏記說造解釋頌"
_ROLE_WORDS = """
科會 會解 科註 節要 節錄 節略 刪補 刪定 刪訂 刪正 補遺 治定 排定 排科 略疏 義疏 合論 合釋 續 續集 續補 續編
續修
補 增補 增訂 重訂 重編 重修 重校 重刊 重集 重輯 較 較訂 較正 校正 校閱 參閱 參訂 訂正 閱 鈔 抄 箋 評 評唱 序
修 書
畫 作 製 制 選 題 跋 紀 傳 讚 贊 偈 本 論 科 會 演 講 問 答 筆受 筆錄 筆記 口譯 口述 口授 傳譯 宣譯 編次 編定
編正
彙編 彙輯 彙集 彙纂 同編 同集 同譯 同撰 合撰 合譯 御製 御撰 御註 御選 頌古 拈古 直解 直說 略解 略註 略說 纂要
撰號 出
對譯 再治 輯略 標科 分會 證義 潤文 詮次 造頌 造本 本頌 造論 釋論 繪 刊 刻
重譯 再譯 補譯 補註 補注 增修 集出 撰出 譯出 略 糅 緝 敘 合 請來 將來
"""
_BY_ORDER = "奉詔|奉敕|奉勅|奉制"
_STANDING = "三藏法師|三藏沙門|沙門|比丘尼|比丘|門人|侍者|弟子|嗣法"
# States that bylines give in place of a dynasty.
_STATES = """
苻秦 符秦 乞伏秦 西秦 前涼 元魏 蕭齊 蕭梁 高齊 宇文周 趙宋 李唐 武周 大唐 大宋 大元 大明 大清 皇明 國朝 附東晉
新羅 高麗 朝鮮 百濟 日本 天竺 印度 西藏
"""
_DOTS = "[．·‧・•、]"
_HAN_WORDS = re.compile(f"[{HAN}]+(?: [{HAN}]+)*")
_BETWEEN_NAMES = re.compile("．|(?<=..)[共與及](?=..)")
_SHORTEST_NAME, _LONGEST_ROLE = 2, 4


class Credit(NamedTuple):
    name: str
    dynasty: str | None
    role: str

    def __str__(self) -> str:
        return f"{self.dynasty} {self.name}{self.role}" if self.dynasty else f"{self.name}({self.role})"


def read_byline(text: str) -> list[Credit]:
    """The persons in a byline, or none if the text is not certainly one.

    It is one if each name ends with a role, and it has a dynasty, several names or a title such as 菩薩.
    """
    if not _HAN_WORDS.fullmatch(re.sub(_DOTS, "", text)):
        return []
    # After a role, a dot ends that person's part. After a name, it joins two who share a role.
    *parts, last = re.split(f"{_DOTS} ?", text)
    text = "".join(part + (" " if _cut_role(part.rpartition(" ")[2])[1] else "．") for part in parts) + last
    credits: list[Credit] = []
    words, dynasty = text.split(), None
    while words:
        if len(words) > 1 and is_period(words[0]):
            dynasty = words.pop(0)
        word = words.pop(0)
        if words and is_byline_role(words[0]):  # The role is set apart.
            names, role = word, words.pop(0)
        else:
            names, role = _cut_role(word)
        people = [_without_standing(name) for name in _BETWEEN_NAMES.split(names)]
        if loose_key(word) in name_words().nobody:
            continue
        if not role or any(len(name) < _SHORTEST_NAME for name in people):
            return []
        credits += (Credit(name, dynasty, role) for name in people)
        dynasty = None
    has_dynasty = any(credit.dynasty for credit in credits)
    return credits if has_dynasty or (" " in text and len(credits) > 1) else _if_certain(credits)


def is_period(word: str) -> bool:
    return loose_key(word) in name_words().dynasties or loose_key(word) in _words().states


def _if_certain(credits: list[Credit]) -> list[Credit]:
    """With no dynasty, `龍樹菩薩造` is a byline, but `王大造` is a name."""
    is_certain = len(credits) == 1 and fold(credits[0].name).endswith(_words().honorifics)
    return credits if is_certain else []


def _cut_role(word: str) -> tuple[str, str]:
    """Return the name and the role. Of two possible roles, the longer one is taken."""
    key, words = fold(word), _words()
    for length in range(min(_LONGEST_ROLE, len(word) - _SHORTEST_NAME), 0, -1):
        if is_byline_role(key[-length:]):
            start = len(word) - length
            if (before := words.before_role.search(key[:start])) and before.start() >= _SHORTEST_NAME:
                start = before.start()
            return word[:start], word[start:]
    return word, ""


def is_byline_role(word: str) -> bool:
    key, words = fold(word).removeprefix("等"), _words()
    first, joined, second = key.partition("并")
    if joined:
        return is_byline_role(first) and is_byline_role(second)
    is_made_of_roles = 0 < len(key) <= 2 and set(key) <= words.role_characters
    return is_made_of_roles or key in words.roles or key in name_words().plain_roles


def _without_standing(name: str) -> str:
    found = _words().standing.match(fold(name))
    return name[found.end() :] if found else name


class _Words(NamedTuple):
    role_characters: frozenset[str]
    roles: frozenset[str]
    states: frozenset[str]
    honorifics: tuple[str, ...]
    before_role: re.Pattern[str]
    standing: re.Pattern[str]


@cache
def _words() -> _Words:
    return _Words(
        role_characters=frozenset(fold(_ROLE_CHARACTERS)),
        roles=frozenset(fold(_ROLE_WORDS).split()),
        states=frozenset(fold(_STATES).split()),
        honorifics=tuple(fold("菩薩 尊者 法師 禪師 大師 論師 居士").split()),
        before_role=re.compile(f"(?:等?(?:{fold(_BY_ORDER)})|等|共)$"),
        standing=re.compile(f"(?:{fold(_STANDING)})(?=..)"),
    )
