"""Where flats leave a riser without a stub of their own: one line across it for two, or only a small circle on it."""

import shapely

from pipeline.topology import reach
from pipeline.topology.geometry import apart_deg, as_points, axis_deg, near, nearest, pairs
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.words import says
from pipeline.topology.view.pipe.floor_lines import find_floor_lines
from pipeline.topology.view.pipe.graph import Edge, Graph
from pipeline.topology.view.pipe.inline import find_seats
from pipeline.topology.view.pipe.roles import Role, Terminal
from pipeline.topology.view.scene.captions import Caption, outlines
from pipeline.topology.view.scene.scene import Scene

_UPRIGHT_DEG = 2.0


def _names_a_flat(caption: Caption) -> bool:
    return says("dwelling", caption.folded) or bool(caption.reference and caption.reference.to_typical)


def _is_upright(graph: Graph, edge: Edge) -> bool:
    return apart_deg(axis_deg(*graph.ends(edge)), 90) <= _UPRIGHT_DEG


def join_crossing_stubs(graph: Graph, scene: Scene) -> None:
    """Each is a loose line with a flat's name at either end, and crosses nothing but one riser."""
    flats = [caption for caption in scene.captions if _names_a_flat(caption)]
    if len(flats) < 2 or len(find_floor_lines(scene)) < 2:
        return
    for stub in [edge for edge in graph.edges() if graph.degree(edge.a) == graph.degree(edge.b) == 1]:
        named = near(graph.dots([stub.a, stub.b]), outlines(flats), reach.NAME * scene.h)
        others = [edge for edge in graph.edges() if edge is not stub]
        crossed = [others[other] for _, other, _ in pairs(graph.lines([stub]), graph.lines(others), 0.0)]
        is_for_two = len({found[0].other for found in named.values()}) == 2
        if is_for_two and len(crossed) == 1 and _is_upright(graph, crossed[0]):
            at = shapely.intersection(*graph.lines([stub, crossed[0]])).centroid
            graph.split(stub, [graph.vertex_at(crossed[0], (at.x, at.y), reach.TOUCH * scene.h)])


def add_marked_taps(graph: Graph, scene: Scene) -> list[Terminal]:
    """Gives a stub without a length to each circle on a riser that has a flat's name level with it, and no branch."""
    flats, h = [caption for caption in scene.captions if _names_a_flat(caption) and not caption.loads], scene.h
    if len(flats) < 2 or len(find_floor_lines(scene)) < 2:
        return []
    circles = [symbol for symbol in scene.symbols if symbol.may_be_a_riser or symbol.kind is Kind.DOT]
    seats = find_seats(graph, [edge for edge in graph.edges() if _is_upright(graph, edge)], circles, h)
    branches = graph.lines([edge for edge in graph.edges() if not _is_upright(graph, edge)])
    places, stubs = as_points([seat.at for seat in seats]), list[Terminal]()
    branching = near(places, branches, reach.BESIDE * h)
    named = {
        i: flats[k.other] for i, k in nearest(places, outlines(flats), reach.NOTE * h).items() if i not in branching
    }
    named = {i: c for i, c in named.items() if abs(c.labels[0].text.center[1] - seats[i].at[1]) <= reach.STACK * h}
    passed = named.keys() - near(places, graph.dots(graph.free_ends()), reach.BESIDE * h).keys()
    if len(set(named.values())) != len(named) or not passed:  # risers that each end at their flat need no stub
        return []
    for index, caption in named.items():
        seat = seats[index]
        tap = graph.vertex_at(graph.piece_at(seat.edge, seat.at), seat.at, seat.symbol.radius + reach.TOUCH * h)
        end = graph.add_vertex((seat.at[0] + reach.OPEN_GAP * h, graph.points[tap][1]))
        graph.connect(tap, end, seat.edge.handle)
        stubs.append(Terminal(end, None, Role.PORT if caption.reference else Role.CONSUMER, words=caption))
    return stubs
