"""The length and the direction in space of every edge."""

import math
import re
from dataclasses import dataclass, field

from pipeline.model.findings import Finding, Phrase, Source, error, warning
from pipeline.model.network import Vector
from pipeline.topology.geometry import Groups, as_points, between, dot, locate, near, unit
from pipeline.topology.graph import Edge
from pipeline.topology.labels import boxes
from pipeline.topology.levels import LevelMark, find_level_marks
from pipeline.topology.meaning import Meaning
from pipeline.topology.parts import Part
from pipeline.topology.scale import Pair, Scale, agrees, bare_number, find_scale
from pipeline.topology.scene import Scene
from pipeline.topology.sharing import share_at_regulators
from pipeline.topology.space import LEAN, slanted
from pipeline.topology.statements import Statement, Station, from_dimensions, from_labels, straight_lines
from pipeline.topology.views import direction_in_space


@dataclass(slots=True)
class Measure:
    """Of one edge, from `a` to `b`."""

    direction: Vector | None
    drawn: float
    """In drawing units, foreshortening undone."""
    length_m: float | None = None
    sources: tuple[Source, ...] = ()
    scaled: bool = False


@dataclass
class Lengths:
    measures: dict[Edge, Measure]
    scale: Scale = field(default_factory=Scale)
    findings: list[Finding] = field(default_factory=list)
    assumptions: list[Phrase] = field(default_factory=list)


def stated_m(says: Meaning, scene: Scene, bare_m: float | None) -> float:
    """Raises ValueError where the figure has no single reading."""
    if says.length:
        return says.length.value(scene.mark)
    if says.bare is None or bare_m is None:
        raise ValueError(says.folded)
    metres = bare_number(says.bare, scene.mark) * bare_m
    return metres / 1000 if bare_m == 1 and re.fullmatch(r"\d+[.,]\d{3}", says.bare) and metres >= 1000 else metres


def _drawn(part: Part, edge: Edge, h: float) -> Measure:
    graph = part.graph
    if graph.z:
        (ax, ay, az), (bx, by, bz) = (
            (*slanted(graph.points[v], graph.z[v], -LEAN), graph.z[v]) for v in (edge.a, edge.b)
        )
        size = math.hypot(bx - ax, by - ay, bz - az)
        return Measure(((bx - ax) / size, (by - ay) / size, (bz - az) / size), size)
    direction, stretch = direction_in_space(part.view, *graph.ends(edge), h) or (None, 1.0)
    return Measure(direction, graph.length(edge) / stretch)


def _is_oblique(measure: Measure) -> bool:
    return measure.direction is not None and 0.1 < abs(measure.direction[2]) < 0.9


class _Solver:
    def __init__(self, part: Part, scene: Scene) -> None:
        self.part, self.scene, self.graph, self.h = part, scene, part.graph, scene.h
        self.edges = part.edges()
        self.out = Lengths({edge: _drawn(part, edge, scene.h) for edge in self.edges})
        self.measures, self.findings = self.out.measures, self.out.findings
        self.excused: set[Edge] = set()
        """Edges whose length is in doubt, and reported."""
        self.levelled: set[Edge] = set()
        """Edges between two level marks."""

    def true_drawn(self, statement: Statement) -> float:
        return statement.drawn * self.measures[statement.edge].drawn / self.graph.length(statement.edge)

    def evaluate(self, statements: list[Statement]) -> list[tuple[Statement, float]]:
        stated, bare = list[Pair](), list[Pair]()
        for statement in statements:
            try:
                value = sum(
                    says.length.value(self.scene.mark) if says.length else bare_number(says.bare or "", self.scene.mark)
                    for says, _ in statement.parts
                )
            except ValueError:
                continue
            (stated if statement.parts[0][0].length else bare).append(
                (value, self.true_drawn(statement) / statement.share)
            )
        middle = self.graph.points[self.part.vertices[len(self.part.vertices) // 2]]
        scale = self.out.scale = find_scale(self.scene, self.part, middle, stated, bare)
        if bare and 2 * len(bare) < len(self.edges):
            # A few bare numbers that fit nothing, where the lengths are known without them, are the architect's.
            without = find_scale(self.scene, self.part, middle, stated, [])
            fitting = without.unit_m and scale.bare_m and scale.unit_m == without.unit_m
            labelled = {s.edge for s in statements if s.parts[0][0].length}
            if (without.unit_m and not without.guessed and not fitting) or len(labelled) == len(self.edges):
                unused = [s.parts[0][1] for s in statements if not s.parts[0][0].length]
                self.findings += [warning("quantity-unused", source, text=source.text) for source in unused]
                return self.evaluate([s for s in statements if s.parts[0][0].length])
        values = []
        for statement in statements:
            source = statement.parts[0][1]
            try:
                value = sum(stated_m(says, self.scene, scale.bare_m) for says, _ in statement.parts)
            except ValueError:
                unitless = statement.parts[0][0].bare and not scale.bare_m
                if unitless and scale.unit_m:
                    self.findings.append(warning("quantity-unused", source, text=source.text))
                    continue
                self.excused.add(statement.edge)
                self.findings.append(error("unit-doubt" if unitless else "number-doubt", source, text=source.text))
                continue
            if value > 0:
                values.append((statement, value * statement.share))
        return values

    def refuse_untyped(self, values: list[tuple[Statement, float]]) -> None:
        """Among dimensions typed over, one left at what CAD measured on a sketch was forgotten."""
        typed = [value / statement.drawn for statement, value in values if not statement.measured]
        for statement, value in values if len(typed) > 1 and not self.out.scale.unit_m else ():
            power = math.log10(value / statement.drawn)
            if statement.measured and abs(power - round(power)) < 1e-3:
                self.findings.append(error("dimension-untyped", statement.parts[0][1], text=statement.parts[0][1].text))

    def question_scale(self, values: list[tuple[Statement, float]]) -> None:
        """A plan is drawn to scale, so labels that do not fit its note may be something else, such as sizes."""
        ratio = next((ratio for _, ratio in self.scene.drafting.scales if ratio), None)
        if (
            values
            and ratio
            and self.part.view == "plan"
            and not self.out.scale.unit_m
            and self.scene.hints.to_scale is None
        ):
            whole = all((statement.parts[0][0].bare or "").isdigit() for statement, _ in values)
            source = values[0][0].parts[0][1]
            self.findings.append(
                (error if whole else warning)("scale-unfit", source, text=source.text, ratio=str(ratio))
            )

    def apply(self, values: list[tuple[Statement, float]]) -> None:
        """Each statement fixes the distance between two stations of a line; a length follows from any chain of them."""
        graph, lines = self.graph, straight_lines(self.part, self.h)
        by_line: dict[Edge, list[tuple[Statement, float]]] = {}
        for statement, value in sorted(values, key=lambda pair: (pair[0].spare, pair[0].drawn, pair[1])):
            by_line.setdefault(lines.find(statement.edge), []).append((statement, value))
        members: dict[Edge, list[Edge]] = {}
        for edge in self.edges:
            members.setdefault(lines.find(edge), []).append(edge)
        for line, stated in by_line.items():
            self._solve_line(members[line], stated, unit(*graph.ends(line)))

    def _solve_line(self, edges: list[Edge], stated: list[tuple[Statement, float]], axis: tuple[float, float]) -> None:
        def sense(edge: Edge) -> int:
            return 1 if dot(unit(*self.graph.ends(edge)), axis) > 0 else -1

        links: dict[Station, list[tuple[Station, float]]] = {}
        sources: dict[Station, list[tuple[Station, Statement]]] = {}
        tied, extra = Groups(), []
        for statement, value in stated:
            signed = value * sense(statement.edge) * (1 if statement.forward else -1)
            if not tied.join(statement.start, statement.end):
                extra.append((statement, signed))
                continue
            for here, there, offset in (
                (statement.start, statement.end, signed),
                (statement.end, statement.start, -signed),
            ):
                links.setdefault(here, []).append((there, offset))
                sources.setdefault(here, []).append((there, statement))
        position: dict[Station, float] = {}
        for first in links:
            waiting = [] if first in position else [first]
            position.setdefault(first, 0.0)
            while waiting:
                here = waiting.pop()
                for there, offset in links[here]:
                    if there not in position:
                        position[there] = position[here] + offset
                        waiting.append(there)
        for edge in edges:
            if edge.a in position and tied.find(edge.a) == tied.find(edge.b):
                length = round((position[edge.b] - position[edge.a]) * sense(edge), 6)
                own = [s for there, s in sources[edge.a] if there == edge.b]
                used = own or [s for vertex in (edge.a, edge.b) for _, s in sources[vertex]]
                self.measures[edge].sources = tuple(source for s in used for _, source in s.parts)
                self.measures[edge].length_m = length if length > 0 else None
        for statement, signed in extra:
            self._check_extra(statement, abs(signed), abs(position[statement.end] - position[statement.start]), edges)

    def _check_extra(self, statement: Statement, value: float, known: float, line: list[Edge]) -> None:
        """A figure for what is known already must agree with it, or be the overall length of a stretch around it."""
        totals = [known]
        if statement.spare:
            start, end = self.graph.ends(statement.edge)
            ordered = sorted(line, key=lambda edge: locate(between(*self.graph.ends(edge)), start, end)[0])
            own = ordered.index(statement.edge)
            lengths = [self.measures[edge].length_m or math.nan for edge in ordered]
            spans = ((i, j) for i in range(max(0, own - 12), own + 1) for j in range(own + 1, own + 13))
            totals += [sum(lengths[i:j]) for i, j in spans]
        if not any(abs(total - value) <= 0.011 + 0.002 * value for total in totals):
            source = statement.parts[0][1]
            self.findings.append(error("lengths-disagree", source, text=source.text, length=known))

    def from_levels(self) -> None:
        """On an isometric, two level marks give the vertical between them."""
        level = [edge for edge, m in self.measures.items() if m.direction and m.direction[2] == 0]
        floors = Groups((edge.a, edge.b) for edge in level)
        heights: dict[int, LevelMark] = {}
        for mark in find_level_marks(self.part, self.scene, self.edges, self.part.vertices):
            on_riser = isinstance(mark.place, Edge) and mark.place not in level
            floor = floors.find(mark.place.a if isinstance(mark.place, Edge) else mark.place)
            if on_riser or abs(heights.setdefault(floor, mark).metres - mark.metres) > 0.02:
                self.findings.append(warning("quantity-unused", mark.source, text=mark.source.text))
        for edge, measure in self.measures.items() if heights else ():
            low, high = heights.get(floors.find(edge.a)), heights.get(floors.find(edge.b))
            if not low or not high or low is high:
                continue
            rise = high.metres - low.metres
            self.levelled.add(edge)
            is_open = measure.direction is None or _is_oblique(measure)
            if is_open and measure.length_m and abs(rise) <= measure.length_m:
                across, (x, y) = math.sqrt(1 - (rise / measure.length_m) ** 2), unit(*self.graph.ends(edge))
                measure.direction = (x * across, y * across, rise / measure.length_m)
            elif measure.direction and measure.length_m is None and rise * measure.direction[2] > 0:
                measure.length_m, measure.sources = rise / measure.direction[2], (low.source, high.source)
            elif measure.direction and measure.length_m and abs(measure.length_m * measure.direction[2] - rise) > 0.05:
                noted = measure.length_m * measure.direction[2]
                self.findings.append(error("level-disagrees", high.source, text=high.source.text, rise=noted))

    def _saved_by_bends(self, unit_m: float) -> dict[int, float]:
        """By corner, what each of its two legs is shorter for being bent."""
        bends = [bend for bend in self.scene.bends if bend.saved_m(unit_m)]
        corners = [vertex for vertex in self.part.vertices if bends and self.graph.degree(vertex) == 2]
        found = near(self.graph.dots(corners), as_points([bend.corner for bend in bends]), 0.35 * self.h)
        return {corners[index]: bends[nearest[0][1]].saved_m(unit_m) / 2 for index, nearest in found.items()}

    def _is_called_an_offset(self, edge: Edge) -> bool:
        """A leg at 60° on an isometric may climb at 45°, or be level and turned on plan. A note tells them apart."""
        notes = [k for k in self.scene.labels if k.says.rise or re.search(r"(?<![\d.,])45 ?o", k.says.folded)]
        return edge in self.levelled or bool(near(boxes(notes), self.graph.lines([edge]), 4 * self.h))

    def finish(self) -> None:
        unit_m = self.out.scale.unit_m
        saved_m = self._saved_by_bends(unit_m) if unit_m else {}
        if self.out.scale.disputed and any(measure.length_m is None for measure in self.measures.values()):
            self.findings.append(error("unit-disputed", self.graph.source(self.edges[0])))
            self.excused.update(self.edges)
        for edge, measure in self.measures.items():
            where = self.graph.source(edge)
            if measure.length_m is None and unit_m:
                length_m = measure.drawn * unit_m - saved_m.get(edge.a, 0.0) - saved_m.get(edge.b, 0.0)
                measure.length_m, measure.scaled = round(length_m, 6 if self.graph.is_curved(edge) else 3), True
                measure.sources = (where,)
            elif measure.length_m is None and edge not in self.excused:
                self.findings.append(error("no-length", where))
            elif measure.length_m and unit_m and not agrees(measure.length_m, measure.drawn, unit_m, self.h):
                label = measure.sources[0]
                self.findings.append(warning("off-scale", label, text=label.text, drawn=measure.drawn * unit_m))
            if measure.direction is None:
                self.findings.append(error("slope-unknown", where))
            elif self.part.view == "isometric" and _is_oblique(measure) and not self._is_called_an_offset(edge):
                self.findings.append(error("slope-doubt", where))
        if any(measure.scaled for measure in self.measures.values()) and self.out.scale.guessed:
            self.findings.append(warning("unit-assumed", self.graph.source(self.edges[0]), metres=unit_m))


def measure_edges(part: Part, scene: Scene) -> Lengths:
    solver = _Solver(part, scene)
    dimensions, unused = from_dimensions(part, scene, solver.edges)
    labels, doubts = from_labels(part, scene, solver.edges, len(dimensions))
    solver.findings += unused + doubts
    values = solver.evaluate(dimensions + labels)
    solver.refuse_untyped(values)
    solver.question_scale(values)
    values, shared = share_at_regulators(values, part, solver.out.scale.unit_m, scene.h)
    solver.findings += shared
    solver.apply(values)
    if part.view in ("isometric", "oblique"):
        solver.from_levels()
    solver.finish()
    return solver.out
