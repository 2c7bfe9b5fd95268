"""The verticals that the designer's answers add to a plan."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pipeline.model.answers import About, Answer, about
from pipeline.topology import reach
from pipeline.topology.geometry import as_points, nearest
from pipeline.topology.view.pipe.flow import Stretch
from pipeline.topology.view.pipe.graph import Edge
from pipeline.topology.view.pipe.parts import Part


class AnsweredRise(NamedTuple):
    answer: Answer
    spot: int | Edge


def answered_rises(
    answers: Sequence[Answer], part: Part, stretches: list[Stretch], taken: set[int | Edge], h: float
) -> list[AnsweredRise]:
    """At the corner or end, else at the start of the leg. Where a vertical is `taken`, the answer corrects that."""
    graph, found = part.graph, []
    steps = [step for stretch in stretches for step in stretch.steps]
    places = [graph.points[vertex] for vertex, edge in steps if edge in taken]
    places += [graph.points[spot] for spot in taken if isinstance(spot, int)]
    for answer in about(answers, About.RISE):
        assert answer.at is not None
        at, within = answer.at, reach.ANSWER * h
        on_edge = nearest(as_points([at]), graph.lines([edge for _, edge in steps]), within)
        if not on_edge or any(math.dist(place, at) <= within for place in places):
            continue
        edge = steps[on_edge[0].other][1]
        vertex = min(edge.a, edge.b, key=lambda vertex: math.dist(graph.points[vertex], at))
        is_at_it = math.dist(graph.points[vertex], at) <= within
        spot: int | Edge = vertex if is_at_it else edge
        found += (
            [AnsweredRise(answer, spot)] if spot not in taken and not (is_at_it and graph.degree(vertex) > 2) else []
        )
    return found
