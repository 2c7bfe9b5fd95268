"""Where flats leave a riser without a stub of their own: one line across it for two, or only a mark on it."""

from typing import NamedTuple

import shapely

from pipeline.model.findings import Point
from pipeline.topology import reach
from pipeline.topology.geometry import as_points, near, nearest, nearest_on, pairs
from pipeline.topology.text.kinds import COMPONENT_KINDS, Kind
from pipeline.topology.text.words import says
from pipeline.topology.view.pipe.floor_lines import find_floor_lines
from pipeline.topology.view.pipe.graph import Edge, Graph
from pipeline.topology.view.pipe.idem import is_upright
from pipeline.topology.view.pipe.inline import find_seats
from pipeline.topology.view.pipe.roles import Role, Terminal
from pipeline.topology.view.scene.captions import Caption, outlines
from pipeline.topology.view.scene.scene import Scene


def _names_a_flat(caption: Caption) -> bool:
    return says("dwelling", caption.folded) or bool(caption.reference and caption.reference.to_typical)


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
        if is_for_two and len(crossed) == 1 and is_upright(graph, crossed[0]):
            at = shapely.intersection(*graph.lines([stub, crossed[0]])).centroid
            graph.split(stub, [graph.vertex_at(crossed[0], (at.x, at.y), reach.TOUCH * scene.h)])


class _Tap(NamedTuple):
    caption: Caption
    edge: Edge
    at: Point


def _at_symbols(flats: list[Caption], risers: list[Edge], graph: Graph, scene: Scene) -> list[_Tap]:
    """Each with the name that stands level with it."""
    marks, h = [symbol for symbol in scene.symbols if symbol.kind not in (*COMPONENT_KINDS, Kind.BREAK)], scene.h
    seats = find_seats(graph, risers, marks, h)
    named = nearest(as_points([seat.at for seat in seats]), outlines(flats), reach.NOTE * h)
    taps = [_Tap(flats[found.other], seats[index].edge, seats[index].at) for index, found in named.items()]
    return [tap for tap in taps if abs(tap.caption.labels[0].text.center[1] - tap.at[1]) <= reach.STACK * h]


def _at_leaders(flats: list[Caption], risers: list[Edge], graph: Graph, scene: Scene) -> list[_Tap]:
    leads = {c: lead.tip for c, lead in scene.leads.items() if lead.style.layer == c.labels[0].text.style.layer}
    tips = {caption: tip for caption in flats if (tip := caption.pointer or leads.get(caption))}
    led, found = list(tips), nearest(as_points(list(tips.values())), graph.lines(risers), reach.TOUCH * scene.h)
    edges = {led[index]: risers[neighbour.other] for index, neighbour in found.items()}
    return [_Tap(caption, edge, nearest_on(tips[caption], *graph.ends(edge))) for caption, edge in edges.items()]


def add_marked_taps(graph: Graph, scene: Scene) -> list[Terminal]:
    """Gives a stub without a length to each place on a riser that is marked with a flat's name, and has no branch."""
    flats, h = [caption for caption in scene.captions if _names_a_flat(caption) and not caption.loads], scene.h
    if len(flats) < 2 or len(find_floor_lines(scene)) < 2:
        return []
    risers = [edge for edge in graph.edges() if is_upright(graph, edge)]
    branches = graph.lines([edge for edge in graph.edges() if not is_upright(graph, edge)])
    marked = _at_symbols(flats, risers, graph, scene) + _at_leaders(flats, risers, graph, scene)
    branching = near(as_points([tap.at for tap in marked]), branches, reach.BESIDE * h)
    taps = list({tap.caption: tap for index, tap in enumerate(marked) if index not in branching}.values())
    stubs = []
    for caption, edge, at in taps:
        if sum(abs(other.at[0] - at[0]) <= reach.TOUCH * h for other in taps) < 2:
            continue  # the riser of one flat bears its name
        vertex = graph.vertex_at(graph.piece_at(edge, at), at, reach.SPUR * h)
        end = graph.add_vertex((at[0] + reach.OPEN_GAP * h, graph.points[vertex][1]))
        graph.connect(vertex, end, edge.handle)
        stubs.append(Terminal(end, None, Role.PORT if caption.reference else Role.CONSUMER, words=caption))
    return stubs
