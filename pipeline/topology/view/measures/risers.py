"""Where the risers of a plan stand, by their circles and by notes such as `sobe 3,00 m`."""

import math
from dataclasses import dataclass, field

from pipeline.model.findings import Finding, error
from pipeline.topology import reach
from pipeline.topology.geometry import Groups, Shapes, as_points, near, nearest
from pipeline.topology.ledger import Claim, Ledger, Purpose, claims
from pipeline.topology.matching import Costs, match
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.kinds import Kind, Projection
from pipeline.topology.text.words import says
from pipeline.topology.view.pipe.inline import Seat
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.roles import Role, Terminal
from pipeline.topology.view.scene.captions import spoken_from
from pipeline.topology.view.scene.scene import Scene
from pipeline.topology.view.scene.symbols import Symbol

# Costs, in text heights of distance.
_AT_AN_END, _AT_A_CORNER = 0.7, 2.0


@dataclass(frozen=True)
class Risers:
    symbols: dict[int, Symbol] = field(default_factory=dict)
    notes: dict[int, Label] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)


def _riser_seats(part: Part, scene: Scene) -> list[Seat]:
    """A plain circle may be a column or a drain. It counts on the pipe's layer, or on that of one with a note."""
    seats = [
        seat for seat in part.seats if seat.symbol.may_be_a_riser and seat.symbol.radius > reach.NODE_DOT * scene.h
    ]
    notes = boxes([label for label in scene.labels if seats and (label.says.rise or label.says.level)])
    noted = near(as_points([seat.at for seat in seats]), notes, reach.NOTE * scene.h)
    layers = {*part.layers, *(seats[index].symbol.style.layer for index in noted)}
    return [seat for seat in seats if seat.symbol.kind is Kind.RISER or seat.symbol.style.layer in layers]


def _is_its_own_sign(circle: Symbol, terminal: Terminal) -> bool:
    is_a_tie_in = terminal.role is Role.SUPPLY and any(says("tie_in", c.folded) for c in terminal.captions)
    return terminal.role is Role.PORT or is_a_tie_in or (bool(terminal.role) and terminal.symbol is circle)


def _costs(shapes: Shapes, sites: list[int], part: Part, symbols: dict[int, Symbol], h: float) -> Costs:
    graph, costs = part.graph, {}
    runs = Groups((e.a, e.b) for e in part.edges() if graph.degree(e.a) < 3 and graph.degree(e.b) < 3)
    for index, found in near(shapes, graph.dots(sites), reach.NOTE * h).items():
        best: dict[int, tuple[float, int]] = {}
        for distance, site in found:
            vertex = sites[site]
            penalty = 0.0 if vertex in symbols else _AT_AN_END if graph.degree(vertex) == 1 else _AT_A_CORNER
            option = (distance / h + penalty, site)
            # Within one run it makes no difference where the vertical stands, unless the place has its own symbol.
            key = vertex if penalty < _AT_A_CORNER else -1 - runs.find(vertex)
            best[key] = min(best.get(key, option), option)
        costs[index] = {site: cost for cost, site in best.values()}
    return costs


def _loose_notes(
    labels: list[Label], part: Part, scene: Scene, symbols: dict[int, Symbol]
) -> tuple[dict[Label, int], set[Label]]:
    """The vertex of each note, and the notes that could as well be of another."""
    graph, h, edges, sites = part.graph, scene.h, part.edges(), list(part.vertices)
    shapes = spoken_from(labels)
    tips = {caption.labels[0]: lead.tip for caption, lead in scene.leads.items() if lead.style.layer not in part.layers}
    led = [index for index, label in enumerate(labels) if label in tips]
    for number in nearest(as_points([tips[labels[index]] for index in led]), graph.dots(sites), reach.MISS * h):
        shapes[led[number]] = as_points([tips[labels[led[number]]]])[0]
    costs = _costs(shapes, sites, part, symbols, h)
    chosen, doubtful = match(costs, 0.3, 3.0, lambda index: labels[index].says.folded)
    for index in near(shapes, graph.dots(sites), 0.0):  # printed over one place, it may be meant for the next
        best = sorted(costs[index].values())
        is_free = not labels[index].pointer and index not in led
        doubtful |= {index} if is_free and best[1:] and best[0] and best[1] < best[0] + 3 else set()
    vertices = {labels[index]: sites[site] for index, site in chosen.items()}
    for index, edge in nearest(shapes, graph.lines(edges), reach.BESIDE * h).items():
        if index not in chosen:
            vertices[labels[index]] = part.vertex_at(edges[edge.other], labels[index].anchor, h)
    return vertices, {labels[index] for index in doubtful}


def _vertex_of(seat: Seat, part: Part, h: float) -> int:
    """A riser at the outline of the supply's symbol starts at the supply."""
    edge = part.graph.piece_at(seat.edge, seat.at)
    for supply in (part.terminals.get(end) for end in (edge.a, edge.b)):
        radius = supply.symbol.radius if supply and supply.role is Role.SUPPLY and supply.symbol else None
        if supply and radius and math.dist(part.graph.points[supply.vertex], seat.at) <= radius + reach.ON_LINE * h:
            return supply.vertex
    return part.vertex_at(seat.edge, seat.at, max(seat.symbol.radius, reach.AT_SYMBOL * h))


def _go_together(one: Label, other: Label) -> bool:
    """Up to one storey and down to another; or up to a storey, and by how much."""
    figures = one.says.quantity + other.says.quantity
    return figures == 0 or (figures == 1 and one.says.rise == other.says.rise)


def place_risers(part: Part, scene: Scene, ledger: Ledger) -> Risers:
    """Puts a vertex at each riser, so that the edges on either side are measured on their own."""
    risers = Risers()
    if part.view is not Projection.PLAN:
        return risers
    for seat in _riser_seats(part, scene):
        vertex = _vertex_of(seat, part, scene.h)
        terminal = part.terminals.get(vertex)
        if not terminal or not _is_its_own_sign(seat.symbol, terminal):
            risers.symbols[vertex] = seat.symbol
    captioned = {
        k: t.vertex for t in part.terminals.values() if t.role for c in t.captions for k in c.lines if k.says.rise
    }
    labels = [k for k in ledger.open(scene.labels) if k.says.rise and not k.foreign and k not in captioned]
    loose, doubtful = _loose_notes(labels, part, scene, risers.symbols) if labels else ({}, set())
    for label, vertex in (captioned | loose).items():
        is_port = vertex in part.terminals and part.terminals[vertex].role is Role.PORT
        if part.graph.degree(vertex) > 2 and not is_port:
            risers.findings.append(error("riser-at-tee", label.source, text=label.text.text))
        elif is_port and vertex in risers.notes and _go_together(label, risers.notes[vertex]):
            risers.notes[vertex] = label if label.says.quantity else risers.notes[vertex]
        elif risers.notes.setdefault(vertex, label).says != label.says or label in doubtful:
            risers.findings.append(error("riser-doubt", label.source, text=label.text.text))
    risers.claims.extend(claims([*captioned, *loose], Purpose.RISE))
    return risers
