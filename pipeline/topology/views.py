"""Tells an isometric from a plan by the directions of the pipe, and gives each edge its direction in space."""

import math
from collections import Counter

from pipeline.model.findings import Point
from pipeline.model.network import Vector
from pipeline.topology.geometry import apart_deg, axis_deg, unit
from pipeline.topology.graph import Edge, Graph
from pipeline.topology.notes import DraftingNotes

_TOLERANCE_DEG = 6.0
_R = math.sqrt(0.5)
# Direction on the sheet, direction in space, and the length on the sheet of one unit in space.
_ISOMETRIC: tuple[tuple[float, Vector, float], ...] = (
    (30, (1, 0, 0), 1.0),
    (90, (0, 0, 1), 1.0),
    (150, (0, 1, 0), 1.0),
    (0, (_R, -_R, 0), math.sqrt(1.5)),
    (60, (_R, 0, _R), math.sqrt(1.5)),
    (120, (0, _R, _R), math.sqrt(1.5)),
)


def _share(axes: Counter[int], *directions: float) -> float:
    on_them = sum(count for axis, count in axes.items() if min(apart_deg(axis, d) for d in directions) <= 4)
    return on_them / max(1, axes.total())


def _square_share(axes: Counter[int]) -> float:
    return max((_share(axes, axis, axis + 90) for axis in axes), default=0.0)


def looks_isometric(axes_deg: list[float]) -> bool:
    axes = Counter(map(round, axes_deg))
    return _share(axes, 30, 150) > 0 and _share(axes, 30, 90, 150) >= max(0.5, _square_share(axes))


def find_view(graph: Graph, edges: list[Edge], drafting: DraftingNotes, has_risers: bool) -> str:
    """isometric, oblique (an elevation or a cavalier view: up on the sheet is up), plan, 3d, or empty if in doubt."""
    if graph.z:
        return "3d"
    angles = [axis_deg(*graph.ends(edge)) for edge in edges if not graph.is_curved(edge)] or [0.0]
    stated = {view for _, view in drafting.views} - {"upright"}
    axes = Counter(map(round, angles))
    only_plan, only_isometric = (view in stated and len(stated) == 1 for view in ("plan", "isometric"))
    if looks_isometric(angles) and not (
        only_plan and (_share(axes, 0) or not (_share(axes, 30) and _share(axes, 150)))
    ):
        return "isometric"
    if only_isometric and _share(axes, 30, 150) and _share(axes, *(axis for axis, _, _ in _ISOMETRIC)) == 1:
        return "isometric"
    if has_risers or (only_plan and any(ratio for _, ratio in drafting.scales)):
        return "plan"
    if max(_share(axes, axis, axis + 60, axis + 120) for axis in axes) > max(0.9, _square_share(axes)):
        return ""  # an isometric that is turned: nothing says which axis is the vertical
    if "plan" in stated:
        return "plan"
    if "elevation" in stated or ("isometric" in stated and _share(axes, 0, 90) < 1):
        return "oblique"
    if _share(axes, 30, 150) and _square_share(axes) < 0.7:
        return ""
    if _share(axes, 90) == 1:
        return "isometric" if "isometric" in stated else ""
    upright = any(view == "upright" for _, view in drafting.views) and not any(n for _, n in drafting.scales)
    return "unsure-plan" if "isometric" in stated or upright else "plan"


def direction_in_space(view: str, start: Point, end: Point, h: float) -> tuple[Vector, float] | None:
    """With the length on the sheet of one unit in space. None for a slope that the view does not explain."""
    x, y = unit(start, end)
    if view not in ("isometric", "oblique"):
        return (x, y, 0.0), 1.0
    angle = math.degrees(math.atan2(y, x))
    tolerance = min(14.0, max(_TOLERANCE_DEG, math.degrees(0.35 * h / math.dist(start, end))))
    if view == "oblique":
        if apart_deg(angle, 90) <= tolerance:
            return (0.0, 0.0, math.copysign(1, y)), 1.0
        return ((math.copysign(1, x), 0.0, 0.0) if apart_deg(angle, 0) <= tolerance else (0, math.copysign(1, y), 0)), 1
    for axis, (dx, dy, dz), stretch in _ISOMETRIC:
        if apart_deg(angle, axis) <= tolerance:
            sign = 1 if apart_deg(angle, axis, 360) < 90 else -1
            return (sign * dx, sign * dy, sign * dz), stretch
    return None
