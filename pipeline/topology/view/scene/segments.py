"""Line work as straight segments, the same however it was cut into entities."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.drawing.primitives import Stroke, Style
from pipeline.model.findings import Point
from pipeline.topology import reach
from pipeline.topology.geometry import Shapes, as_lines, dot, unit, weld


@dataclass(eq=False, slots=True)
class Segment:
    a: Point
    b: Point
    style: Style
    handle: str
    filled: bool = False
    z: tuple[float, float] = (0.0, 0.0)
    breaks: tuple[Point, ...] = ()
    """Where the pieces that it was merged from met."""
    curved: bool = False
    """One chord of a curve."""

    @property
    def length(self) -> float:
        return math.dist(self.a, self.b)


def lines_of(segments: Sequence[Segment]) -> Shapes:
    return as_lines([(segment.a, segment.b) for segment in segments])


def cut(strokes: list[Stroke]) -> list[Segment]:
    segments = []
    for stroke in strokes:
        if stroke.kind in ("line", "fill"):
            points, z, filled = stroke.points, stroke.z or [0.0] * len(stroke.points), stroke.kind == "fill"
            for i in range(len(points) - 1):
                if points[i] != points[i + 1] or z[i] != z[i + 1]:
                    segments.append(
                        Segment(points[i], points[i + 1], stroke.style, stroke.handle, filled, (z[i], z[i + 1]))
                    )
    return segments


def merge_straight(segments: list[Segment], h: float) -> list[Segment]:
    """Join level pieces of one style that continue each other exactly, where nothing else ends."""
    ends = weld([point for segment in segments for point in (segment.a, segment.b)], reach.IDENTICAL * h)
    meeting: dict[int, list[int]] = {}
    for index, vertex in enumerate(ends):
        meeting.setdefault(vertex, []).append(index)
    onward: dict[int, int] = {}
    for first, second in (found for found in meeting.values() if len(found) == 2):
        one, other = segments[first // 2], segments[second // 2]
        if (
            one is not other
            and one.style == other.style
            and one.filled == other.filled
            and len({*one.z, *other.z}) == 1
        ):
            facing = dot(unit(one.a, one.b), unit(other.a, other.b)) * (1 if (first + second) % 2 else -1)
            if facing > 1 - 1e-7:
                onward[first], onward[second] = second, first
    merged, done = [], set()
    for start in range(2 * len(segments)):
        if start in onward or start // 2 in done:
            continue
        end, points = start, []
        while True:
            done.add(end // 2)
            segment = segments[end // 2]
            points.append(segment.b if end % 2 else segment.a)
            if end ^ 1 not in onward:
                break
            end = onward[end ^ 1]
        last = segment.a if end % 2 else segment.b
        whole = Segment(points[0], last, segment.style, segment.handle, segment.filled, segment.z, (*points[1:],))
        merged.append(whole if len(points) > 1 else segment)
    return merged
