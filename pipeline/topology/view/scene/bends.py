"""Arcs and splines in the pipe. A *bend* rounds one corner; a *curve* is any longer arc, and is followed as it runs."""

import math
from dataclasses import dataclass
from itertools import pairwise

import shapely

from pipeline.drawing.primitives import Stroke
from pipeline.model.findings import Point
from pipeline.model.network import MIN_TURN_DEG
from pipeline.topology import reach
from pipeline.topology.geometry import as_points, dot, locate, meet, near, unit
from pipeline.topology.view.scene.segments import Segment

_WIDEST_BEND_H = 6.0
"""A radius. The chords of a wider arc are long enough to be edges of their own."""
_HOP_H = 4.0
_CHORD_H = 0.9
_WIDEST_ELBOW_M = 0.5
"""The radius of a long-radius elbow of DN 300 is 0.457 m. What is wider is bent pipe."""


@dataclass(frozen=True)
class Bend:
    corner: Point
    radius: float
    shortcut: float
    """How much shorter the arc is than the way through its corner."""

    def saved_m(self, unit_m: float) -> float:
        """An elbow is measured to its corner, and bent pipe as it runs."""
        return self.shortcut * unit_m if self.radius * unit_m > _WIDEST_ELBOW_M else 0.0


def _length(points: list[Point]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(points))


def _turning_rad(points: list[Point]) -> float:
    directions = [unit(a, b) for a, b in pairwise(points) if a != b]
    return sum(math.acos(max(-1.0, min(1.0, dot(a, b)))) for a, b in pairwise(directions))


def _chords(points: list[Point], h: float) -> list[Point]:
    """Equal steps along a curve, each turning too little to count as an elbow."""
    line = shapely.LineString(points)
    count = min(math.ceil(4 * math.degrees(_turning_rad(points)) / MIN_TURN_DEG), int(line.length / (_CHORD_H * h)))
    inner = [line.interpolate(step / count, normalized=True) for step in range(1, max(1, count))]
    return [points[0], *((point.x, point.y) for point in inner), points[-1]]


def _rounded_corner(arc: Stroke, joined: tuple[Segment | None, Segment | None]) -> Bend | None:
    first, last = arc.points[0], arc.points[-1]
    before = unit(joined[0].a, joined[0].b) if joined[0] else unit(first, arc.points[1])
    after = unit(joined[1].a, joined[1].b) if joined[1] else unit(last, arc.points[-2])
    corner = meet(first, before, last, after, min_sine=0.2)
    if corner is None or not 0 < locate(corner, first, last)[0] < math.dist(first, last):
        return None
    length, turn = _length(arc.points), _turning_rad([first, corner, last])
    shortcut = _length([first, corner, last]) - length
    return Bend(corner, length / turn, shortcut) if turn and -0.1 * length <= shortcut < 1.5 * length else None


def follow_arcs(arcs: list[Stroke], segments: list[Segment], h: float) -> tuple[list[Segment], list[Bend]]:
    """A bend becomes its corner, a hop over another line its chord, and a curve a chain of chords."""
    tips = [point for arc in arcs for point in (arc.points[0], arc.points[-1])]
    ends = [point for segment in segments for point in (segment.a, segment.b)] if arcs else []
    touching = near(as_points(tips), as_points(ends), reach.TOUCH * h)

    def joined_at(tip: int, arc: Stroke) -> Segment | None:
        found = (segments[end // 2] for _, end in touching.get(tip, ()))
        return min(found, key=lambda segment: segment.style != arc.style, default=None)

    straight, bends = [], []
    for index, arc in enumerate(arcs):
        joined = joined_at(2 * index, arc), joined_at(2 * index + 1, arc)
        path, curved = [arc.points[0], arc.points[-1]], False
        bend = _rounded_corner(arc, joined) if any(joined) else None
        if bend and bend.radius <= _WIDEST_BEND_H * h:
            path.insert(1, bend.corner)
            bends.append(bend)
        elif _length(arc.points) > (math.pi / 2 * _HOP_H if any(joined) else 2 * _WIDEST_BEND_H) * h:
            path, curved = _chords(arc.points, h), True
        elif not any(joined):
            continue
        z = (arc.z or [0.0])[0]
        straight += [Segment(a, b, arc.style, arc.handle, z=(z, z), curved=curved) for a, b in pairwise(path)]
    return straight, bends
