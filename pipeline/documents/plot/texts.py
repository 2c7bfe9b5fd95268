"""Text styles, and the single lines of TEXT and attributes."""

import math
import re
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from ezdxf.lldxf import const

from pipeline.documents.marks import Affine, Lettering
from pipeline.documents.plot.looks import Look, text_ink
from pipeline.documents.sketch import Path
from pipeline.documents.typeface import advance, is_ideograph
from pipeline.drawing.text import decode

_NARROW_FONTS = {"gbenor": 0.72, "gbeitc": 0.72, "arialn": 0.8, "arial narrow": 0.8, "isocp": 0.86, "simhei": 0.88,
                 "simsun": 0.88, "times": 0.92, "gbcbig": 0.69}  # fmt: skip
"""Roughly how wide the fonts whose names begin so run, against ours."""
_ALIGNED, _MIDDLE, _FIT = 3, 4, 5
_SHARE_BEFORE_ANCHOR = {const.CENTER: 0.5, const.RIGHT: 1.0, _MIDDLE: 0.5}
_ANCHOR_HEIGHT = {const.BOTTOM: -0.3, const.MIDDLE: 0.5, const.TOP: 1.0}
_RULE_HEIGHT = {"u": -0.2, "k": 0.5, "o": 1.2}
_RULE_CODE = re.compile(r"%%([uko])", re.IGNORECASE)
_BELIEVABLE_FIT = (0.55, 1.4)


class Face(NamedTuple):
    """A text style, as far as our one font can follow it."""

    narrowing: float = 1.0
    bold: bool = False
    italic: bool = False
    width_factor: float = 1.0
    oblique_deg: float = 0.0
    big_narrowing: float = 1.0
    """Of the font that its ideographs come from."""

    def for_text(self, text: str) -> "Face":
        if text.isascii() or 2 * sum(map(is_ideograph, text)) < len(text):
            return self
        return self._replace(narrowing=self.big_narrowing)


def narrowing(font_name: str) -> float:
    name = PureWindowsPath(font_name).name.lower()
    return next((share for start, share in _NARROW_FONTS.items() if name.startswith(start)), 1.0)


def face_of(style: Any) -> Face:
    family, italic, bold = style.get_extended_font_data()
    font = style.dxf.font or family
    bold = bold or font.lower().endswith(("bd.ttf", "bold.ttf"))
    return Face(
        narrowing(font), bold, italic, abs(style.dxf.width) or 1.0, style.dxf.oblique, narrowing(style.dxf.bigfont)
    )


def slant(oblique_deg: float, italic: bool) -> float:
    """How far the top of a capital leans, in text heights."""
    return (math.tan(math.radians(oblique_deg)) if oblique_deg else 0.0) + 0.2 * italic


def shown(raw: str) -> str:
    """With the words that are struck out, which the reader drops."""
    return decode(_RULE_CODE.sub("", raw) if "%%" in raw else raw)


def _rules(raw: str, frame: Affine, bold: bool, look: Look) -> list[Path]:
    """Under, through and over the text, each switched on and off by its code."""
    marks, since = [], dict[str, float]()
    switches = [(match[1].lower(), advance(shown(raw[: match.start()]), bold)) for match in _RULE_CODE.finditer(raw)]
    for code, x in switches + [(code, advance(shown(raw), bold)) for code in _RULE_HEIGHT]:
        if code in since:
            marks.append(Path(frame.points([(since.pop(code), _RULE_HEIGHT[code]), (x, _RULE_HEIGHT[code])]), look.pen))
        else:
            since[code] = x
    return marks


def single_line(stored: dict[str, Any], raw: str, face: Face, look: Look) -> list[Lettering | Path]:
    """In the plane of the entity whose attributes are `stored`."""
    words, height = shown(raw), stored.get("height", 1.0)
    if not words.strip() or not height > 0:
        return []
    face = face.for_text(words)
    natural, insert = advance(words, face.bold), stored.get("insert", stored.get("align_point"))
    halign, valign, flags = stored.get("halign", 0), stored.get("valign", 0), stored.get("text_generation_flag", 0)
    anchor = stored.get("align_point", insert) if halign or valign else insert
    x, y = (0.0, 0.0) if anchor is None else (anchor.x, anchor.y)
    dx, dy = (0.0, 0.0) if insert is None else (x - insert.x, y - insert.y)
    angle, across = math.radians(stored.get("rotation", 0.0)), height * (stored.get("width") or 1.0) * face.narrowing
    before = _SHARE_BEFORE_ANCHOR.get(halign, 0.0) * natural
    if halign in (_ALIGNED, _FIT) and (dx or dy) and natural:
        fitted = math.hypot(dx, dy) / natural
        height *= fitted / across if halign == _ALIGNED else 1.0
        angle, across, x, y = math.atan2(dy, dx), fitted, x - dx, y - dy
    cos, sin = math.cos(angle), math.sin(angle)
    if before and _BELIEVABLE_FIT[0] < (fitted := (dx * cos + dy * sin) / before) / across < _BELIEVABLE_FIT[1]:
        across = fitted  # CAD stored where the text begins in its real font
    across *= -1 if flags & const.MIRROR_X else 1
    height *= -1 if flags & const.MIRROR_Y else 1
    lean = height * slant(stored.get("oblique", 0.0), face.italic)
    below = height * (0.5 if halign == _MIDDLE else _ANCHOR_HEIGHT.get(valign, 0.0))
    x, y = x - before * across * cos + below * sin, y - before * across * sin - below * cos
    frame = Affine(across * cos, across * sin, lean * cos - height * sin, lean * sin + height * cos, x, y)
    lettering = Lettering(words, frame, text_ink(look.color), face.bold)
    return [lettering, *_rules(raw, frame, face.bold, look)] if "%%" in raw else [lettering]
