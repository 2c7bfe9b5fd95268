"""A pipe that is drawn by its two walls, reduced to its axis."""

import math
from dataclasses import replace

from pipeline.topology.geometry import as_points, between, cross, locate, near, nearest_on, pairs, step, unit
from pipeline.topology.view.scene.segments import Segment, lines_of

_NARROWEST_H, _WIDEST_H = 0.1, 3.0
_PAIRED_SHARE = 0.85
"""Of all the length. With less, they are single pipes of which some run side by side."""


def _axis(one: Segment, other: Segment, width: float) -> Segment | None:
    """Between two parallel walls, for as far as both run."""
    direction = unit(one.a, one.b)
    if abs(cross(direction, unit(other.a, other.b))) > 0.01:
        return None
    low, high = sorted(locate(end, one.a, one.b)[0] for end in (other.a, other.b))
    low, high = max(low, 0.0), min(high, one.length)
    if high - low <= 1.05 * width:  # the two ends of a short pipe face each other too
        return None
    ends = [step(one.a, direction, along) for along in (low, high)]
    a, b = (between(end, nearest_on(end, other.a, other.b)) for end in ends)
    return replace(one, a=a, b=b, breaks=())


def _extended(axes: list[Segment], widths: list[float]) -> list[Segment]:
    """At a corner or a tee the walls stop half the other pipe's width short of where the axes meet."""
    ends = [end for axis in axes for end in (axis.a, axis.b)]
    for index, found in near(as_points(ends), lines_of(axes), 1.1 * max(widths)).items():
        others = [other for _, other in found if other != index // 2]
        if others:
            own = axes[index // 2]
            outward = unit(own.a, own.b) if index % 2 else unit(own.b, own.a)
            across = max(others, key=lambda i: abs(cross(outward, unit(axes[i].a, axes[i].b))))
            ends[index] = step(ends[index], outward, widths[across] / 2)
    return [replace(axis, a=ends[2 * index], b=ends[2 * index + 1]) for index, axis in enumerate(axes)]


def centre_lines(segments: list[Segment], h: float) -> list[Segment]:
    """Empty unless nearly all of the line work is walls in pairs."""
    lines = lines_of(segments)
    found = []
    for first, second, width in pairs(lines, lines, _WIDEST_H * h):
        if first < second and width >= _NARROWEST_H * h and (axis := _axis(segments[first], segments[second], width)):
            found.append((axis, width))
    paired = 2 * sum(axis.length for axis, _ in found)
    if not found or not _PAIRED_SHARE <= paired / math.fsum(segment.length for segment in segments) <= 1.001:
        return []
    return _extended([axis for axis, _ in found], [width for _, width in found])
