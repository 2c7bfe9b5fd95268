"""Gives each end of the pipe its caption: an appliance with its load, a supply with its pressure, or a cap."""

import math
from collections import Counter
from dataclasses import dataclass, field

import shapely

from pipeline.model.findings import Finding, Point, error
from pipeline.model.quantities import fold
from pipeline.topology.captions import Caption, outlines
from pipeline.topology.geometry import Groups, as_points, cross, dot, heading, minus, near, pairs, unit
from pipeline.topology.graph import Graph
from pipeline.topology.inline import Seat, end_symbols, find_seats
from pipeline.topology.matching import Costs, match
from pipeline.topology.scene import Scene
from pipeline.topology.symbols import Symbol, hulls
from pipeline.topology.words import kind_named, says

REACH_H = 10.0
"""How far a caption may stand from its end."""
_MARGIN_H, _SUPPLY_MARGIN_H = 1.5, 4.0
_PASSED_OVER_H = 3.0


@dataclass(eq=False)
class Terminal:
    """A vertex that captions can speak of."""

    vertex: int
    symbol: Symbol | None
    role: str = ""
    """supply, consumer, regulator or cap; empty while nothing says."""
    figures: Caption | None = None
    """The caption with its load or pressure."""
    words: Caption | None = None

    @property
    def name(self) -> str:
        return next((caption.name for caption in (self.figures, self.words) if caption and caption.name), "")

    @property
    def captions(self) -> list[Caption]:
        return [caption for caption in (self.figures, self.words) if caption]


@dataclass
class Terminals:
    by_vertex: dict[int, Terminal]
    components: Groups
    seats: list[Seat]
    stray_loads: list[Caption]
    findings: list[Finding] = field(default_factory=list)

    def having(self, role: str) -> list[Terminal]:
        return [terminal for terminal in self.by_vertex.values() if terminal.role == role]


def _swappable(captions: list[Caption], targets: list[Terminal], costs: Costs, chosen: dict[int, int]) -> set[int]:
    """Supply captions that could change places with an appliance's, which would turn the whole flow round."""
    looks = {index: (s.block, s.shapes) if (s := targets[chosen[index]].symbol) else None for index in chosen}
    appliances = Counter(looks[index] for index in chosen if captions[index].states_load)
    return {
        one
        for one in chosen
        if captions[one].names_supply
        for other in chosen
        if captions[other].states_load and chosen[other] != chosen[one]
        if looks[one] in appliances or appliances[looks[other]] < 2  # else their symbols tell them apart
        if costs[one].get(chosen[other], math.inf) + costs[other].get(chosen[one], math.inf)
        < costs[one][chosen[one]] + costs[other][chosen[other]] + _SUPPLY_MARGIN_H
    }


class _Assigner:
    def __init__(self, graph: Graph, scene: Scene) -> None:
        self.graph, self.scene, self.h = graph, scene, scene.h
        self.findings: list[Finding] = []
        self.spoken: set[Caption] = set()
        self.components = graph.components()
        self.raised = bool(graph.z) and any(label.text.z for label in scene.labels)
        self.minor: set[int] = set()
        """Components that no supply is known to feed."""

    def assign(
        self, captions: list[Caption], targets: list[Terminal], reach_h: float
    ) -> list[tuple[Caption, Terminal]]:
        captions = [caption for caption in captions if caption not in self.spoken]
        if not captions or not targets:
            return []
        shapes = as_points([self.graph.points[target.vertex] for target in targets])
        boxed = [index for index, target in enumerate(targets) if target.symbol]
        shapes[boxed] = hulls([target.symbol for target in targets if target.symbol])
        texts, costs = outlines(captions), {}
        for index, found in near(texts, shapes, reach_h * self.h).items():
            caption = captions[index]
            if caption.symbol or caption.pointer:  # it says itself where it belongs
                found = [(distance, i) for distance, i in found if distance <= (2 if caption.pointer else 0.6) * self.h]
            costs[index] = {i: distance / self.h + self._penalty(caption, targets[i]) for distance, i in found}
        chosen, doubtful = match(costs, _MARGIN_H, 4.0, lambda index: captions[index].folded)
        doubtful |= _swappable(captions, targets, costs, chosen)
        free = [index for index in chosen if not captions[index].symbol and not captions[index].pointer]
        for a, b, _ in pairs(texts[free], texts[free], 0.0):
            level = captions[free[a]].labels[0].text.z == captions[free[b]].labels[0].text.z
            if (
                a != b
                and level
                and shapely.intersection(texts[free[a]], texts[free[b]]).area > 0.25 * texts[free[a]].area
            ):
                doubtful.add(free[a])  # printed over another
        best: dict[int, int] = {}
        for index in sorted(chosen, key=lambda index: costs[index][chosen[index]]):
            if best.setdefault(chosen[index], index) == index:
                self.spoken.add(captions[index])
                if index in doubtful and (captions[index].loads or captions[index].pressures):
                    source = captions[index].source
                    self.findings.append(error("caption-doubt", source, text=source.text))
        return [(captions[index], targets[target]) for target, index in best.items()]

    def _askew(self, caption: Caption, at: Point) -> float:
        """Captions tend to stand in a row or in a column with what they name."""
        along = heading(caption.labels[0].text.rotation_deg)
        offsets = [minus(label.text.center, at) for label in caption.labels]
        row, column = (abs(sum(part(along, offset) for offset in offsets)) / len(offsets) for part in (cross, dot))
        return min(1.5, row / self.h, column / self.h)

    def _penalty(self, caption: Caption, target: Terminal) -> float:
        """For an end that the text only grazes, that points away from it, lies at another height, or is bare."""
        text, at, penalty = caption.labels[0].text, self.graph.points[target.vertex], 0.0
        if not caption.symbol and not caption.pointer:
            penalty = 0.15 * math.dist(text.center, at) / self.h
            if self.graph.degree(target.vertex) == 1 and not self.graph.z:
                penalty += 0.75 * (1 - dot(self.graph.outward(target.vertex), unit(at, text.center)))
            penalty += self._askew(caption, at)
        if self.raised:
            penalty += min(8.0, abs(text.z - self.graph.z[target.vertex]) / self.h)
        if target.symbol:  # a door or a table that the pipe runs past is a box on the line too
            passed_over = self.graph.degree(target.vertex) > 1 and not target.symbol.kind and not caption.symbol
            return penalty + _PASSED_OVER_H * passed_over
        return penalty + (3.0 if self.components.find(target.vertex) in self.minor else 0.5)


def _on_the_line(graph: Graph, scene: Scene, seats: list[Seat], ended: set[Symbol]) -> list[Terminal]:
    """Regulators, and appliances or supplies that the pipe passes through, as on a ring."""
    spoken = [c for c in scene.captions if c.states_load or (c.names_supply and c.pressures)]
    passed = [seat for seat in seats if seat.symbol not in ended]
    possible = [s for s in passed if s.symbol.may_end_a_pipe]
    captioned = near(hulls([seat.symbol for seat in possible]), outlines(spoken) if possible else [], 3 * scene.h)
    chosen = [seat for index, seat in enumerate(possible) if index in captioned or seat.symbol.kind]
    terminals = []
    for seat in chosen + [seat for seat in passed if seat.symbol.kind == "regulator"]:
        symbol = seat.symbol
        vertex = graph.vertex_at(graph.piece_at(seat.edge, seat.at), seat.at, 0.6 * symbol.radius, symbol.z)
        terminals.append(Terminal(vertex, symbol, "regulator" if symbol.kind == "regulator" else ""))
    return terminals


def _role_by_words(terminal: Terminal, scene: Scene) -> str:
    words, kind = terminal.words, terminal.symbol.kind if terminal.symbol else ""
    if words and kind_named(words.folded)[0] == "cap" or kind == "cap":
        return "cap"
    if kind == "supply" or (words and (words.names_supply or fold(words.name) == fold(scene.hints.supply or "\0"))):
        return "supply"
    if kind == "consumer" or (words and (says("appliance", words.folded) or words.name in scene.hints.loads)):
        return "consumer"
    return ""


def find_terminals(graph: Graph, scene: Scene) -> Terminals:
    h, ends = scene.h, graph.free_ends()
    stops = end_symbols(graph, ends, scene.symbols, h)
    seats = find_seats(graph, graph.edges(), scene.symbols, h)
    terminals = {end: Terminal(end, stops.get(end)) for end in ends}
    terminals |= {t.vertex: t for t in _on_the_line(graph, scene, seats, set(stops.values()))}
    assigner = _Assigner(graph, scene)

    def unclaimed() -> list[Terminal]:
        return [terminal for terminal in terminals.values() if not terminal.role]

    supplies = [caption for caption in scene.captions if caption.names_supply and caption.pressures]
    loads = [caption for caption in scene.captions if caption.states_load]
    # Loose line work has many ends. Those of a piece that reaches no supply caption are less likely to be meant.
    beside = shapely.STRtree(graph.dots(ends)).query(outlines(supplies), "dwithin", REACH_H * h)[1] if supplies else ()
    fed = {assigner.components.find(ends[index]) for index in beside}
    assigner.minor = {assigner.components.find(end) for end in ends} - fed if fed else set()
    for caption, terminal in assigner.assign(supplies + loads, unclaimed(), REACH_H):
        terminal.figures, terminal.role = caption, "consumer" if caption.states_load else "supply"

    wordy = [c for c in scene.captions if c.name and not (c.loads or c.pressures or c.labels[0].used)]
    wordy = [c for c in wordy if kind_named(c.folded)[0] in ("", "cap", "consumer", "supply", "meter")]
    nameless = [t for t in terminals.values() if t.role != "regulator" and not t.name]
    for caption, terminal in assigner.assign(wordy, nameless, REACH_H / 2):
        terminal.words = caption
    for terminal in unclaimed():
        terminal.role = _role_by_words(terminal, scene)

    pressures = [c for c in scene.captions if c.pressures and not c.states_load and not says("test", c.folded)]
    wanting = [t for t in terminals.values() if t.role in ("", "supply", "regulator") and not t.figures]
    for caption, terminal in assigner.assign(pressures, wanting, 0.6 * REACH_H):
        terminal.figures = caption
    # A bare pressure makes an end the supply only if no other end could be: a piece that has come off at its
    # regulator looks just the same.
    bare = [terminal for terminal in unclaimed() if terminal.figures]
    if len(bare) == 1 and not any(terminal.role == "supply" for terminal in terminals.values()):
        bare[0].role = "supply"
    stray = [caption for caption in loads if caption not in assigner.spoken]
    return Terminals(terminals, assigner.components, seats, stray, assigner.findings)
