"""How wide words are, in cap heights, without the font at hand."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

from pipeline.drawing.primitives import CHARACTER_WIDTH

_CAP_HEIGHT = 716
_ARIAL = {
    191: "'", 222: "ijl", 260: "|", 278: " \xa0!,./:;I[\\]ft", 333: "()-`r{}²³¹", 355: '"', 370: "ºª", 395: "*°",
    500: "Jcksvxyz", 584: "+<=>~×±", 611: "FTZø", 667: "&ABEKPSVXY", 722: "CDHNRUw", 778: "GOQØ", 833: "Mm½¼¾",
    889: "%", 944: "W", 1015: "@",
}  # fmt: skip
_ADVANCES = {char: advance / _CAP_HEIGHT for advance, chars in _ARIAL.items() for char in chars}
DIGIT = 556 / _CAP_HEIGHT
"""Also of the letters that the table leaves out."""
SPACE = _ADVANCES[" "]


class Font(NamedTuple):
    """Arial's widths times a factor, which is close for most fonts; or one width for all characters."""

    factor: float = 1.0
    monospaced: bool = False

    def advance(self, words: str) -> float:
        return self.factor * (len(words) * DIGIT if self.monospaced else sum(map(_advance, words)))


_FAMILIES = {
    ("cour", "mono", "consol"): Font(1.3, monospaced=True),
    ("arialn", "narrow", "condensed"): Font(0.82),
    ("verdana", "dejavu"): Font(1.13),
    ("simplex", "romans", "romand"): Font(1.18),
}


@lru_cache(maxsize=256)
def font_named(name: str) -> Font:
    return next((font for marks, font in _FAMILIES.items() if any(mark in name.lower() for mark in marks)), Font())


@lru_cache(maxsize=4096)
def _advance(char: str) -> float:
    if unicodedata.east_asian_width(char) in "WF":
        return 1000 / _CAP_HEIGHT
    return _ADVANCES.get(unicodedata.normalize("NFD", char)[0], DIGIT)


def box_width(words: str) -> float:
    """Room enough in the usual fonts, of which those of CAD are wider than Arial."""
    narrow = sum(map(words.count, " .,:;il'\"()/"))
    return (len(words) - 0.45 * narrow) * CHARACTER_WIDTH * 1.1
