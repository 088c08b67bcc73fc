"""A Western date among other words: an imprint, or a note of printing or casting."""

import re

from kb.values.dates.spans import DateSpan
from kb.values.dates.western import parse_western

_EVENT = (
    r"(?:(?:first )?(?:(?:re)?(?:print|publish|work|construct|issu|creat|paint)ed|exhibited|engraved|dated"
    r"|photographed|designed|produced|executed|made|cast|written|drawn|taken)(?: in| on)? )"
)
_EVENT_BEFORE = "(?:拍攝|攝|創作|作|出版|印行|刊|製|寫|抄|繪)於"
_EVENT_AFTER = (
    "(?:拍攝|攝|創作|作|出版|[初再]版|發行|印[刷行]?|刊行?|製作?|繪製?|[抄寫]|[\u4e00-\u9fff]{0,6}本)"
)
_LATER_NOTE = (
    r"(?:[,;] ?| ?\()(?!or\b)"
    r"(?=\??[a-z]{3}.*[0-9]{4}|[a-z? ]*(?:print|cast|edition|replica)|[^,;]*[印刷版鑄刊修製])"
)
_PUBLISHER = ".*(?:[,:] ?|(?:書局|書店|書館|書房|書社|出版社|公司|[堂齋閣樓]) ?)"


def western_among_words(text: str) -> DateSpan | None:
    """Only known kinds of words are skipped: 佛曆2500年 and MS-1820 must not become Western years."""
    return _supplied(text) or _named_period(text) or _first_event(text)


def _named_period(text: str) -> DateSpan | None:
    """`Qianlong period (1736-1795)`. Of several periods the last is the narrowest."""
    period = r"[^0-9()]*\b(?:period|dynasty|era|reign|kingdom|age)\b[^0-9()]*"
    match = re.fullmatch(rf"(?:{period}\([^()]*\)[,;] ?)*{period}\(([^()]*)\)", text)
    return parse_western(match[1]) if match else None


def _supplied(text: str) -> DateSpan | None:
    """In `1373 [1994 or 1995]` the brackets hold the Western date of another calendar's year."""
    if match := re.fullmatch(r"[^\[]*[0-9].*\[([^\[\]]*[0-9]{4}[^\[\]]*)\]", text):
        return parse_western(_unbracketed(match[1].removeprefix("i.e.")))
    return None


def _first_event(text: str) -> DateSpan | None:
    """In `1997, printed 2005` the first date is that of the work."""
    text = _unbracketed(text)
    text = re.sub(rf"(?:^|(?<=^\?)|(?<=^\? )){_EVENT}|^{_EVENT_BEFORE}", "", text)
    if span := parse_western(text):
        return span
    if publisher := re.match(f"(?=[^0-9]*[,:\u4e00-\u9fff]){_PUBLISHER}", re.split("[0-9]", text)[0]):
        text = text[publisher.end() :]
    first = re.split(_LATER_NOTE, text, maxsplit=1)[0]
    return parse_western(re.sub(f"(?<=[0-9年月日代]) ?{_EVENT_AFTER}$", "", first))


def _unbracketed(text: str) -> str:
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1]
    return re.sub(r"[\[\]<>]", "", text).strip(" .")
