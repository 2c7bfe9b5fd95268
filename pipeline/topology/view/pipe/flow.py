"""Orients the edges of a part from its supplies and inlets, and chains them into stretches between nodes."""

from collections import deque
from dataclasses import dataclass

from pipeline.topology.view.pipe.graph import Edge
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.roles import Role

Step = tuple[int, Edge]
"""An edge and the vertex that the gas enters it at."""


@dataclass(frozen=True)
class Stretch:
    steps: list[Step]
    closes_loop: bool

    @property
    def start(self) -> int:
        return self.steps[0][0]

    @property
    def end(self) -> int:
        return self.steps[-1][1].other(self.steps[-1][0])


def find_stretches(part: Part) -> list[Stretch]:
    """Upstream before downstream. A pressure zone is finished before the regulators that it feeds are passed."""
    graph = part.graph
    roles = {vertex: terminal.role for vertex, terminal in part.terminals.items() if terminal.role}
    supplies = list(part.roots)
    loose = [vertex for vertex in part.vertices if graph.degree(vertex) == 1]
    loose = loose if loose or supplies else part.vertices[:1]  # a ring has no end
    loose.sort(key=lambda vertex: vertex not in roles)  # a piece without a supply is walked from a bare end
    reached, walked, stretches = set(supplies), set[Edge](), []
    waiting, later = deque(supplies), deque[int]()
    while waiting or later or loose:
        vertex = waiting.popleft() if waiting else later.popleft() if later else loose.pop()
        reached.add(vertex)
        for first in sorted(graph.around[vertex].values(), key=lambda edge: graph.points[edge.other(vertex)]):
            if first in walked:
                continue
            steps, at = [(vertex, first)], first.other(vertex)
            while graph.degree(at) == 2 and at not in roles and at != vertex:
                steps.append((at, next(edge for edge in graph.around[at].values() if edge is not steps[-1][1])))
                at = steps[-1][1].other(at)
            walked.update(edge for _, edge in steps)
            stretches.append(Stretch(steps, at in reached))
            if at not in reached:
                reached.add(at)
                (later if roles.get(at) is Role.REGULATOR else waiting).append(at)
    return stretches
