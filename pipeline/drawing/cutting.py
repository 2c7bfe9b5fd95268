"""Cuts primitives at the edge of an area."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from pipeline.drawing.canvas import Area, Drawn, Leader, Mask
from pipeline.drawing.doubts import doubt
from pipeline.drawing.primitives import Dimension, Stroke, Text, bounds
from pipeline.model.findings import Finding, Point

_EDGE = 1e-7
"""Of an area's size: what lies on its edge is visible."""
_NEARLY_ALL = 0.85
"""The width of a text is an estimate: if this share of it is on one side of an edge, all of it is."""
_Vertex = tuple[float, float, float]


class Cut(NamedTuple):
    inside: list[Stroke]
    outside: list[Stroke]


def area_of(loops: list[list[Point]]) -> Area:
    """A loop inside another is a hole."""
    area = shapely.Polygon()
    for loop in loops:
        if len(loop) > 2 and np.isfinite(loop).all():
            area = area.symmetric_difference(shapely.make_valid(shapely.Polygon(loop)).buffer(0))
    return area


def size_of(area: Area) -> float:
    left, bottom, right, top = area.bounds
    return math.hypot(right - left, top - bottom)


def with_edge(area: Area, included: bool) -> Area:
    """Grown or shrunk by a hair, and prepared for many tests."""
    area = area.buffer(size_of(area) * (_EDGE if included else -_EDGE), join_style="mitre")
    shapely.prepare(area)
    return area


def lines_of(paths: list[list[Point]]) -> Any:
    """An array of shapely lines."""
    if not paths:
        return np.empty(0, dtype=object)
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    return shapely.linestrings(np.array([point for path in paths for point in path]), indices=owners)


def midline(text: Text) -> list[Point]:
    """Through the middle of the letters, short of the box's ends, which may be empty."""
    angle, (x, y) = math.radians(text.rotation_deg), text.center
    dx, dy = 0.45 * text.width * math.cos(angle), 0.45 * text.width * math.sin(angle)
    return [(x - dx, y - dy), (x + dx, y + dy)]


def trace(item: Drawn) -> list[Point]:
    """Two points or more, by which the item is found."""
    if isinstance(item, Stroke):
        return item.points
    if isinstance(item, Text):
        return midline(item)
    if isinstance(item, Leader):
        return item.stroke.points
    if isinstance(item, Mask):
        return [(x, y) for x, y in shapely.get_coordinates(item.area)]
    if isinstance(item, Dimension):
        return [item.text_at or item.start] * 2
    return [item.at or (math.inf, math.inf)] * 2


def _split(start: _Vertex, end: _Vertex, edge: Any) -> list[_Vertex]:
    """The points where a segment crosses an edge, in order, and its end."""
    length = math.dist(start[:2], end[:2])
    crossings = shapely.get_coordinates(shapely.LineString([start[:2], end[:2]]).intersection(edge)) if length else []
    shares = sorted(math.dist(start[:2], crossing) / length for crossing in crossings)
    (x, y, z), (dx, dy, dz) = start, (b - a for a, b in zip(start, end, strict=True))
    return [*((x + dx * share, y + dy * share, z + dz * share) for share in shares if 0 < share < 1), end]


def cut(stroke: Stroke, area: Area) -> Cut:
    """The pieces keep their direction and their heights."""
    heights = stroke.z or [0.0] * len(stroke.points)
    given = [(x, y, z) for (x, y), z in zip(stroke.points, heights, strict=True)]
    edge, vertices = area.boundary, given[:1]
    for start, end in pairwise(given):
        vertices += _split(start, end, edge)
    runs: list[tuple[bool, list[_Vertex]]] = []
    for start, end in pairwise(vertices):
        inside = bool(shapely.contains_xy(area, (start[0] + end[0]) / 2, (start[1] + end[1]) / 2))
        if runs and runs[-1][0] == inside:
            runs[-1][1].append(end)
        else:
            runs.append((inside, [start, end]))
    pieces, sliver = Cut([], []), 100 * _EDGE * size_of(area)
    kind = "arc" if stroke.kind == "circle" else stroke.kind
    for inside, run in runs:
        if sum(math.dist(a, b) for a, b in pairwise(run)) > sliver:
            points, levels = [(x, y) for x, y, _ in run], [z for _, _, z in run]
            piece = replace(stroke, points=points, kind=kind, z=levels if stroke.z else None)
            (pieces.inside if inside else pieces.outside).append(piece)
    return pieces


def cut_fill(fill: Stroke, area: Area, keep_inside: bool) -> list[Stroke]:
    whole = area_of([fill.points])
    rest = whole.intersection(area) if keep_inside else whole.difference(area)
    parts = [part for part in shapely.get_parts(rest) if part.area > 0]
    return [replace(fill, points=list(part.exterior.coords), z=None) for part in parts]


def text_shows(text: Text, area: Area, keep_inside: bool, doubts: list[Finding]) -> bool:
    """A text that is cut in two is kept if most of it shows, and doubted either way."""
    line = shapely.LineString(midline(text))
    inside = line.intersection(area).length / line.length if line.length else float(area.intersects(line))
    shown = inside if keep_inside else 1 - inside
    if 1 - _NEARLY_ALL < shown < _NEARLY_ALL and text.role == "text":
        doubts.append(doubt("text-half-hidden", text))
    return bool(shown >= 0.5)


def extent(points: list[Point]) -> float:
    left, bottom, right, top = bounds(points)
    return math.hypot(right - left, top - bottom)
