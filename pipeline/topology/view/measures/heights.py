"""The verticals of a plan: from riser notes, level marks, heights at the points, and a note on where the pipe runs."""

import re
from collections.abc import Sequence

from pipeline.model.findings import Finding, error
from pipeline.topology import reach
from pipeline.topology.geometry import as_points, near
from pipeline.topology.ledger import Ledger, Purpose, claims
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.levels import Datum, Height, bare_number
from pipeline.topology.text.words import says
from pipeline.topology.view.context import NO_MARK
from pipeline.topology.view.measures.answered import AnsweredRise
from pipeline.topology.view.measures.figures import stated_m
from pipeline.topology.view.measures.levels import is_floor_level, level_mark, loose_marks, marks_in_captions
from pipeline.topology.view.measures.noted_heights import with_notes
from pipeline.topology.view.measures.risers import Risers
from pipeline.topology.view.measures.walking import SAME_LEVEL_M, Heights, Mark, Spot, Vertical, Walker
from pipeline.topology.view.pipe.flow import Stretch
from pipeline.topology.view.pipe.graph import Edge
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.roles import Role
from pipeline.topology.view.scene.scene import Scene
from pipeline.topology.view.scene.symbols import Symbol

_TALLEST_RISER_M = 30


def _noted_rise_m(label: Label, mark: str | None, bare_m: float | None) -> float:
    number = bare_number(label.says.bare, mark) if label.says.bare else 0.0
    unit_m = 1.0 if number < _TALLEST_RISER_M else bare_m if bare_m != 1 else None
    return label.says.rise * stated_m(label.says, mark, unit_m or (0.001 if number >= 1000 else None))


def _levels_of_rooms(part: Part, scene: Scene, free: list[Label]) -> list[Label]:
    """On the plan of one storey, a level that stands clear of the pipe is the floor's."""
    levels = [k for k in free if k.says.level and not (k.says.rise or k.says.figures or k.says.sizes or k.pointer)]
    is_one_storey = len(scene.region.title.storeys) == 1 or not scene.context.is_only_view
    levels = [k for k in levels if is_one_storey and not says("piping", k.says.folded)]
    by_pipe = near(boxes(levels), part.graph.lines(part.edges() if levels else []), reach.NOTE * scene.h)
    return [label for index, label in enumerate(levels) if index not in by_pipe]


def _floor_level_m(part: Part, scene: Scene, free: list[Label]) -> float | None:
    """By the title, the job's list of levels, or the only floor level that the plan shows."""
    title = scene.region.title
    try:
        if title.floor_level:
            return title.floor_level.metres(scene.mark)
        if len(title.storeys) == 1 and title.storeys[0] in scene.context.floor_levels_m:
            return scene.context.floor_levels_m[title.storeys[0]]
        shown = [k.says.level for k in free if is_floor_level(k) or (k.foreign and not k.says.words)]
        shown = shown or [label.says.level for label in _levels_of_rooms(part, scene, free)]
        levels = {level.metres(scene.mark) for level in shown if level and level.datum is Datum.SITE}
    except ValueError:
        return None
    return levels.pop() if len(levels) == 1 and len(title.storeys) < 2 else None


def _after(vertex: int, part: Part) -> Spot:
    """The level that a note at the supply sends the pipe to is that of the first leg, not the supply's own."""
    return part.graph.only_edge(vertex) if vertex in part.roots and part.graph.degree(vertex) == 1 else vertex


def _from_other_views(part: Part, scene: Scene) -> dict[Spot, Mark]:
    """Across a match line the pipe keeps its height."""
    marks: dict[Spot, Mark] = {}
    for port in (port for port in part.having(Role.PORT) if port.vertex in part.roots and port.reference):
        assert port.reference is not None
        heights = scene.context.port_heights
        known = {heights[mark] for mark in port.reference.marks or {NO_MARK} if mark in heights}
        if len(known) == 1 and not port.reference.is_riser:
            where = port.captions[0].source if port.captions else part.graph.vertex_source(port.vertex)
            marks[port.vertex] = Mark(*known.pop(), where)
    return marks


def _written_marks(
    risers: Risers, part: Part, scene: Scene, free: list[Label], floor_m: float | None, out: Heights
) -> dict[Spot, Mark]:
    ports = {terminal.vertex for terminal in part.having(Role.PORT)}
    sites = [v for v in part.vertices if v in risers.symbols or v in risers.notes or part.graph.degree(v) == 1]
    found = marks_in_captions(part, scene, with_rises=False)
    captioned = {mark.label for mark in found}
    loose = loose_marks(part, scene, [label for label in free if label not in captioned], sites)
    has_run_height = bool(scene.context.building.run_heights)
    floors = [
        k
        for k in loose
        if has_run_height and k.datum is Datum.SITE and k.metres == floor_m and isinstance(k.place, Edge)
    ]
    found += [mark for mark in loose if mark not in floors]
    found += [
        m
        for vertex, label in risers.notes.items()
        if vertex not in ports
        for m in level_mark(label, _after(vertex, part), scene.mark)
    ]
    out.claims.extend(claims((mark.label for mark in found + floors), Purpose.LEVEL))
    marks: dict[Spot, Mark] = {}
    for mark in found:
        own = Mark(mark.metres, mark.datum, mark.label.source)
        known = marks.setdefault(mark.place, own)
        if known.datum is own.datum and abs(known.metres - own.metres) > SAME_LEVEL_M:
            out.findings.append(error("riser-doubt", own.source, text=own.source.text))
    for point in (point for point in part.having(Role.CONSUMER) if point.vertex not in out.verticals):
        if not scene.context.names.has_rises and (listed := scene.context.names.height_of(point.name, point.tags)):
            known = marks.setdefault(point.vertex, Mark(listed.metres, listed.datum, listed.source))
            if known.datum is listed.datum and abs(known.metres - listed.metres) > SAME_LEVEL_M:
                out.findings.append(error("riser-doubt", known.source, text=known.source.text))
    sent = _from_other_views(part, scene)
    for own, other in ((marks[spot], sent[spot]) for spot in sent.keys() & marks.keys()):
        if own.datum is other.datum and abs(own.metres - other.metres) > SAME_LEVEL_M:
            out.findings.append(error("level-disagrees", own.source, text=own.source.text, rise=0.0))
    return sent | marks


def _on_one_datum(
    marks: dict[Spot, Mark], floor_m: float | None, scene: Scene, out: Heights
) -> tuple[dict[Spot, Mark], Datum]:
    of_site = [mark for mark in marks.values() if mark.datum is Datum.SITE]
    if not of_site:
        return marks, Datum.FLOOR
    if floor_m is None and len(of_site) < len(marks) and any(scene.region.title.storeys):
        out.findings.append(error("floor-no-level", of_site[0].source, view=scene.region.title.text))
    shift = {Datum.SITE: 0.0, Datum.FLOOR: floor_m or 0.0}
    return {spot: mark._replace(metres=mark.metres + shift[mark.datum]) for spot, mark in marks.items()}, Datum.SITE


def _marks_every_node(symbol: Symbol, part: Part) -> bool:
    """Whether its like stand at all tees and ends, as the nodes' marks of a branching pipe do."""
    graph = part.graph
    nodes = [vertex for vertex in part.vertices if graph.degree(vertex) != 2]
    like = [k.at for k in part.seats if (k.symbol.block, k.symbol.shapes) == (symbol.block, symbol.shapes)]
    marked = near(graph.dots(nodes), as_points(like), symbol.radius)
    return len(nodes) > 2 and len(marked) == len(nodes)


def _unsettled(risers: Risers, part: Part, scene: Scene, walker: Walker, free: list[Label]) -> list[Finding]:
    """A plain circle on a run may be a riser. It is one if its like are, or if an open figure stands near."""
    graph, verticals, findings = part.graph, walker.out.verticals, list[Finding]()
    known = {(s.block, s.shapes) for vertex, s in risers.symbols.items() if vertex in verticals}
    findings += [error("riser-no-height", graph.vertex_source(vertex)) for vertex in sorted(walker.doubtful)]
    perhaps, looks = [], {}
    for vertex in walker.open_risers - set(verticals):
        symbol, is_noted = risers.symbols.get(vertex), vertex in risers.notes
        if vertex in walker.settled and not is_noted:
            continue
        if not symbol or is_noted or symbol.kind or (symbol.block, symbol.shapes) in known:
            findings.append(error("riser-no-height", graph.vertex_source(vertex)))
        elif graph.degree(vertex) == 2:
            perhaps.append(graph.vertex_source(vertex))
            looks[symbol.block, symbol.shapes] = symbol
    figures = [k for k in free if perhaps and not (k.foreign or k.says.sizes or k.says.loads)]
    figures = [label for label in figures if re.search(r"\d[.,]\d", label.says.folded)]
    beside = near(as_points([place.at for place in perhaps if place.at]), boxes(figures), 2 * reach.NOTE * scene.h)
    are_node_marks = all(_marks_every_node(symbol, part) for symbol in looks.values())
    for number, place in enumerate(perhaps):
        if number in beside or not are_node_marks:
            findings.append(error("riser-no-height" if number in beside else "riser-perhaps", place))
    return findings


def _rises_to_levels(risers: Risers, out: Heights, mark: str | None) -> dict[int, float]:
    """`sobe p/ EL. +1,00` where the pipe leaves the plan."""
    rises_m: dict[int, float] = {}
    for vertex, height in out.port_heights.items():
        for level in level_mark(risers.notes[vertex], vertex, mark) if vertex in risers.notes else ():
            rise_m = round(level.metres - height.metres, 6)
            is_plain = level.datum is height.datum and rise_m * level.label.says.rise > 0
            rises_m |= {vertex: rise_m} if is_plain and vertex not in out.port_rises_m else {}
    return rises_m


def settle_heights(
    risers: Risers,
    part: Part,
    scene: Scene,
    ledger: Ledger,
    stretches: list[Stretch],
    bare_m: float | None,
    answered: Sequence[AnsweredRise] = (),
) -> Heights:
    if part.view is not Projection.PLAN:
        return Heights()
    free, ports = ledger.open(scene.labels), {terminal.vertex for terminal in part.having(Role.PORT)}
    out = Heights(floor_m=_floor_level_m(part, scene, free))
    for vertex, label in risers.notes.items():
        try:
            if label.says.measures and vertex in ports:
                out.port_rises_m[vertex] = _noted_rise_m(label, scene.mark, bare_m)
            elif label.says.measures:
                out.verticals[vertex] = Vertical(_noted_rise_m(label, scene.mark, bare_m), label.source)
        except ValueError:
            out.findings.append(error("number-doubt", label.source, text=label.text.text))
    for answer, spot in answered:
        if isinstance(spot, int) and spot in ports:
            out.port_rises_m[spot] = answer.figure
        else:
            out.verticals[spot] = Vertical(answer.figure, answer.source)
    marks = with_notes(_written_marks(risers, part, scene, free, out.floor_m, out), risers, part, scene, stretches, out)
    points = {
        t.vertex for t in part.having(Role.CONSUMER) if t.vertex in marks and marks[t.vertex].datum is Datum.FLOOR
    }
    out.marked_m.update(mark.metres for mark in marks.values())
    marks, datum = _on_one_datum(marks, out.floor_m, scene, out)
    passed = {t.vertex for t in part.having(Role.CONSUMER) if part.graph.degree(t.vertex) > 1}
    aside = {vertex: marks.pop(vertex) for vertex in passed if vertex in marks}
    out.stubs.update({vertex: out.verticals.pop(vertex) for vertex in passed if vertex in out.verticals})
    walker = Walker(
        marks,
        {*risers.symbols, *risers.notes} - ports - passed,
        points - passed,
        {t.vertex for t in part.having(Role.CONSUMER)},
        out,
    )
    paths = walker.walk(stretches)
    for vertex in sorted(passed.intersection(paths) - out.stubs.keys()):
        if vertex in aside and (run_m := walker.level_m(paths[vertex])) is not None:
            out.stubs[vertex] = Vertical(round(aside[vertex].metres - run_m, 6), aside[vertex].source)
        elif vertex in aside or vertex in risers.notes:
            out.findings.append(error("riser-no-height", part.graph.vertex_source(vertex)))
    out.root_levels_m.update(walker.root_levels_m if datum is Datum.SITE else {})
    unanswered = ports.difference(rise.spot for rise in answered)
    for vertex in (port for port in unanswered if port in paths and paths[port].root in walker.root_levels_m):
        out.port_heights[vertex] = Height(walker.root_levels_m[paths[vertex].root] + paths[vertex].metres, datum)
    out.port_rises_m.update(_rises_to_levels(risers, out, scene.mark))
    for vertex, label in risers.notes.items():
        if vertex in out.verticals and out.verticals[vertex].rise_m * label.says.rise < 0:
            rise_m = out.verticals[vertex].rise_m
            out.findings.append(error("level-disagrees", label.source, text=label.text.text, rise=rise_m))
    if not any(finding.code == "run-no-height" for finding in out.findings):
        out.findings.extend(_unsettled(risers, part, scene, walker, ledger.adding(out.claims).open(free)))
    return out
