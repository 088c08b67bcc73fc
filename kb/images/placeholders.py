"""Draws stand-in page images that say what they are."""

import io
import random

from PIL import Image, ImageDraw, ImageFont

_PAPER, _RULE, _MARK, _INK = "#efe6d2", "#b9a888", "#dccfb2", "#5a4630"


def draw_placeholder(
    label: str, width: int = 1200, height: int = 1800, *, vertical: bool = False, dpi: int | None = None
) -> bytes:
    """A PNG of a ruled leaf with blocks for writing, in rows or `vertical` columns, under a notice.

    Each label gives its own picture, and always the same one. Pillow's built-in font is the only one that
    we can count on, so only the label's ASCII characters are printed.
    """
    leaf = Image.new("RGB", (height, width) if vertical else (width, height), _PAPER)
    _rule_and_fill(leaf, random.Random(label))
    if vertical:
        leaf = leaf.transpose(Image.Transpose.ROTATE_270)
    printable = "".join(character if " " <= character <= "~" else " " for character in label)
    _add_notice(leaf, " ".join(printable.split())[:40])
    encoded = io.BytesIO()
    leaf.save(encoded, "PNG", dpi=(dpi, dpi) if dpi else None)
    return encoded.getvalue()


def _rule_and_fill(leaf: Image.Image, chance: random.Random) -> None:
    draw = ImageDraw.Draw(leaf)
    margin = min(leaf.size) / 14
    right, bottom = leaf.width - margin, leaf.height - margin
    lines = max(3, round(7 * leaf.height / leaf.width))
    pitch = (bottom - margin) / lines
    stroke = max(1, round(margin / 30))
    for line in range(lines):
        top = margin + line * pitch
        draw.line((margin, top, right, top), _RULE, stroke)
        left = margin + pitch / 4
        while (end := left + pitch * chance.uniform(0.3, 0.7)) < right - pitch / 4:
            inset = pitch * chance.uniform(0.22, 0.34)
            draw.rounded_rectangle((left, top + inset, end, top + pitch - inset), pitch / 14, _MARK)
            left = end + pitch / 6
    draw.rectangle((margin, margin, right, bottom), outline=_RULE, width=stroke * 2)


def _add_notice(leaf: Image.Image, label: str) -> None:
    draw = ImageDraw.Draw(leaf)
    unit = min(leaf.width / 13, leaf.height / 9)
    x, y = leaf.width / 2, leaf.height / 2
    panel = (x - 4.8 * unit, y - 1.8 * unit, x + 4.8 * unit, y + 1.8 * unit)
    draw.rectangle(panel, _PAPER, _INK, max(1, round(unit / 30)))
    lines = (
        ("PLACEHOLDER", 1.0, -0.75),
        ("Drawn by computer. Not the real object.", 0.44, 0.35),
        (label, 0.36, 1.1),
    )
    for text, size, drop in lines:
        draw.text((x, y + drop * unit), text, _INK, ImageFont.load_default(max(size * unit, 1)), anchor="mm")
