"""Joins segments into a graph. Lines join where one of them ends; lines that only cross do not."""

import math
from collections import Counter
from collections.abc import Sequence

from pipeline.model.findings import Finding, Point, Source, warning
from pipeline.topology import reach
from pipeline.topology.geometry import (
    Groups,
    as_points,
    cross,
    dot,
    locate,
    meet,
    minus,
    near,
    nearest_on,
    pairs,
    unit,
    weld,
)  # fmt: skip
from pipeline.topology.sheet.labels import Label
from pipeline.topology.text.kinds import Kind
from pipeline.topology.view.pipe.gaps import bridge_gaps, join_at_line_words, join_at_node_circles, join_at_symbols
from pipeline.topology.view.pipe.graph import Edge, Graph
from pipeline.topology.view.scene.segments import Segment
from pipeline.topology.view.scene.symbols import Symbol, hulls


def _weld_segments(segments: list[Segment], h: float) -> Graph:
    points = [point for segment in segments for point in (segment.a, segment.b)]
    ends = weld(points, reach.EXACT * h)
    graph = Graph(points, [{} for _ in points])
    for index, segment in enumerate(segments):
        graph.connect(ends[2 * index], ends[2 * index + 1], segment.handle, segment.breaks)
        if segment.curved:
            graph.on_curves.update(ends[2 * index : 2 * index + 2])
            graph.longest_chord = max(graph.longest_chord, segment.length + reach.TOUCH * h)
    return graph


def _corner(graph: Graph, ends: list[int], near_to: Point, within: float) -> Point | None:
    """Where the lines of ends that miss each other would meet, which keeps their lengths true."""
    first, *others = ends
    hits = (meet(graph.points[first], graph.outward(first), graph.points[e], graph.outward(e), 0.3) for e in others)
    return next((hit for hit in hits if hit and math.dist(hit, near_to) <= within), None)


def _gather_ends(graph: Graph, tolerance: float) -> None:
    """Free ends go to the vertex next to them, or to their common middle."""
    ends, vertices = graph.free_ends(), graph.vertices()
    groups = Groups((ends[i], vertices[j]) for i, j, _ in pairs(graph.dots(ends), graph.dots(vertices), tolerance))
    for members in groups.collect(vertices):
        if len(members) > 1:
            hub = max(members, key=graph.degree)
            if graph.degree(hub) == 1:
                xs, ys = zip(*(graph.points[member] for member in members), strict=True)
                middle = (sum(xs) / len(xs), sum(ys) / len(ys))
                graph.points[hub] = _corner(graph, members, middle, 2 * tolerance) or middle
            for member in members:
                if member != hub:
                    graph.merge(member, hub)


def _dissolve(graph: Graph, tolerance: float) -> None:
    waiting = graph.vertices()
    while waiting:
        vertex = waiting.pop()
        if graph.degree(vertex) == 2 and vertex not in graph.on_curves:
            a, b = graph.around[vertex]
            if graph.is_straight(vertex, a, b, tolerance):
                doubled = b in graph.around[a]
                graph.bypass(vertex, a, b)
                waiting += [a, b] if doubled else []


def _ends_in(graph: Graph, symbols: Sequence[Symbol], h: float) -> set[int]:
    ends = graph.free_ends()
    return {ends[i] for i, _, _ in pairs(graph.dots(ends), hulls(symbols), reach.SPECK * h)}


def _make_tees(graph: Graph, stopped: set[int], h: float, collinear_only: bool = False) -> None:
    """Split an edge where a free end lies on it, or a vertex of a line that doubles it."""
    vertices, edges = graph.vertices(), graph.edges()
    splits: dict[Edge, list[int]] = {}
    for index, found in near(graph.dots(vertices), graph.lines(edges), reach.TOUCH * h).items():
        vertex = vertices[index]
        at, free = graph.points[vertex], graph.degree(vertex) == 1 and vertex not in stopped and not collinear_only
        for edge in (edges[i] for _, i in found if vertex != edges[i].a and vertex != edges[i].b):
            start, end = graph.ends(edge)
            if not reach.EXACT * h < locate(at, start, end)[0] < graph.length(edge) - reach.EXACT * h:
                continue
            doubles = any(
                abs(cross(unit(at, graph.points[other]), unit(start, end))) < 0.02
                or locate(graph.points[other], start, end)[1]
                <= reach.TOUCH * h
                < math.dist(at, graph.points[other]) / 3
                for other in graph.around[vertex]
            )
            if doubles or free:
                splits.setdefault(edge, []).append(vertex)
            if free and not doubles:
                hit = meet(at, graph.outward(vertex), start, unit(start, end), 0.5)
                graph.points[vertex], free = hit or nearest_on(at, start, end), False
    for edge, found_on in splits.items():
        graph.split(edge, found_on)


def _collapse_slivers(graph: Graph, h: float) -> None:
    """Also the scrap of line between a tee and a corner, where three ends missed each other."""
    waiting = graph.edges()
    while waiting:
        edge = waiting.pop()
        at_tee = {graph.degree(edge.a), graph.degree(edge.b)} == {2, 3} and not graph.is_curved(edge)
        if graph.has(edge) and graph.length(edge) <= (reach.SLIVER if at_tee else reach.TOUCH) * h:
            vertex, hub = sorted((edge.a, edge.b), key=graph.degree)
            graph.merge(vertex, hub)
            waiting += graph.around[hub].values()


def _close_misses(graph: Graph, stopped: set[int], h: float) -> None:
    """Move each free end, along its own line, onto the line that it just misses or just passes."""
    ends, edges = [end for end in graph.free_ends() if end not in stopped], graph.edges()
    moves: dict[int, Point] = {}
    for index, found in near(graph.dots(ends), graph.lines(edges), 1.5 * reach.MISS * h).items():
        end = ends[index]
        at, own = graph.points[end], graph.only_edge(end)
        best = min(reach.MISS * h, 0.5 * graph.length(own))
        for edge in (edges[i] for _, i in found if not {edges[i].a, edges[i].b} & {own.a, own.b}):
            start, finish = graph.ends(edge)
            hit = meet(at, graph.outward(end), start, unit(start, finish), min_sine=0.3)
            if hit and math.dist(hit, at) <= best:
                slack = [
                    reach.MISS if graph.degree(v) == 1 and v not in stopped else reach.TOUCH for v in (edge.a, edge.b)
                ]
                if -slack[0] * h <= locate(hit, start, finish)[0] <= graph.length(edge) + slack[1] * h:
                    best, moves[end] = math.dist(hit, at), hit
    for end, point in moves.items():
        graph.points[end] = point


def _prune_spurs(graph: Graph, symbols: Sequence[Symbol], h: float) -> None:
    """Overshoots, ticks and the stems of symbols."""
    fittings = [symbol for symbol in symbols if symbol.kind in (Kind.VALVE, Kind.REGULATOR, Kind.FILTER, Kind.METER)]
    kept = _ends_in(graph, [symbol for symbol in symbols if symbol.may_end_a_pipe or symbol.kind is Kind.CAP], h)
    for _ in range(3):
        ends = [end for end in graph.free_ends() if end not in kept]
        ends = [end for end in ends if graph.length(graph.only_edge(end)) <= 2.5 * reach.SPUR * h]
        roots = [graph.only_edge(end).other(end) for end in ends]
        centers = as_points([symbol.center for symbol in fittings] if ends else [])
        stems = {index for index, _, _ in pairs(graph.dots(roots), centers, reach.TOUCH * h)}
        spurs = [
            graph.only_edge(end)
            for index, (end, root) in enumerate(zip(ends, roots, strict=True))
            if graph.degree(root) > 2 and (index in stems or graph.length(graph.only_edge(end)) <= reach.SPUR * h)
        ]
        if not spurs:
            return
        for spur in spurs:
            graph.remove(spur)


def _drop_outlines(graph: Graph) -> None:
    """A small ring that hangs on one pipe leads nowhere: it is the outline of an appliance."""
    for vertex in graph.vertices():
        if graph.degree(vertex) != 3:
            continue
        for first in list(graph.around[vertex].values()):
            path, at = [first], first.other(vertex)
            while graph.degree(at) == 2 and len(path) < 6:
                path.append(next(edge for edge in graph.around[at].values() if edge is not path[-1]))
                at = path[-1].other(at)
            if at == vertex and len({edge.handle for edge in path}) == 1:
                for edge in path:
                    graph.remove(edge)
                break


def _uncross(graph: Graph, dots: list[Symbol], h: float) -> list[Point]:
    """Four arms in two straight lines are a crossing, unless a dot marks the joint."""
    crosses = [vertex for vertex in graph.vertices() if graph.degree(vertex) == 4]
    dotted = {index for index, _, _ in pairs(graph.dots(crosses), hulls(dots), 0.0)}
    sites = []
    for vertex in (vertex for index, vertex in enumerate(crosses) if index not in dotted and graph.degree(vertex) == 4):
        first, *others = graph.around[vertex]
        at = graph.points[vertex]
        opposite = min(others, key=lambda v: dot(minus(graph.points[first], at), unit(at, graph.points[v])))
        c, d = (other for other in others if other != opposite)
        if graph.is_straight(vertex, first, opposite, reach.TOUCH * h) and graph.is_straight(
            vertex, c, d, reach.TOUCH * h
        ):
            graph.bypass(vertex, first, opposite)
            graph.bypass(vertex, c, d)
            sites.append(at)
    return sites


def _settle_contacts(graph: Graph, crosses: list[Point], dots: list[Symbol], h: float) -> list[Finding]:
    """Where a corner or a cut lies on another line, it is a joint only if nothing else ties the two together."""
    edges = graph.edges()
    corners = [graph.points[vertex] for vertex in graph.vertices() if graph.degree(vertex) > 1]
    marked = [symbol.center for symbol in dots]
    sites = [*marked, *crosses, *corners, *(point for edge in edges for point in edge.breaks)]
    components, contacts = graph.components(), dict[int, tuple[int, list[Edge]]]()
    same = weld(sites, reach.TOUCH * h)
    for index, found in near(as_points(sites), graph.lines(edges), reach.ON_LINE * h).items():
        touching = [edges[i] for _, i in found]
        if len(touching) > 1 and not set.intersection(*({edge.a, edge.b} for edge in touching)):
            contacts.setdefault(same[index], (index, touching))
    ties = {key: frozenset(components.find(edge.a) for edge in found) for key, (_, found) in contacts.items()}
    counts, findings = Counter(ties.values()), []
    splits: dict[Edge, list[int]] = {}
    for key, (index, touching) in contacts.items():
        at, where = sites[index], Source(touching[0].handle, sites[index])
        if index < len(marked) or (len(ties[key]) > 1 and counts[ties[key]] == 1):
            close = [
                v for edge in touching for v in (edge.a, edge.b) if math.dist(graph.points[v], at) <= reach.TOUCH * h
            ]
            hub = close[0] if close else graph.add_vertex(at)
            for edge in (edge for edge in touching if hub not in (edge.a, edge.b)):
                splits.setdefault(edge, []).append(hub)
            findings += [warning("joint-assumed", where)] if index >= len(marked) else []
        elif index < len(marked) + len(crosses) + len(corners):
            findings.append(warning("crossing-assumed", where))
    for edge, hubs in splits.items():
        graph.split(edge, hubs)
    return findings


def build_graph(
    segments: list[Segment], symbols: Sequence[Symbol], labels: Sequence[Label], h: float
) -> tuple[Graph, list[Finding]]:
    terminals = [symbol for symbol in symbols if symbol.may_end_a_pipe]
    dots = [symbol for symbol in symbols if symbol.kind is Kind.DOT]
    graph = _weld_segments(segments, h)
    _dissolve(graph, reach.EXACT * h)
    join_at_node_circles(graph, symbols, h)
    _gather_ends(graph, reach.TOUCH * h)
    _make_tees(graph, set(), h, collinear_only=True)
    _collapse_slivers(graph, h)
    _dissolve(graph, reach.TOUCH * h)
    bridge_gaps(graph, symbols, labels, h)
    _dissolve(graph, reach.TOUCH * h)
    stopped = _ends_in(graph, terminals, h)
    _make_tees(graph, stopped, h)
    join_at_symbols(graph, symbols, h)
    join_at_line_words(graph, labels, h)
    _close_misses(graph, stopped, h)
    _gather_ends(graph, reach.TOUCH * h)
    _make_tees(graph, stopped, h)
    _collapse_slivers(graph, h)
    _prune_spurs(graph, symbols, h)
    _dissolve(graph, reach.TOUCH * h)
    _drop_outlines(graph)
    return graph, _settle_contacts(graph, _uncross(graph, dots, h), dots, h)
