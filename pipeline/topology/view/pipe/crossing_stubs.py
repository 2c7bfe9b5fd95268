"""The stubs to the two flats of a floor, drawn as one line across the riser."""

import shapely

from pipeline.topology import reach
from pipeline.topology.geometry import apart_deg, axis_deg, near, pairs
from pipeline.topology.text.words import says
from pipeline.topology.view.pipe.floor_lines import find_floor_lines
from pipeline.topology.view.pipe.graph import Graph
from pipeline.topology.view.scene.captions import Caption, outlines
from pipeline.topology.view.scene.scene import Scene

_UPRIGHT_DEG = 2.0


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
        if is_for_two and len(crossed) == 1 and apart_deg(axis_deg(*graph.ends(crossed[0])), 90) <= _UPRIGHT_DEG:
            at = shapely.intersection(*graph.lines([stub, crossed[0]])).centroid
            graph.split(stub, [graph.vertex_at(crossed[0], (at.x, at.y), reach.TOUCH * scene.h)])
