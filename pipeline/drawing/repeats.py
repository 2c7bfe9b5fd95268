"""Texts that the file holds and that add nothing to what is seen."""

import math
import re
from collections import defaultdict

import shapely

from pipeline.drawing.doubts import states_figure
from pipeline.drawing.primitives import BLOCK_PREFIX, Sheet, Text

_SCALE_LAYER = re.compile(r" @ [\d.]+")
"""Saved for an older CAD, an annotative text becomes a copy for each scale, on layers such as `Notes @ 50`."""
_SCALE_REACH, _CAPTION_REACH = 4.0, 8.0
"""In text heights."""
_LENGTH_OR_SIZE = re.compile(r"[\d.,]+ ?[cm]?m\b(?![3/])", re.IGNORECASE)


def _is_other_scale(small: Text, large: Text) -> bool:
    if large.height < 1.1 * small.height or abs(small.rotation_deg - large.rotation_deg) > 1 or small.z != large.z:
        return False
    layers = small.style.layer, large.style.layer
    if layers[0] != layers[1] and _SCALE_LAYER.sub("", layers[0]) == _SCALE_LAYER.sub("", layers[1]):
        return math.dist(small.center, large.center) < _SCALE_REACH * large.height + (large.width - small.width) / 2
    return bool(shapely.Polygon(large.corners()).intersects(shapely.Point(small.center)))


def drop_other_scales(sheet: Sheet) -> None:
    """Of the same words in one place in several heights, the smallest stay."""
    by_words: dict[str, list[Text]] = defaultdict(list)
    for text in sheet.texts:
        if text.role == "text":
            by_words[text.text].append(text)
    gone: set[int] = set()
    for texts in by_words.values():
        if max(text.height for text in texts) < 1.1 * min(text.height for text in texts):
            continue
        centres = shapely.points([text.center for text in texts])
        reach = [_SCALE_REACH * text.height + text.width / 2 for text in texts]
        for large, small in shapely.STRtree(centres).query(centres, predicate="dwithin", distance=reach).T:
            if _is_other_scale(texts[small], texts[large]):
                gone.add(id(texts[large]))
    if gone:
        sheet.texts = [text for text in sheet.texts if id(text) not in gone]


def admit_library_attributes(sheet: Sheet) -> None:
    """The invisible attributes of our own symbols are read, unless a visible figure stands by the symbol."""
    by_block: dict[int, list[Text]] = defaultdict(list)
    for text in sheet.hidden:
        if text.block is not None and sheet.placements[text.block].name.upper().startswith(BLOCK_PREFIX):
            by_block[text.block].append(text)
    if not by_block:
        return
    shown = {stroke.block for stroke in sheet.strokes}
    figures = [t for t in sheet.texts if t.role == "text" and states_figure(_LENGTH_OR_SIZE.sub("", t.text))]
    for block, texts in by_block.items():
        at = sheet.placements[block].at
        contested = any(
            math.dist(at, figure.pointer or figure.center) < _CAPTION_REACH * figure.height + figure.width / 2
            for figure in figures
            if figure.block in (None, block)
        )
        if block in shown and not contested:
            sheet.texts += texts
    admitted = {id(text) for text in sheet.texts if text.role == "hidden"}
    sheet.hidden = [text for text in sheet.hidden if id(text) not in admitted]
