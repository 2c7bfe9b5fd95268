"""The outline of each kind of entity, as points in the coordinates of the space that holds it."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal

from ezdxf import path as paths
from ezdxf.math import Vec3, bulge_to_arc

Outline = tuple[Literal["line", "arc", "circle", "fill", "decor"], Sequence[Vec3]]
_CIRCLE_STEP = math.pi / 12
_ARC_STEP = math.pi / 36
"""Chords of 5° are 0.032 % shorter than their arc."""
_STRAIGHT = 1e-7
"""A span that is longer than its chord by less than this share is a line."""
_CORNER = math.radians(15)
_MOST_HALVINGS = 8


def _arc(center: Vec3, radius: float, start: float, sweep: float) -> list[Vec3]:
    steps = max(4, math.ceil(abs(sweep) / (_CIRCLE_STEP if sweep == math.tau else _ARC_STEP)))
    x, y, z = center.xyz
    angles = (start + sweep * step / steps for step in range(steps + 1))
    return [Vec3(x + radius * math.cos(angle), y + radius * math.sin(angle), z) for angle in angles]


def _in_world(entity: Any, points: list[Vec3]) -> list[Vec3]:
    return list(entity.ocs().points_to_wcs(points)) if entity.dxf.hasattr("extrusion") else points


def _bulged(entity: Any, vertices: list[tuple[Vec3, float]], closed: bool) -> Iterator[Outline]:
    if closed and vertices:
        vertices.append(vertices[0])
    if closed and len(vertices) == 3 and all(abs(abs(bulge) - 1) < 1e-3 for _, bulge in vertices):
        first, second = vertices[0][0], vertices[1][0]
        yield "circle", _in_world(entity, _arc(first.lerp(second), first.distance(second) / 2, 0, math.tau))
        return
    straight = [point for point, _ in vertices[:1]]
    for (start, bulge), (end, _) in zip(vertices, vertices[1:], strict=False):
        if abs(bulge) < 1e-6 or start.isclose(end):
            straight.append(end)
            continue
        if len(straight) > 1:
            yield "line", _in_world(entity, straight)
        center, first_angle, last_angle, radius = bulge_to_arc(start, end, bulge)
        sweep = (last_angle - first_angle) % math.tau
        points = _arc(Vec3(center.x, center.y, start.z), radius, first_angle, sweep)
        yield "arc", _in_world(entity, points if bulge > 0 else points[::-1])
        straight = [end]
    if len(straight) > 1:
        yield "line", _in_world(entity, straight)


def _flattened(path: paths.Path) -> list[Vec3]:
    corners = path.control_vertices()
    size = max((corner.distance(corners[0]) for corner in corners), default=0.0)
    return list(path.flattening(size / 300, segments=4)) if size > 0 else []


def _turn(a: Vec3, b: Vec3, c: Vec3) -> float:
    first, second = b - a, c - b
    return math.atan2(first.cross(second).magnitude, first.dot(second))


def _sampled(point_at: Callable[[float], Vec3], start: float, end: float) -> list[Vec3]:
    """Halves each step of a smooth curve until it turns by no more than an arc's."""
    steps = [start + (end - start) * quarter / 4 for quarter in range(4)] + [end]
    points = [point_at(start)]

    def reach(low: float, high: float, target: Vec3, halvings: int) -> None:
        middle = point_at((low + high) / 2)
        if halvings and _turn(points[-1], middle, target) > _ARC_STEP * 0.8:
            reach(low, (low + high) / 2, middle, halvings - 1)
            reach((low + high) / 2, high, target, halvings - 1)
        else:
            points.extend((middle, target))

    for low, high in pairwise(steps):
        reach(low, high, point_at(high), _MOST_HALVINGS)
    return points


def _is_straight(points: list[Vec3]) -> bool:
    return sum(a.distance(b) for a, b in pairwise(points)) <= (1 + _STRAIGHT) * points[0].distance(points[-1])


def _is_closed(points: list[Vec3]) -> bool:
    return points[0].distance(points[-1]) <= 1e-6 * points[0].distance(points[len(points) // 2])


def _ellipse(entity: Any) -> Iterator[Outline]:
    dxf, minor = entity.dxf, entity.minor_axis
    center, major = dxf.center, dxf.major_axis
    sweep = (dxf.end_param - dxf.start_param) % math.tau
    end = dxf.start_param + (sweep if sweep > 1e-9 else math.tau)
    points = _sampled(lambda angle: center + major * math.cos(angle) + minor * math.sin(angle), dxf.start_param, end)
    if _is_straight(points):
        yield "line", (points[0], points[-1])
    else:
        yield ("circle" if _is_closed(points) else "arc"), points


def _spline(entity: Any) -> Iterator[Outline]:
    """Span by span, for a corner can only be at a knot."""
    curve = entity.construction_tool()
    knots = sorted(set(curve.knots()[curve.degree : curve.count + 1]))
    runs: list[tuple[Literal["line", "arc"], list[Vec3]]] = []
    for start, end in pairwise(knots):
        points = _sampled(curve.point, start, end)
        if points[0].isclose(points[-1]) and points[0].isclose(points[len(points) // 2]):
            continue
        kind, last = runs[-1] if runs else ("", [])
        if not _is_straight(points):
            if kind == "arc" and _turn(last[-2], last[-1], points[1]) < _CORNER:
                last += points[1:]
            else:
                runs.append(("arc", points))
        elif kind != "line":
            runs.append(("line", [points[0], points[-1]]))
        elif _is_straight([*last[-2:], points[-1]]):
            last[-1] = points[-1]
        else:
            last.append(points[-1])
    if len(runs) == 1 and runs[0][0] == "arc" and _is_closed(runs[0][1]):
        yield "circle", runs[0][1]
    else:
        yield from runs


def _multiline(entity: Any) -> Iterator[Outline]:
    """One line midway between the outer elements, whose offsets hold the justification and the scale."""
    if not all(vertex.line_params and all(vertex.line_params) for vertex in entity.vertices):
        entity = entity.copy()
        entity.update_geometry()
    middle = []
    for vertex in entity.vertices:
        offsets = [element[0] for element in vertex.line_params]
        middle.append(vertex.location + vertex.miter_direction * ((min(offsets) + max(offsets)) / 2))
    yield "line", middle + middle[:1] if entity.is_closed else middle
    for part in entity.virtual_entities():
        for _, points in outlines(part):
            yield "decor", points


def fill_loops(entity: Any) -> list[list[Vec3]]:
    if entity.dxftype() in ("SOLID", "TRACE"):
        return [list(entity.wcs_vertices(close=True))]
    return [_flattened(loop) for loop in paths.from_hatch(entity)]


def outlines(entity: Any) -> Iterator[Outline]:
    """Nothing for an entity that has no line work."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield "line", (dxf.start, dxf.end)
    elif kind == "LWPOLYLINE":
        z = dxf.elevation
        yield from _bulged(entity, [(Vec3(x, y, z), bulge) for x, y, _, _, bulge in entity], entity.closed)
    elif kind == "POLYLINE" and entity.is_2d_polyline:
        z = Vec3(dxf.elevation).z
        vertices = [(v.dxf.location.replace(z=z), v.dxf.bulge) for v in entity.vertices if not v.dxf.flags & 16]
        yield from _bulged(entity, vertices, entity.is_closed)
    elif kind == "POLYLINE" and entity.is_3d_polyline:
        points = list(entity.points())
        yield "line", points + points[:1] if entity.is_closed else points
    elif kind == "CIRCLE":
        yield "circle", _in_world(entity, _arc(dxf.center, dxf.radius, 0, math.tau))
    elif kind == "ARC":
        sweep = math.radians((dxf.end_angle - dxf.start_angle) % 360 or 360)
        yield "arc", _in_world(entity, _arc(dxf.center, dxf.radius, math.radians(dxf.start_angle), sweep))
    elif kind == "ELLIPSE":
        yield from _ellipse(entity)
    elif kind in ("SPLINE", "HELIX"):
        yield from _spline(entity)
    elif kind == "MLINE":
        yield from _multiline(entity)
    elif kind in ("SOLID", "TRACE"):
        yield "fill", list(entity.wcs_vertices(close=True))
    elif kind in ("HATCH", "MPOLYGON"):
        loops = fill_loops(entity)
        for loop in loops:
            yield ("fill" if dxf.solid_fill and len(loops) <= 2 else "decor"), loop
    elif kind == "3DFACE":
        yield "decor", list(entity.wcs_vertices(close=True))


def has_width(entity: Any) -> bool:
    kind = entity.dxftype()
    return kind in ("LWPOLYLINE", "POLYLINE") and bool(entity.has_width)
