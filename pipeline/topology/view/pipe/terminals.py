"""Finds the places on the pipe that captions can speak of: its ends, and the symbols that it passes through."""

import math
from dataclasses import dataclass

from pipeline.drawing.primitives import Style
from pipeline.model.answers import Outcome
from pipeline.model.findings import Finding
from pipeline.topology import reach
from pipeline.topology.geometry import Groups, as_points, near, nearest
from pipeline.topology.sheet.labels import Label
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.references import Reference, Way
from pipeline.topology.view.pipe.answered import answer_ends
from pipeline.topology.view.pipe.captioning import Roles
from pipeline.topology.view.pipe.graph import Graph
from pipeline.topology.view.pipe.idem import add_idem_stubs
from pipeline.topology.view.pipe.inline import Seat, end_symbols, find_seats
from pipeline.topology.view.pipe.roles import Role, Terminal
from pipeline.topology.view.pipe.taps import add_marked_taps, join_crossing_stubs
from pipeline.topology.view.scene.captions import Caption, outlines
from pipeline.topology.view.scene.scene import Scene
from pipeline.topology.view.scene.symbols import Basis, Symbol, hulls


@dataclass(frozen=True)
class Terminals:
    by_vertex: dict[int, Terminal]
    components: Groups
    seats: list[Seat]
    stray_loads: list[Caption]
    findings: list[Finding]
    outcomes: list[Outcome]

    def having(self, *roles: Role) -> list[Terminal]:
        return [terminal for terminal in self.by_vertex.values() if terminal.role in roles]


def _is_surely_named(symbol: Symbol) -> bool:
    """A table or a sink that the pipe runs over may look like the legend's plain box."""
    return bool(symbol.kind) and not (symbol.basis is Basis.LEGEND and symbol.is_plain and not symbol.block)


def _may_be_a_risers(reference: Reference) -> bool:
    return reference.is_riser or reference.to_typical or (reference.way is Way.IN and bool(reference.other_storeys))


def _on_the_line(graph: Graph, scene: Scene, seats: list[Seat], ended: set[Symbol]) -> list[Terminal]:
    """Regulators; appliances and supplies that the pipe passes through, as on a ring; and named risers."""
    h, passed = scene.h, [seat for seat in seats if seat.symbol not in ended]
    possible = [seat for seat in passed if seat.symbol.may_end_a_pipe]
    spoken = [c for c in scene.captions if possible and (c.states_load or (c.names_supply and c.pressures))]
    captioned = near(hulls([seat.symbol for seat in possible]), outlines(spoken), reach.BESIDE * h)
    led_to = as_points([scene.leads[caption].tip for caption in spoken if caption in scene.leads])
    captioned |= near(hulls([seat.symbol for seat in possible]), led_to, reach.TOUCH * h)
    chosen = [seat for index, seat in enumerate(possible) if index in captioned or _is_surely_named(seat.symbol)]
    chosen += [seat for seat in passed if seat.symbol.kind is Kind.REGULATOR]
    circles = [seat for seat in passed if seat.symbol.may_be_a_riser]
    risers = [c for c in scene.captions if circles and c.reference and _may_be_a_risers(c.reference)]
    tips = as_points([scene.leads[caption].tip for caption in risers if caption in scene.leads])
    rings = hulls([seat.symbol for seat in circles])
    named = {*near(rings, outlines(risers), reach.NOTE * h), *near(rings, tips, reach.LEADER_TIP * h)}
    named |= {index for index in near(rings, outlines(risers), reach.CAPTION * h) if circles[index].symbol.kind}
    terminals, taken = [], set[int]()
    for seat in chosen + [circles[index] for index in sorted(named)]:
        symbol = seat.symbol
        edge = graph.piece_at(seat.edge, seat.at)
        nearer = min(edge.a, edge.b, key=lambda end: math.dist(graph.points[end], seat.at))
        turns_at_its_outlet = symbol.kind is Kind.REGULATOR and graph.degree(nearer) == 2 and nearer not in taken
        vertex = graph.vertex_at(edge, seat.at, (1.1 if turns_at_its_outlet else 0.6) * symbol.radius, symbol.z)
        taken.add(vertex)
        is_inline = graph.degree(vertex) > 1
        if is_inline or not symbol.may_be_a_riser:
            terminals.append(
                Terminal(vertex, symbol, Role.REGULATOR if symbol.kind is Kind.REGULATOR and is_inline else Role.OPEN)
            )
    return terminals


def _enclosed_tags(graph: Graph, scene: Scene, ends: list[int]) -> dict[int, Label]:
    """By free end: the tag in the circle or box that it stops at, or that stands nearest if a table lists it."""
    lettered = [symbol for symbol in scene.symbols if symbol.letter and symbol.kind in (Kind.UNKNOWN, Kind.CONSUMER)]
    tags = {}
    for index, found in nearest(hulls(lettered), graph.dots(ends), reach.NODE_NAME * scene.h).items():
        label = next(label for label in lettered[index].labels if label.says.tag and not label.text.tag)
        if found.distance <= reach.ALONG * scene.h or scene.context.names.lists_tag(label.text.text):
            tags[ends[found.other]] = label
    return tags


def find_terminals(graph: Graph, scene: Scene, styles: set[Style]) -> Terminals:
    join_crossing_stubs(graph, scene)
    stubs = add_marked_taps(graph, scene) + add_idem_stubs(graph, scene)
    tapped = {graph.only_edge(stub.vertex).other(stub.vertex) for stub in stubs}
    ends = graph.free_ends()
    stops, tags = end_symbols(graph, ends, scene.symbols, scene.h), _enclosed_tags(graph, scene, ends)
    seats = find_seats(graph, graph.edges(), scene.symbols, scene.h)
    terminals = {end: Terminal(end, stops.get(end), tag=tags.get(end)) for end in ends}
    terminals |= {t.vertex: t for t in _on_the_line(graph, scene, seats, set(stops.values())) if t.vertex not in tapped}
    roles = Roles(graph, scene, terminals | {stub.vertex: stub for stub in stubs}, seats, styles)
    roles.assigner.spoken.update(caption for stub in stubs for caption in stub.captions)
    roles.by_stage()
    roles.by_figures()
    roles.on_the_run()
    roles.by_words()
    roles.by_a_far_caption()
    roles.by_pressures()
    roles.by_listed_nodes()
    roles.by_letters()
    roles.by_their_number()
    outcomes = answer_ends(graph, roles.terminals, scene.context.hints.answers, scene.h)
    stray = [caption for caption in scene.captions if caption.states_load and caption not in roles.assigner.spoken]
    components = graph.components() if outcomes else roles.assigner.components
    return Terminals(roles.terminals, components, seats, stray, roles.assigner.findings, outcomes)
