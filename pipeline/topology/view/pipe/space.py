"""Joins a pipe that is modelled in space, by looking at it from a direction in which nothing lines up."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.model.findings import Finding, Point, error
from pipeline.topology import reach
from pipeline.topology.geometry import as_points, between, locate, near, step
from pipeline.topology.view.pipe.graph import Graph
from pipeline.topology.view.pipe.joints import build_graph
from pipeline.topology.view.scene.segments import Segment, lines_of
from pipeline.topology.view.scene.symbols import Symbol

_SLANTS = ((0.4339, 0.7071), (-0.8123, 0.3571), (0.2917, -0.5381))
LEAN = 1e-4
"""In the finished graph verticals still lean this much, so that places on them differ in plan."""


def slanted(point: Point, z: float, amount: float) -> Point:
    return step(point, _SLANTS[0], z * amount)


def _build(segments: list[Segment], symbols: Sequence[Symbol], h: float, slant: Point) -> tuple[Graph, list[Finding]]:
    seen = [replace(s, a=step(s.a, slant, s.z[0]), b=step(s.b, slant, s.z[1]), breaks=()) for s in segments]
    marks = [
        replace(s, points=[step(p, slant, s.z) for p in s.points], center=step(s.center, slant, s.z), insert=None)
        for s in symbols
    ]
    graph, _ = build_graph(seen, marks, [], h)
    edges = graph.edges()
    probes = [between(*graph.ends(edge), fraction) for edge in edges for fraction in (0.3, 0.7)]
    under = near(as_points(probes), lines_of(seen), reach.LARGEST_SYMBOL * h)
    clashes = []
    for index, edge in enumerate(edges):
        # Each end by the segment near it, and by that near the other: two pipes may have been seen as one.
        for probe, vertex in ((0, edge.a), (1, edge.b), (0, edge.b), (1, edge.a)):
            segment = seen[under[2 * index + probe][0].other]
            fraction = locate(graph.points[vertex], segment.a, segment.b)[0] / (segment.length or 1.0)
            z = segment.z[0] + (segment.z[1] - segment.z[0]) * fraction
            if abs(graph.z.setdefault(vertex, z) - z) > reach.CROSSING_GAP * h:
                clashes.append(vertex)
    for vertex, z in graph.z.items():
        graph.points[vertex] = slanted(step(graph.points[vertex], slant, -z), z, LEAN)
    for edge in edges:
        edge.breaks = ()
    return graph, [error("levels-apart", graph.vertex_source(vertex)) for vertex in dict.fromkeys(clashes)]


def build_in_space(segments: list[Segment], symbols: Sequence[Symbol], h: float) -> tuple[Graph, list[Finding]]:
    """Where pipes at different heights happen to line up, another direction is tried."""
    for slant in _SLANTS:
        graph, clashes = _build(segments, symbols, h, slant)
        if not clashes:
            break
    return graph, clashes
