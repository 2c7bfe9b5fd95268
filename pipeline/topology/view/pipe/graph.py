"""The pipe as vertices and straight edges, with the few edits that joining needs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from pipeline.model.findings import Point, Source
from pipeline.topology.geometry import Groups, Shapes, as_lines, as_points, between, dot, locate, nearest_on, unit


@dataclass(eq=False, slots=True)
class Edge:
    a: int
    b: int
    handle: str
    breaks: tuple[Point, ...] = ()
    """Where the strokes that it was merged from met."""

    def other(self, vertex: int) -> int:
        return self.b if vertex == self.a else self.a


@dataclass
class Graph:
    points: list[Point] = field(default_factory=list)
    around: list[dict[int, Edge]] = field(default_factory=list)
    """For each vertex, its edges by the vertex at their other end."""
    z: dict[int, float] = field(default_factory=dict)
    """Only in a model drawn in space."""
    on_curves: set[int] = field(default_factory=set)
    """The vertices between the chords of curves, and at their tips."""
    longest_chord: float = 0.0

    def add_vertex(self, point: Point) -> int:
        self.points.append(point)
        self.around.append({})
        return len(self.points) - 1

    def connect(self, a: int, b: int, handle: str, breaks: tuple[Point, ...] = ()) -> None:
        """A second edge between the same vertices is a doubled line, and is dropped."""
        if a != b and b not in self.around[a]:
            self.around[a][b] = self.around[b][a] = Edge(a, b, handle, breaks)

    def remove(self, edge: Edge) -> None:
        del self.around[edge.a][edge.b], self.around[edge.b][edge.a]

    def has(self, edge: Edge) -> bool:
        return self.around[edge.a].get(edge.b) is edge

    def merge(self, vertex: int, into: int) -> None:
        for other, edge in list(self.around[vertex].items()):
            self.remove(edge)
            self.connect(into, other, edge.handle, edge.breaks)

    def split(self, edge: Edge, vertices: Iterable[int]) -> None:
        start, end = self.ends(edge)

        def along(point: Point) -> float:
            return locate(point, start, end)[0]

        chain = [edge.a, *sorted(vertices, key=lambda vertex: along(self.points[vertex])), edge.b]
        self.on_curves.update(chain if self.is_curved(edge) else ())
        self.remove(edge)
        for a, b in zip(chain, chain[1:], strict=False):
            low, high = along(self.points[a]), along(self.points[b])
            self.connect(a, b, edge.handle, tuple(point for point in edge.breaks if low < along(point) < high))
            if self.z and b not in self.z:
                self.z[b] = self.z[edge.a] + (self.z[edge.b] - self.z[edge.a]) * high / math.dist(start, end)

    def vertex_at(self, edge: Edge, point: Point, snap: float, z: float = 0.0) -> int:
        """The end of the edge within `snap` of the point, or a new vertex on the edge."""

        def distance(vertex: int) -> float:
            return math.hypot(math.dist(self.points[vertex], point), self.z[vertex] - z if self.z else 0.0)

        nearer = min(edge.a, edge.b, key=distance)
        on_edge = nearest_on(point, *self.ends(edge))
        if distance(nearer) <= snap or math.dist(on_edge, self.points[nearer]) < 1e-6 * self.length(edge):
            return nearer
        vertex = self.add_vertex(on_edge)
        self.split(edge, [vertex])
        return vertex

    def piece_at(self, edge: Edge, point: Point) -> Edge:
        """The edge itself or, if it has been split since, its piece nearest to the point."""
        if self.has(edge):
            return edge
        vertex, (start, end) = edge.a, self.ends(edge)
        target = locate(point, start, end)[0]
        while True:
            at = self.points[vertex]
            onward = max(self.around[vertex], key=lambda other: dot(unit(at, self.points[other]), unit(start, end)))
            if onward == edge.b or locate(self.points[onward], start, end)[0] >= target:
                return self.around[vertex][onward]
            vertex = onward

    def bypass(self, vertex: int, a: int, b: int) -> None:
        """Replace the edges from `vertex` to `a` and to `b` by one."""
        first, second = self.around[vertex][a], self.around[vertex][b]
        self.remove(first)
        self.remove(second)
        longer = max(first, second, key=self.length)
        self.connect(a, b, longer.handle, (*first.breaks, self.points[vertex], *second.breaks))

    def is_straight(self, vertex: int, a: int, b: int, tolerance: float) -> bool:
        at, start, end = self.points[vertex], self.points[a], self.points[b]
        cosine = dot(unit(start, at), unit(at, end))
        return cosine > 0.9995 or (cosine > 0.9 and locate(at, start, end)[1] <= tolerance)

    def is_curved(self, edge: Edge) -> bool:
        return edge.a in self.on_curves and edge.b in self.on_curves and self.length(edge) <= self.longest_chord

    def curve_of(self, edge: Edge) -> list[Edge]:
        """The chords of a curve between its tips or tees; for a straight edge, only itself."""
        chords = [edge]
        for vertex in (edge.a, edge.b) if self.is_curved(edge) else ():
            while self.degree(vertex) == 2:
                onward = [e for e in self.around[vertex].values() if e not in chords and self.is_curved(e)]
                if not onward:
                    break
                chords += onward
                vertex = onward[0].other(vertex)
        return chords

    def degree(self, vertex: int) -> int:
        return len(self.around[vertex])

    def vertices(self) -> list[int]:
        return [vertex for vertex, around in enumerate(self.around) if around]

    def free_ends(self) -> list[int]:
        return [vertex for vertex, around in enumerate(self.around) if len(around) == 1]

    def edges(self) -> list[Edge]:
        return [edge for vertex, around in enumerate(self.around) for edge in around.values() if edge.a == vertex]

    def only_edge(self, end: int) -> Edge:
        return next(iter(self.around[end].values()))

    def outward(self, end: int) -> Point:
        """The direction in which a free end points."""
        return unit(self.points[next(iter(self.around[end]))], self.points[end])

    def ends(self, edge: Edge) -> tuple[Point, Point]:
        return self.points[edge.a], self.points[edge.b]

    def length(self, edge: Edge) -> float:
        return math.dist(self.points[edge.a], self.points[edge.b])

    def source(self, edge: Edge) -> Source:
        return Source(edge.handle, between(*self.ends(edge)))

    def vertex_source(self, vertex: int) -> Source:
        return Source(self.only_edge(vertex).handle, self.points[vertex])

    def lines(self, edges: list[Edge]) -> Shapes:
        return as_lines([self.ends(edge) for edge in edges])

    def dots(self, vertices: list[int]) -> Shapes:
        return as_points([self.points[vertex] for vertex in vertices])

    def components(self) -> Groups:
        return Groups((edge.a, edge.b) for edge in self.edges())

    def dead_end(self, end: int) -> list[Edge]:
        """The edges from a free end back to the first junction."""
        path = [self.only_edge(end)]
        vertex = path[0].other(end)
        while self.degree(vertex) == 2:
            path.append(next(edge for edge in self.around[vertex].values() if edge is not path[-1]))
            vertex = path[-1].other(vertex)
        return path
