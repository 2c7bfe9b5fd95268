"""Plane geometry on tuples, and proximity questions in bulk."""

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from pipeline.model.findings import Point

Shapes = Any
"""An array of shapely geometries."""


def minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1]


def dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1]


def cross(a: Point, b: Point) -> float:
    return a[0] * b[1] - a[1] * b[0]


def unit(start: Point, end: Point) -> Point:
    length = math.dist(start, end) or 1.0
    return (end[0] - start[0]) / length, (end[1] - start[1]) / length


def step(start: Point, direction: Point, distance: float) -> Point:
    return start[0] + direction[0] * distance, start[1] + direction[1] * distance


def between(start: Point, end: Point, fraction: float = 0.5) -> Point:
    return step(start, minus(end, start), fraction)


def heading(angle_deg: float) -> Point:
    return math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))


def axis_deg(start: Point, end: Point) -> float:
    """The direction of a line, from 0° to 180°."""
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0])) % 180


def apart_deg(a: float, b: float, period: float = 180.0) -> float:
    return abs((a - b + period / 2) % period - period / 2)


def locate(point: Point, start: Point, end: Point) -> tuple[float, float]:
    """The distance along the line from `start`, and the distance off it."""
    direction, offset = unit(start, end), minus(point, start)
    return dot(offset, direction), abs(cross(direction, offset))


def nearest_on(point: Point, start: Point, end: Point) -> Point:
    return step(start, unit(start, end), min(max(locate(point, start, end)[0], 0.0), math.dist(start, end)))


def meet(a: Point, along_a: Point, b: Point, along_b: Point, min_sine: float = 0.1) -> Point | None:
    """Where two lines cross; None if they are close to parallel."""
    sine = cross(along_a, along_b)
    return step(a, along_a, cross(minus(b, a), along_b) / sine) if abs(sine) >= min_sine else None


def as_points(points: Sequence[Point]) -> Shapes:
    return shapely.points(np.array(points, dtype=float).reshape(-1, 2))


def as_lines(lines: Sequence[tuple[Point, Point]]) -> Shapes:
    return shapely.linestrings(np.array(lines, dtype=float).reshape(-1, 2, 2))


def as_quads(quads: Sequence[Sequence[Point]]) -> Shapes:
    return shapely.polygons(np.array(quads, dtype=float).reshape(-1, 4, 2))


def pairs(these: Shapes, those: Shapes, reach: float) -> list[tuple[int, int, float]]:
    """Every (index in these, index in those, distance) within reach."""
    if not len(these) or not len(those):
        return []
    first, second = shapely.STRtree(those).query(these, predicate="dwithin", distance=reach)
    distances = shapely.distance(these[first], those[second])
    return list(zip(first.tolist(), second.tolist(), distances.tolist(), strict=True))


class Neighbour(NamedTuple):
    distance: float
    other: int
    """Its index."""


def near(these: Shapes, those: Shapes, reach: float) -> dict[int, list[Neighbour]]:
    """For each of these, those within reach, nearest first."""
    found: dict[int, list[Neighbour]] = {}
    for this, that, distance in pairs(these, those, reach):
        found.setdefault(this, []).append(Neighbour(distance, that))
    for neighbours in found.values():
        neighbours.sort()
    return found


def nearest(these: Shapes, those: Shapes, reach: float) -> dict[int, Neighbour]:
    """For each of these, the nearest of those, if one is within reach."""
    return {this: neighbours[0] for this, neighbours in near(these, those, reach).items()}


class Rect(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Iterable[Point]) -> "Rect":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def size(self) -> float:
        return math.hypot(self.width, self.height)

    @property
    def center(self) -> Point:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def corners(self) -> tuple[Point, Point]:
        return (self.left, self.bottom), (self.right, self.top)

    def grown(self, margin: float) -> "Rect":
        return Rect(self.left - margin, self.bottom - margin, self.right + margin, self.top + margin)

    def holds(self, *points: Point) -> bool:
        return all(self.left <= x <= self.right and self.bottom <= y <= self.top for x, y in points)

    def gap(self, other: "Rect") -> float:
        across = max(0.0, other.left - self.right, self.left - other.right)
        return math.hypot(across, max(0.0, other.bottom - self.top, self.bottom - other.top))


class Groups:
    """Disjoint sets over any keys."""

    def __init__(self, links: Iterable[tuple[Any, Any]] = ()) -> None:
        self.parent: dict[Any, Any] = {}
        for a, b in links:
            self.join(a, b)

    def find(self, key: Hashable) -> Any:
        parent = self.parent
        root = key
        while root in parent:
            root = parent[root]
        while key in parent:
            parent[key], key = root, parent[key]
        return root

    def join(self, a: Hashable, b: Hashable) -> bool:
        """False if they were together already."""
        a, b = self.find(a), self.find(b)
        if a != b:
            self.parent[b] = a
        return a != b

    def collect(self, keys: Iterable[Any]) -> list[list[Any]]:
        found: dict[Any, list[Any]] = {}
        for key in keys:
            found.setdefault(self.find(key), []).append(key)
        return list(found.values())


def weld(points: Sequence[Point], tolerance: float) -> list[int]:
    """For each point, the index of the point that stands for all within the tolerance of it."""
    first_seen: dict[Point, int] = {}
    same = [first_seen.setdefault(point, index) for index, point in enumerate(points)]
    if not same:
        return same
    indexes, shapes = np.array(list(first_seen.values())), as_points(list(first_seen))
    a, b = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=tolerance)
    groups = Groups(zip(indexes[a[a < b]].tolist(), indexes[b[a < b]].tolist(), strict=True))
    return [groups.find(index) for index in same] if groups.parent else same
