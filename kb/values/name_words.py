"""Word lists for parsing names: roles, dynasties, surnames and kinds of organization."""

import re
from functools import cache
from typing import NamedTuple

from kb.values.han import loose_key

_NOBODY = """
佚名 佚名氏 無名 無名氏 闕名 缺名 失名 匿名 不詳 未詳 不明 未知 無 暫無 無資料 無記錄 無紀錄 無考 失考 待考
待查 從缺 未署名 未具名 未辨識 不適用 不著撰人 不著編人 不著撰者 撰人不詳 撰者不詳 作者不詳 作者不明
姓名不詳 失譯 闕譯 缺譯 失譯人名 譯者不詳 譯人不詳 撰者未詳 作者未詳 不著譯人 失名氏 其他 某某 某人 anonymous
anon anon. unknown unidentified unattributed notknown none null n/a n.a.
s.n. notapplicable unknownartist unknownauthor unknownmaker unknownphotographer artistunknown authorunknown
makerunknown photographerunknown anonymousartist unidentifiedartist
"""

_DYNASTIES = """
夏 商 周 西周 東周 春秋 戰國 先秦 秦 漢 西漢 東漢 前漢 後漢 三國 魏 曹魏 蜀 蜀漢 吳 孫吳 三國魏 三國蜀
三國吳 晉 西晉 東晉 前秦 後秦 姚秦 北涼 南北朝 南朝 北朝 劉宋 南朝宋 齊 南齊 南朝齊 梁 南朝梁 陳 南朝陳 北魏
後魏 東魏 西魏 北齊 北周 隋 唐 五代 後梁 後唐 後晉 後周 南唐 前蜀 後蜀 吳越 宋 北宋 南宋 遼 西夏 金 元 明
南明 清 民國 太平天國 宋末元初 元末明初 明末清初 清末民初
"""

# Roles that hardly ever end a name, and so can be cut from one that they follow directly.
_PLAIN_ROLES = """
撰 著 編 輯 纂 譯 註 注 校 訂 繪 攝 抄 鈔 刻 跋 撰述 撰文 撰寫 撰輯 編著 編撰 編纂 編輯 編譯 編訂 編校 編選
編註 編注 編繪 編次 編修 編印 主編 纂修 纂輯 輯錄 輯校 輯注 輯註 譯著 譯註 譯注 譯述 譯解 翻譯 口譯 口述
筆錄 記錄 紀錄 採集 標音 校訂 校注 校註 校勘 校點 校閱 校正 校刊 校對 校補 點校 標點 評點 批點 批校 評注
評註 箋注 箋註 注釋 註釋 注疏 集注 集註 集解 訂正 審訂 審定 鑑定 整理 攝影 拍攝 繪圖 繪製 插圖 抄寫 抄錄
書寫 篆刻 題跋 題簽 監修 督修 詮釋 敕撰 敕編 奉敕撰 奉敕編 奉敕纂 御製 御撰 御纂 御定 舊藏 遞藏 捐贈 主修
編集 筆受 記音 奉詔譯 奉詔撰 奉敕譯 奉敕注 校譯 纂集 撰集 主纂 撰書 撰並書 撰併書
"""
# Roles whose first character can also end a name. 王國書 and 王德全訂 are ambiguous, so are not split.
_NAMELIKE_ROLES = """
書 畫 作 修 述 題 序 傳 疏 選 錄 製 評 補 刊 印 閱 箋 藏 贈 全訂 同訂 參訂 重訂 增訂 修訂 重修 續修 增修
重編 續編 合編 彙編 選編 選輯 增補 補注 補註 原著 合著 同撰 合譯 總纂 同校 重校 參校 手書 手抄 書丹 正義
音義
"""
# Roles that count only when set apart, or after an organization: 遠流出版 is a name.
_SEPARATE_ROLES = """
出版 發行 印行 刊行 印製 製作 設計 收藏 提供 作者 著者 編者 譯者 撰者 繪者 攝影者 拍攝者 翻譯者 抄寫者
製作者 讀音 解說 演唱 作詞 作曲 捐贈者 提供者 收藏者 立契人 代書 代筆 中人 知見 ed ed. eds. editor tr.
trans. translator author comp. compiler ill. illus. illustrator photographer artist engraver painter printer
publisher scribe calligrapher annotator
"""

_SURNAMES = """
王李張劉陳楊黃趙吳周徐孫馬朱胡郭何林高羅鄭梁謝宋唐許韓鄧馮曹彭曾蕭肖田董潘袁蔡蔣余于杜葉程魏蘇呂丁任盧姚沈鍾姜
崔譚陸范汪廖石金韋賈夏傅方鄒熊白孟秦邱丘侯江尹薛閻雷段龔黎史陶賀毛郝顧邵覃武錢戴嚴莫孔向常湯康易喬賴施洪莊游詹
柯簡顏翁溫紀歐藍連古卓阮童涂尤巫柳梅章俞倪魯葛伍焦殷祝包左關苗凌費盛聶岳齊申耿甘辛裴芮和習駱饒鄔褚屈項符管祁
"""
_COMPOUND_SURNAMES = """
歐陽 司馬 上官 諸葛 司徒 司空 皇甫 夏侯 令狐 慕容 尉遲 公孫 長孫 宇文 東方 端木 南宮 西門 獨孤 軒轅 鮮于
耶律 完顏 赫連 澹臺 淳于 申屠 張簡 范姜
"""

# Endings that make an organization of a name of any length.
_ORGANIZATION_ENDINGS = """
公司 會社 企業 集團 工業 實業 銀行 洋行 商行 商店 商號 書店 書局 書房 書坊 書屋 書院 大學 學院 學校 中學
小學 國小 國中 高中 學系 學門 中心 政府 公所 衙門 機構 單位 計畫 計劃 小組 工作室 研究室 辦公室 工作坊 工房
工坊 工作隊 考古隊 調查隊 考察團 調查團 劇團 樂團 協會 學會 教會 公會 工會 商會 總督府 總統府 內務府 博物院
畫廊 藝廊 電臺 電視臺 出版 聯盟 組織 家族 公業 飯店 故宮 委員會 基金會 研究院 研究所 文化部 教育部 內政部
外交部 經濟部 交通部 國防部 財政部
"""
# Endings that also end personal names, as in 林語堂.
_NAMELIKE_ENDINGS = "館院所社局廠署處部會堂齋樓閣寺廟宮祠庵殿廳組隊團坊室司"

ORGANIZATION_IN_LATIN_SCRIPT = re.compile(
    r"&|\b(?:academ(?:y|ia|ie)|agency|architects|archives?|associat(?:es|ion)|atelier|biblioth\w+|bureau"
    r"|cent(?:re|er)|collective|college|commission|committee|company|corporation|council|department|editions"
    r"|architecture|bookstore|designers|factory|television"
    r"|family|foundation|galler(?:y|ies)|galerie|government|group|industries|institut\w*|library|limited"
    r"|ministry|mus(?:eums?|ée|eo)|office|partners(?:hip)?|press|publish(?:ers|ing)|school|society|studios?"
    r"|trust|universit\w+|verlag|workshops?|corp|gmbh|inc|incorporated|llc|llp|ltd|plc"
    r"|and son|sons|brothers|sisters|frères|fils|fratelli|gebrüder|söhne|cie|compagnie|société"
    r"|manufactor(?:y|ies)|manufactur\w+|manufaktur|mfg|works|\w+works|werkst\w+|werke?|foundry|fonderie"
    r"|potter(?:y|ies)|porcelain|ceramics|kilns?|tiles|textiles?|furniture|silversmiths|jewell?ers|guild"
    r"|designs?|graphics|photographics?|pictures|films?|productions?|records|publications?|printers|printing"
    r"|magazine|newspapers?|news|journal|books|media|advertising|lithograph\w+|engineer(?:s|ing)|consultants"
    r"|electric|electronics|motors?|railways?|railroad|airlines|airways|lines|products|plastics|enterprises?"
    r"|international|national|federal|united|club|union|league|federation|organi[sz]ation|board|service"
    r"|services|administration|authority|army|navy|survey|project|laborator(?:y|ies)|labs?|team|cooperative"
    r"|theat(?:re|er)|orchestra|hospital|hotel|monastery|cathedral|store|shop|firm|maison|ateliers"
    r"|communications|broadcasting|station|radio|monthly|weekly|daily|quarterly|times|gazette|review|cinema"
    r"|edition|edizioni|editoriale|[ée]diteurs?|librairie|libreria|galleria|biennale?|collection|industry"
    r"|architect(?:ural)?|photographers|surveyors|projects|shoten|shobo|kobo|kaisha|planning|decoration|tobacco"
    r"|architekten|architectes|architetti|arquitectos|associati|editore|éditions|imprimerie)\b"
    r"|\b(?:co|bros|s\.p\.a|s\.r\.l|s\.a|b\.v|n\.v)\.|\bco$|^the |^house of | \+ "
    r"|(?-i:\b(?:AG|AB|BV|KG|SA|SpA|Oy)$|^[A-Z]{3,}$|^[a-z]{3,}$|^[A-Z]{2,}[a-z]+$)|['’]s$",
    re.IGNORECASE,
)


class NameWords(NamedTuple):
    """The word lists, with each word stored as its `loose_key`."""

    nobody: frozenset[str]
    dynasties: frozenset[str]
    plain_roles: frozenset[str]
    namelike_roles: frozenset[str]
    roles: frozenset[str]
    surnames: frozenset[str]
    compound_surnames: frozenset[str]
    organization_endings: tuple[str, ...]
    namelike_endings: tuple[str, ...]


@cache
def name_words() -> NameWords:
    return NameWords(
        nobody=_keys(_NOBODY),
        dynasties=frozenset(name + tail for name in _keys(_DYNASTIES) for tail in ("", *"朝代初末")),
        plain_roles=_keys(_PLAIN_ROLES),
        namelike_roles=_keys(_NAMELIKE_ROLES),
        roles=_keys(_PLAIN_ROLES + _NAMELIKE_ROLES + _SEPARATE_ROLES),
        surnames=frozenset(loose_key(_SURNAMES)),
        compound_surnames=_keys(_COMPOUND_SURNAMES),
        organization_endings=tuple(_keys(_ORGANIZATION_ENDINGS)),
        namelike_endings=tuple(loose_key(_NAMELIKE_ENDINGS)),
    )


def _keys(words: str) -> frozenset[str]:
    return frozenset(map(loose_key, words.split()))
