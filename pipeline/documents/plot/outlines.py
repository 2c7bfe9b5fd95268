"""Entities that are lines, as points."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.math import Matrix44, Vec3
from ezdxf.render import MeshBuilder, TraceBuilder

from pipeline.documents.marks import Affine, Loop

KINDS = frozenset({"LWPOLYLINE", "POLYLINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE", "HELIX", "3DFACE", "MESH"})
_CHORDS = (12, 240)
"""The fewest and the most in a full circle."""
_FINEST_SHARE = 1e-4
"""No curve is followed more closely than this share of its size."""
_MITRE_LIMIT = 4.0


def plane(entity: Any, elevation: float, matrix: Matrix44 | None) -> Affine:
    """From the coordinates of a flat entity to those of the plot."""
    if "extrusion" not in vars(entity.dxf) and matrix is None:
        return Affine()
    ocs = entity.ocs()
    own = Matrix44.ucs(ocs.ux, ocs.uy, ocs.uz, ocs.uz * elevation)
    return Affine.from_above(own if matrix is None else own @ matrix)


def flattened(path: paths.Path, error: float) -> list[Vec3]:
    corners = path.control_vertices()
    if not path.has_curves:
        return corners
    size = max(corner.distance(corners[0]) for corner in corners)
    if not 0 < size < math.inf:
        return []
    return list(path.flattening(min(max(error, size * _FINEST_SHARE), size / 50), segments=2))


def _arc(entity: Any, start_deg: float, sweep_deg: float, error: float) -> list[Vec3]:
    (x, y, z), radius = entity.dxf.center.xyz, abs(entity.dxf.radius)
    in_circle = min(max(math.pi * math.sqrt(radius / (2 * error)), _CHORDS[0]), _CHORDS[1])
    chords = max(2, math.ceil(in_circle * sweep_deg / 360))
    start, step = math.radians(start_deg), math.radians(sweep_deg) / chords
    angles = [start + step * number for number in range(chords + 1)]
    points = [Vec3(x + radius * math.cos(angle), y + radius * math.sin(angle), z) for angle in angles]
    return list(entity.ocs().points_to_wcs(points)) if "extrusion" in vars(entity.dxf) else points


def outlines(entity: Any, error: float) -> Iterator[Sequence[Vec3]]:
    """In the coordinates of the space that holds the entity, no further than `error` from its curves."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "CIRCLE":
        yield _arc(entity, 0, 360, error)
    elif kind == "ARC":
        yield _arc(entity, dxf.start_angle, (dxf.end_angle - dxf.start_angle) % 360 or 360, error)
    elif kind == "LWPOLYLINE" and not entity.has_arc:
        points = list(entity.vertices_in_wcs())
        yield points + points[:1] if entity.closed else points
    elif kind == "3DFACE":
        corners = entity.wcs_vertices(close=True)
        yield from (corners[n : n + 2] for n in range(len(corners) - 1) if not entity.is_invisible_edge(n))
    elif kind == "MESH" or (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
        mesh = MeshBuilder.from_mesh(entity) if kind == "MESH" else MeshBuilder.from_polyface(entity)
        yield from ([*face, face[0]] for face in mesh.faces_as_vertices())
    elif kind == "POLYLINE" and dxf.flags & entity.SPLINE_FIT_VERTICES_ADDED:
        points = [v.dxf.location for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
        points = list(entity.ocs().points_to_wcs(points)) if entity.is_2d_polyline else points
        yield points + points[:1] if entity.is_closed else points
    else:
        yield flattened(paths.make_path(entity), error)


def constant_width(polyline: Any) -> float | None:
    """None where the width changes along the polyline."""
    dxf = polyline.dxf
    if polyline.dxftype() == "LWPOLYLINE":
        pairs = [(start, end) for _, _, start, end, _ in polyline]
        default, closed = (dxf.const_width, dxf.const_width), polyline.closed
    else:
        pairs = [(vertex.dxf.start_width, vertex.dxf.end_width) for vertex in polyline.vertices]
        default, closed = (dxf.default_start_width, dxf.default_end_width), polyline.is_closed
    widths = {width for pair in (pairs if closed else pairs[:-1]) for width in (pair if any(pair) else default)}
    return abs(float(widths.pop())) if len(widths) == 1 else None


def tapered(polyline: Any) -> list[Loop]:
    """The faces of a polyline of changing width, in its own plane."""
    faces = TraceBuilder.from_polyline(polyline, segments=32).polygons()
    return [[(corner.x, corner.y) for corner in face] for face in faces if len(face) > 2]


def band(lines: list[Loop], width: float) -> list[Loop]:
    """The outlines of lines drawn with a flat pen. They may overlap: uniting them would cost far more."""
    owners = np.repeat(np.arange(len(lines)), list(map(len, lines)))
    centerlines = shapely.linestrings([point for line in lines for point in line], indices=owners)
    areas = shapely.buffer(centerlines, width / 2, cap_style="flat", join_style="mitre", mitre_limit=_MITRE_LIMIT)
    return [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(shapely.get_parts(areas))]
