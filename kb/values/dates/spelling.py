"""Normalize the characters of a date, so that each has one standard form."""

import unicodedata

# Pairs of a Simplified, Japanese or variant character and its standard form. A general converter will not
# do: it turns 万历 into 萬歷 or 萬曆 by context, and 丑 into 醜.
_VARIANTS = (
    "万萬 与與 业業 东東 两兩 丰豐 义義 乌烏 乐樂 亀龜 云雲 从從 仪儀 会會 伪偽 兴興 养養 册冊 农農 凉涼 "
    "凤鳳 刘劉 华華 历曆 参參 号號 后後 启啟 吴吳 国國 圣聖 复復 孙孫 宁寧 宝寶 宪憲 宽寬 寛寬 寿壽 将將 "
    "岁歲 干乾 广廣 庆慶 应應 开開 徳德 応應 总總 战戰 户戶 护護 据據 摄攝 斉齊 无無 旧舊 时時 显顯 晋晉 "
    "暦曆 杨楊 极極 汉漢 满滿 灵靈 玺璽 监監 礼禮 祯禎 禄祿 约約 纪紀 绍紹 统統 绥綏 绪緒 聪聰 胜勝 腊臘 "
    "节節 萧蕭 観觀 观觀 视視 证證 详詳 调調 贞貞 贰貳 赐賜 赞贊 赵趙 载載 辅輔 辽遼 运運 郑鄭 铜銅 长長 "
    "闰閏 间間 闽閩 阳陽 阴陰 陆陸 陈陳 霊靈 顷頃 顺順 领領 飞飛 鸟鳥 鸿鴻 黄黃 齐齊 龙龍 龟龜 歷曆 厯曆 "
    "歴曆 昇升 佑祐 甯寧 寜寧 啓啟 淸清 豊豐 凞熙 煕熙 熈熙 亁乾 乹乾 雝雍 恆恒 閠閏 歳歲 嵗歲 臈臘 蠟臘 "
    "貮貳 弍貳 弐貳 弌壹 壱壹 叁參 叄參 弎參 卄廿 丗卅 醜丑 囯國 圀國 閒間 緖緒 僞偽 台臺 戸戶 ○〇 ◯〇 "
    "润潤 鹹咸 叶葉 "
)
_FOLDED: dict[int, str] = {
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},  # full-width ASCII
    **{ord(pair[0]): pair[1] for pair in _VARIANTS.split()},
    **dict.fromkeys(map(ord, "‒—―─"), "–"),
    **dict.fromkeys(map(ord, "‐‑−"), "-"),
    **dict(zip(map(ord, "〜∼〔〕【】﹝﹞。"), "~~[][][].", strict=True)),
}


def fold(text: str) -> str:
    """Standardise characters one for one, so that positions still point into `text`."""
    return text.translate(_FOLDED)


def normalize_date_text(text: str) -> str:
    """Fold a whole value, in lower case, with single spaces and without invisible marks."""
    visible = "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return " ".join(fold(visible).lower().split())
