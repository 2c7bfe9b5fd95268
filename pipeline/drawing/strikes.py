"""Texts that someone has struck through with a line, or crossed out."""

import math
from collections import defaultdict
from itertools import combinations

import numpy as np
import shapely

from pipeline.drawing.cutting import lines_of
from pipeline.drawing.doubts import states_figure
from pipeline.drawing.primitives import Sheet, Stroke, Text
from pipeline.model.findings import warning

_SHORTEST, _LONGEST = 0.55, 1.5
"""The length of a stroke along its text, as a share of the text's estimated width."""
_OVERSHOOT = 2.0
"""In text heights, on top of that."""
_THROUGH = 0.35
"""In text heights from the middle of the letters. An underline is at 0.5 or more."""
_TOUCH = 0.02
"""In text heights: an end so near another line was snapped to it."""
_TALLEST_CROSS = 7.0
"""In text heights: a caption of four lines."""


def _middle(stroke: Stroke) -> tuple[float, float]:
    (ax, ay), (bx, by) = stroke.points
    return (ax + bx) / 2, (ay + by) / 2


def _local(stroke: Stroke, text: Text) -> list[tuple[float, float]]:
    """The ends along and across the text, from its centre, the left one first."""
    angle, (x, y) = math.radians(text.rotation_deg), text.center
    cos, sin = math.cos(angle), math.sin(angle)
    return sorted(((px - x) * cos + (py - y) * sin, (py - y) * cos - (px - x) * sin) for px, py in stroke.points)


def _spans(stroke: Stroke, text: Text) -> bool:
    (left, low), (right, high) = _local(stroke, text)
    covered = min(right, text.width / 2) - max(left, -text.width / 2)
    fits = right - left <= _LONGEST * text.width + _OVERSHOOT * text.height
    return covered >= _SHORTEST * text.width > 0 and fits and abs(high - low) <= _TALLEST_CROSS * text.height


def _runs_through(stroke: Stroke, text: Text) -> bool:
    (left, low), (right, high) = _local(stroke, text)
    at_centre = low - (high - low) * left / (right - left)
    return abs(at_centre) <= _THROUGH * text.height and abs(high - low) <= min(right - left, 3 * text.height)


def _is_cross(a: Stroke, b: Stroke, text: Text) -> bool:
    (_, a_left), (_, a_right) = _local(a, text)
    (_, b_left), (_, b_right) = _local(b, text)
    opposed = (a_right - a_left) * (b_right - b_left) < 0
    over_text = min(a_left, a_right) < 0 < max(a_left, a_right)
    return opposed and over_text and math.dist(_middle(a), _middle(b)) < 0.15 * math.dist(*a.points)


def mark_struck(sheet: Sheet) -> None:
    """Only a line with free ends strikes: one that goes on is a pipe or a wall under the text."""
    texts = [text for text in sheet.texts if text.role == "text" and len(text.text) > 2]
    lines = [stroke for stroke in sheet.strokes if len(stroke.points) == 2 and stroke.kind == "line"] if texts else []
    if not lines:
        return
    middles = shapely.STRtree(shapely.points(np.array([stroke.points for stroke in lines]).mean(axis=1)))
    reach = [0.25 * text.width + 0.5 * _TALLEST_CROSS * text.height for text in texts]
    centres = shapely.points([text.center for text in texts])
    near: dict[int, list[Stroke]] = defaultdict(list)
    for index, line in middles.query(centres, predicate="dwithin", distance=reach).T.tolist():
        text, stroke = texts[index], lines[line]
        own_symbol = stroke.block is not None and stroke.block == text.block and len(text.text) < 4
        if not own_symbol and _spans(stroke, text):
            near[index].append(stroke)
    struck = [(texts[index], strokes) for index, found in near.items() for strokes in _striking(found, texts[index])]
    if not struck:
        return
    others = [stroke for stroke in sheet.strokes if stroke.kind != "decor"]
    tree = shapely.STRtree(lines_of([stroke.points for stroke in others]))
    for text, strokes in struck:
        ends = shapely.points([point for stroke in strokes for point in stroke.points])
        met = tree.query(ends, predicate="dwithin", distance=_TOUCH * text.height)[1]
        if all(any(others[index] is stroke for stroke in strokes) for index in met):
            text.struck = True
            if len(strokes) == 2:
                _mark_under_cross(strokes, texts, centres)
    sheet.doubts += [
        warning("text-struck", text.source, text=text.text)
        for text in texts
        if text.struck and states_figure(text.text)
    ]


def _striking(strokes: list[Stroke], text: Text) -> list[tuple[Stroke, ...]]:
    singles = [(stroke,) for stroke in strokes if _runs_through(stroke, text)]
    return [*singles, *(pair for pair in combinations(strokes, 2) if _is_cross(*pair, text))]


def _mark_under_cross(cross: tuple[Stroke, ...], texts: list[Text], centres: object) -> None:
    """The shorter lines of a crossed caption."""
    hull = shapely.MultiPoint([point for stroke in cross for point in stroke.points]).convex_hull
    for index in np.flatnonzero(shapely.contains(hull, centres)):
        texts[index].struck = True
