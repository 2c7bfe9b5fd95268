"""Floors of a riser diagram that say `idem` at their floor line, and show no branch at all."""

from itertools import pairwise

from pipeline.topology import reach
from pipeline.topology.geometry import apart_deg, axis_deg
from pipeline.topology.view.pipe.floor_lines import FloorLine, find_floor_lines
from pipeline.topology.view.pipe.graph import Edge, Graph
from pipeline.topology.view.pipe.roles import Role, Terminal
from pipeline.topology.view.scene.captions import Caption
from pipeline.topology.view.scene.scene import Scene

_UPRIGHT_DEG = 2.0
_OF_THE_FLOOR = 0.45
"""Of the least distance between floor lines: a branch this near a line is that floor's."""


def is_upright(graph: Graph, edge: Edge) -> bool:
    return apart_deg(axis_deg(*graph.ends(edge)), 90) <= _UPRIGHT_DEG


def _riser_beside(caption: Caption, graph: Graph, h: float) -> list[Edge]:
    """The edges of the only upright line that passes it."""
    rect = caption.labels[0].rect
    upright = [edge for edge in graph.edges() if is_upright(graph, edge)]
    passing = set()
    for edge in upright:
        (x, one), (_, other) = graph.ends(edge)
        is_abreast = min(one, other) - reach.BESIDE * h <= rect.center[1] <= max(one, other) + reach.BESIDE * h
        if is_abreast and max(rect.left - x, x - rect.right) <= reach.CAPTION * h:
            passing.add(round(x / h))
    return [edge for edge in upright if {round(graph.points[edge.a][0] / h)} == passing]


def _tap(line: FloorLine, riser: list[Edge], graph: Graph, within: float) -> int | None:
    """Where a branch leaves the riser at a floor."""
    vertices = {vertex for edge in riser for vertex in (edge.a, edge.b)}
    taps = [v for v in vertices if not all(is_upright(graph, edge) for edge in graph.around[v].values())]
    return next((vertex for vertex in taps if abs(graph.points[vertex][1] - line.y) <= within), None)


def add_idem_stubs(graph: Graph, scene: Scene) -> list[Terminal]:
    """Gives each a stub without a length, as high over its floor as the branch of the floor that it is like."""
    copies = [c for c in scene.captions if c.reference and c.reference.is_copy and len(c.reference.other_storeys) == 1]
    lines, h, stubs = find_floor_lines(scene) if copies else [], scene.h, []
    within = _OF_THE_FLOOR * min((high.y - low.y for low, high in pairwise(lines)), default=0.0)
    for caption in copies if within else ():
        assert caption.reference is not None
        y, riser = caption.labels[-1].text.center[1], _riser_beside(caption, graph, h)
        own = min(lines, key=lambda line: abs(line.y - y))
        model = next((line for line in lines if line.storey == caption.reference.other_storeys[0]), None)
        drawn = _tap(model, riser, graph, within) if model else None
        if (
            not model
            or drawn is None
            or abs(own.y - y) > reach.BESIDE * h
            or _tap(own, riser, graph, within) is not None
        ):
            continue
        x, y = graph.points[drawn][0], own.y + graph.points[drawn][1] - model.y
        for edge in riser:
            low, high = sorted(point[1] for point in graph.ends(edge))
            if low - reach.SPUR * h <= y <= high + reach.SPUR * h:
                tips = [
                    v
                    for v in (edge.a, edge.b)
                    if graph.degree(v) == 1 and abs(graph.points[v][1] - y) <= reach.NAME * h
                ]
                tap = tips[0] if tips else graph.vertex_at(edge, (x, y), reach.SPUR * h)
                end = graph.add_vertex((x + reach.OPEN_GAP * h, graph.points[tap][1]))
                graph.connect(tap, end, edge.handle)
                stubs.append(Terminal(end, None, Role.PORT, caption))
                break
    return stubs
