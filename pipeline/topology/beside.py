"""Which edge a length or a size is written beside."""

import math
from collections.abc import Callable, Hashable

from pipeline.topology.geometry import apart_deg, as_points, axis_deg, locate, pairs
from pipeline.topology.graph import Edge, Graph
from pipeline.topology.labels import Label
from pipeline.topology.matching import Costs, match

_REACH_H = 4.5
_MARGIN = 0.25


def fraction_along(graph: Graph, edge: Edge, label: Label) -> float:
    return locate(label.text.pointer or label.text.center, *graph.ends(edge))[0] / graph.length(edge)


def edge_costs(graph: Graph, edges: list[Edge], labels: list[Label], h: float) -> Costs:
    """A label belongs to the edge that it is near, parallel to, and near the middle of."""
    costs: Costs = {}
    if not labels:
        return costs
    anchors = [label.text.pointer or label.text.center for label in labels]
    widest = min(max(label.text.width for label in labels), 16 * h)
    turned = sum(abs(label.text.rotation_deg) > 3 for label in labels) > len(labels) / 3
    for index, other, distance in pairs(as_points(anchors), graph.lines(edges), _REACH_H * h + widest / 2):
        text, (start, end) = labels[index].text, graph.ends(edges[other])
        if text.pointer:
            if distance <= h:
                costs.setdefault(index, {})[other] = 8 * distance / h
            continue
        length, skew = math.dist(start, end), apart_deg(text.rotation_deg, axis_deg(start, end))
        along, off = locate(text.center, start, end)
        beyond = max(0.0, -along, along - length)
        # Level text stands further off a steep line, by up to half its width.
        gap = max(0.0, off - 0.5 * text.width * math.sin(math.radians(skew)))
        level = abs(text.rotation_deg) <= 3
        if gap > _REACH_H * h or beyond > 1.5 * h or (skew > 10 and not level):
            continue
        off_middle = abs(along / length - 0.5)
        cost = (gap + 0.3 * (off - gap) + 2 * beyond) / h + 3 * off_middle
        costs.setdefault(index, {})[other] = cost + (0.0 if skew <= 10 else 2.0 if turned else 0.2)
    return _one_for_each_curve(costs, graph, edges) if graph.on_curves else costs


def _one_for_each_curve(costs: Costs, graph: Graph, edges: list[Edge]) -> Costs:
    """The chords of one curve do not compete for a label."""
    thinned: Costs = {}
    for label, options in costs.items():
        covered: set[Edge] = set()
        for other in sorted(options, key=options.__getitem__):
            if edges[other] not in covered:
                thinned.setdefault(label, {})[other] = options[other]
                covered.update(graph.curve_of(edges[other]))
    return thinned


def match_to_edges(
    costs: Costs, edges: list[Edge], labels: list[Label], sharing: float, value: Callable[[Label], Hashable]
) -> tuple[dict[Edge, list[Label]], list[Label]]:
    """The labels of each edge, and those that could as well belong to another."""
    chosen, doubtful = match(costs, _MARGIN, sharing, lambda index: value(labels[index]))
    found: dict[Edge, list[Label]] = {}
    for index, other in chosen.items():
        found.setdefault(edges[other], []).append(labels[index])
    return found, [labels[index] for index in sorted(doubtful)]
