"""Dashes, and the words between them."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any

from pipeline.documents.marks import Affine, Lettering, Loop
from pipeline.documents.plot.bounds import FINEST_H, WORD_IN_STROKES, Allowance
from pipeline.documents.sketch import Pen
from pipeline.drawing.text import decode
from pipeline.model.findings import Point

_ABSOLUTE_ROTATION, _IS_TEXT = 1, 2


@dataclass
class _Element:
    length: float
    """Negative for a gap, and zero for a dot. Its word stands at its end."""
    flags: int = 0
    word: str = ""
    height: float = 1.0
    rotation: float = 0.0
    x: float = 0.0
    y: float = 0.0


@dataclass
class Dashed:
    dashes: list[Loop] = field(default_factory=list)
    words: list[Lettering] = field(default_factory=list)


class _Track:
    """A polyline, by the distance along it."""

    def __init__(self, points: Loop) -> None:
        self.points = points[:1] + [end for start, end in pairwise(points) if start != end]
        self.distances = [0.0, *accumulate(math.dist(*ends) for ends in pairwise(self.points))]
        self.length = self.distances[-1]

    def _leg(self, distance: float) -> int:
        return max(1, min(bisect_right(self.distances, distance), len(self.points) - 1))

    def at(self, distance: float) -> Point:
        leg = self._leg(distance)
        (ax, ay), (bx, by) = self.points[leg - 1 : leg + 1]
        share = (distance - self.distances[leg - 1]) / (self.distances[leg] - self.distances[leg - 1] or 1.0)
        return ax + (bx - ax) * share, ay + (by - ay) * share

    def heading(self, distance: float) -> float:
        leg = self._leg(distance)
        (ax, ay), (bx, by) = self.points[leg - 1 : leg + 1]
        return math.atan2(by - ay, bx - ax)

    def between(self, start: float, end: float) -> Loop:
        return [self.at(start), *self.points[self._leg(start) : self._leg(end)], self.at(end)]


def _elements(entry: Any) -> Iterator[_Element]:
    fields = {74: "flags", 9: "word", 46: "height", 50: "rotation", 44: "x", 45: "y"}
    tags = list(entry.pattern_tags.tags)
    starts = [number for number, tag in enumerate(tags) if tag.code == 49]
    for start, end in pairwise([*starts, len(tags)]):
        stored = dict(tags[start:end])
        element = _Element(stored[49], **{name: stored[code] for code, name in fields.items() if code in stored})
        style = entry.doc.entitydb.get(stored.get(340, "0"))
        element.height *= (vars(style.dxf).get("height") if style is not None else None) or 1.0
        element.word = decode(element.word) if element.flags & _IS_TEXT else ""  # shapes are in font files
        yield element


class Linetype:
    def __init__(self, entry: Any) -> None:
        self.elements = list(_elements(entry))
        self.period = sum(abs(element.length) for element in self.elements)
        self.is_broken = any(element.length < 0 or element.word for element in self.elements)
        self.cost = sum((element.length >= 0) + WORD_IN_STROKES * bool(element.word) for element in self.elements)

    def _along(self, points: Loop, scale: float, finest: float, pen: Pen, allowance: Allowance) -> Dashed:
        """As CAD aligns it: whole repeats in the middle, and the first dash drawn out to both ends.

        A line that is too short for one repeat is continuous.
        """
        track, period = _Track(points), self.period * scale
        repeats = track.length // period if period > finest else 0
        if not repeats >= 1 or not allowance.grants(repeats * self.cost):
            return Dashed([points])
        found, lead = Dashed(), max(0.0, self.elements[0].length) * scale
        position = (track.length - repeats * period - lead) / 2
        pen_down: float | None = 0.0
        for element in self.elements * int(repeats):
            if element.length < 0 and pen_down is not None:
                found.dashes.append(track.between(pen_down, max(pen_down, position)))
                pen_down = None
            elif element.length >= 0 and pen_down is None:
                pen_down = position
            position += abs(element.length) * scale
            if element.word:
                found.words.append(_word(element, track, position, scale, pen))
        found.dashes.append(track.between(position if pen_down is None else pen_down, track.length))
        return found

    def dash(self, runs: list[Loop], scale: float, unit: float, pen: Pen, allowance: Allowance) -> Dashed:
        """Each run goes on from the one before, and begins the pattern anew.

        One unit of their coordinates is `unit` long on the plot.
        """
        found = Dashed()
        for run in runs:
            part = self._along(run, scale / unit, FINEST_H * allowance.h / unit, pen, allowance)
            if found.dashes:  # round the corner in one dash
                found.dashes[-1] = found.dashes[-1] + part.dashes.pop(0)[1:]
            found.dashes += part.dashes
            found.words += part.words
        return found


def _word(element: _Element, track: _Track, position: float, scale: float, pen: Pen) -> Lettering:
    heading = track.heading(position)
    cos, sin = scale * math.cos(heading), scale * math.sin(heading)
    x, y = track.at(position)
    angle = element.rotation + (0.0 if element.flags & _ABSOLUTE_ROTATION else heading)
    dx, dy = element.height * scale * math.cos(angle), element.height * scale * math.sin(angle)
    at = x + element.x * cos - element.y * sin, y + element.x * sin + element.y * cos
    return Lettering(element.word, Affine(dx, dy, -dy, dx, *at), pen)
