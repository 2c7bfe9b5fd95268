"""Reads one view: scene, pipe, parts, and for each part its measures, legs and places. Then the ledger is closed."""

import math
from dataclasses import dataclass, replace
from functools import partial

from pipeline.model.answers import About, Outcome, about
from pipeline.model.findings import Finding, Phrase, error, warning
from pipeline.topology.ledger import Ledger, Purpose, claims
from pipeline.topology.sheet.labels import Enclosure
from pipeline.topology.sheet.regions import Region
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.levels import Height
from pipeline.topology.view.audit import close_ledger, open_loads
from pipeline.topology.view.context import NO_MARK, Context
from pipeline.topology.view.fittings import find_fittings
from pipeline.topology.view.fragment import DrawnLeg, Fragment, OpenFigure, Place, PlotScale, Port
from pipeline.topology.view.legs import LegMaker, Measured
from pipeline.topology.view.measures.answered import answered_rises
from pipeline.topology.view.measures.breaks import find_breaks
from pipeline.topology.view.measures.heights import settle_heights
from pipeline.topology.view.measures.lengths import measure_edges
from pipeline.topology.view.measures.naming import name_nodes, name_runs, place_listed_nodes
from pipeline.topology.view.measures.risers import place_risers
from pipeline.topology.view.measures.scale import Scale
from pipeline.topology.view.measures.sizes import find_sizes
from pipeline.topology.view.measures.walking import Heights
from pipeline.topology.view.pipe.floor_lines import FloorLine, find_floor_lines, floor_at
from pipeline.topology.view.pipe.flow import Stretch, find_stretches
from pipeline.topology.view.pipe.parts import Part, find_parts, is_an_unnamed_view
from pipeline.topology.view.pipe.selection import find_pipe
from pipeline.topology.view.places import PlaceReader
from pipeline.topology.view.scene.scene import Scene, prepare


def _marks(port: Port) -> frozenset[str]:
    return port.reference.marks or frozenset({NO_MARK})


@dataclass(frozen=True)
class ViewReading:
    fragments: tuple[Fragment, ...] = ()
    open_figures: tuple[OpenFigure, ...] = ()
    """Its loads, if no pipe was found in it."""
    outcomes: tuple[Outcome, ...] = ()

    def _level_ports(self, are_inlets: bool) -> list[Port]:
        ports = []
        for fragment in (fragment for fragment in self.fragments if fragment.projection is Projection.PLAN):
            fed = {leg.end for leg in fragment.legs}
            ports += [p.port for vertex, p in fragment.places.items() if p.port and (vertex not in fed) == are_inlets]
        return [port for port in ports if not port.reference.is_riser]

    def heights_sent(self) -> dict[str, Height]:
        return {mark: port.height for port in self._level_ports(False) if port.height for mark in _marks(port)}

    def unmarked_exits(self) -> int:
        return sum(not port.reference.marks for port in self._level_ports(False))

    def marks_received(self) -> set[str]:
        return {mark for port in self._level_ports(True) for mark in _marks(port)}


@dataclass(frozen=True)
class _PartReading:
    fragment: Fragment
    ledger: Ledger
    scale: Scale
    outcomes: list[Outcome]


def _of_scales(scene: Scene, scale: Scale) -> list[Outcome]:
    """Labels that agree with each other on another scale come before the designer's."""
    outcomes = []
    for answer in about(scene.context.hints.answers, About.DISTANCE):
        is_taken = math.isclose(scale.unit_m or 0.0, answer.figure, rel_tol=0.02)
        found = "" if is_taken or not scale.unit_m else f"1 = {scale.unit_m:.4g} m"
        outcomes += [Outcome(replace(answer, was=""), found)] if scale.unit_m else []
    return outcomes


def _with_captions(ledger: Ledger, part: Part) -> Ledger:
    captions = [caption for terminal in part.terminals.values() if terminal.role for caption in terminal.captions]
    spoken = [label for caption in captions for label in caption.labels if label.says.is_caption]
    return ledger.adding(claims(spoken, Purpose.CAPTION))


def _places(
    legs: list[DrawnLeg], part: Part, names: dict[int, str], floors: list[FloorLine], reader: PlaceReader
) -> dict[int, Place]:
    places = {}
    for leg in legs:
        for vertex, at in ((leg.start, leg.leg.start), (leg.end, leg.leg.end)):
            if at and (vertex not in places or leg.is_vertical):
                floor = floor_at(at[1], floors) if leg.is_vertical else None
                places[vertex] = Place(at, names.get(vertex, ""), floor.storey if floor else None)
    return places | {v: reader.described(places[v], t) for v, t in part.terminals.items() if t.role and v in places}


def _doubts_of_the_whole(
    part: Part, scene: Scene, stretches: list[Stretch], legs: list[DrawnLeg], scale: Scale
) -> list[Finding]:
    findings, where = [], legs[0].source
    scaled = {(leg.start, leg.end) for leg in legs if leg.leg.scaled}
    for stretch in stretches if not part.distinct else ():
        if stretch.closes_loop and any((vertex, edge.other(vertex)) in scaled for vertex, edge in stretch.steps):
            findings.append(error("loop-doubt", part.graph.source(stretch.steps[0][1])))
    if part.view in (Projection.UNKNOWN, Projection.PLAN_OR_ELEVATION):
        findings.append(error("view-doubt", where))
    if part.view is Projection.PLAN and is_an_unnamed_view(scene) and not any(leg.leg.rise_m for leg in legs):
        findings.append(error("view-doubt", where))
    is_titled = scene.context.hints.view or Projection.PLAN in scene.drafting.projections
    if part.view is Projection.PLAN and not (is_titled or scale.unit_m or any(leg.leg.rise_m for leg in legs)):
        is_settled = not scene.context.has_title_block or scene.context.has_rises
        findings.append(warning("plan-assumed", where) if is_settled else error("view-doubt", where))
    return findings


def _floor_levels(floors: list[FloorLine], heights: Heights, scene: Scene) -> tuple[tuple[int, float], ...]:
    storeys = scene.region.title.storeys
    own = [(storeys[0], heights.floor_m)] if len(storeys) == 1 and heights.floor_m is not None else []
    return (*own, *((line.storey, line.level_m) for line in floors if line.level_m is not None))


def _plot_scale(part: Part, scene: Scene, scale: Scale) -> PlotScale | None:
    ratio = scene.drafting.ratio
    if not ratio or not scale.unit_m or part.view is Projection.MODEL:
        return None
    return PlotScale(ratio, 1000 * scale.unit_m / ratio)


def _read_part(part: Part, scene: Scene, ledger: Ledger) -> _PartReading:
    floors = find_floor_lines(scene) if part.view.shows_heights else []
    breaks = find_breaks(part, scene, ledger)
    ledger = ledger.adding(breaks.claims + claims((k for line in floors for k in line.labels), Purpose.STOREY))
    risers = place_risers(part, scene, ledger)
    listed = place_listed_nodes(part, scene, ledger)
    tags = name_runs(part, scene, ledger.adding(listed.claims))
    ledger = ledger.adding(risers.claims + listed.claims + tags.claims)
    if listed.nodes and breaks.lengths:  # naming may have split a riser
        breaks = find_breaks(part, scene, scene.ledger)
    lengths = measure_edges(part, scene, ledger, breaks.lengths)
    stretches = find_stretches(part)
    settle = partial(
        settle_heights, risers, part, scene, ledger.adding(lengths.claims), stretches, lengths.scale.bare_m
    )
    heights, answers = settle(), scene.context.hints.answers if part.view is Projection.PLAN else ()
    rises = answered_rises(answers, part, stretches, {*heights.verticals, *heights.stubs}, scene.h) if answers else []
    heights = settle(rises) if rises else heights
    sizes = find_sizes(part, scene)
    ledger = ledger.adding(lengths.claims + heights.claims + sizes.claims)
    fitted = find_fittings(part, scene, ledger, breaks.lengths)
    maker = LegMaker(
        part.graph, Measured(lengths.measures, heights.verticals, fitted, sizes, breaks.omissions, tags.runs), scene.h
    )
    legs = [leg for stretch in stretches for leg in maker.legs(stretch)]
    nodes = list(dict.fromkeys(vertex for stretch in stretches for vertex in (stretch.start, stretch.end)))
    named = listed if listed.nodes else name_nodes(part, scene, ledger, nodes)
    reader = PlaceReader(part, scene, heights, lengths.levels_m | heights.root_levels_m)
    places = _places(legs, part, named.nodes, floors, reader)
    for stub in maker.stubs(heights.stubs):
        tee = places[stub.start]
        places |= {stub.start: replace(tee, appliance=None), stub.end: Place(tee.at, appliance=tee.appliance)}
        legs.append(stub)
    steps = (part, breaks, risers, lengths, heights, sizes, fitted, reader)
    findings = [finding for step in steps for finding in step.findings]
    circled = {label.text.text for label in scene.labels if label.enclosure is Enclosure.CIRCLE}
    fragment = Fragment(
        scene.region.title, part.view, places, tuple(legs),
        (*findings, *_doubts_of_the_whole(part, scene, stretches, legs, lengths.scale)),
        assumptions=tuple[Phrase, ...](lengths.scale.assumptions),
        floor_levels_m=_floor_levels(floors, heights, scene),
        floor_m=heights.floor_m,
        taken_names=frozenset({*circled, *named.nodes.values()}),
        layers=tuple(part.layers),
        source=scene.region.source if scene.region.source.at else legs[0].source,
        h=scene.h,
        marked_m=frozenset({*heights.marked_m, *lengths.levels_m.values()}),
        plotted_at=_plot_scale(part, scene, lengths.scale),
    )  # fmt: skip
    outcomes = [Outcome(rise.answer) for rise in rises] + _of_scales(scene, lengths.scale)
    return _PartReading(fragment, ledger.adding(named.claims), lengths.scale, outcomes)


def read_view(region: Region, context: Context) -> ViewReading:
    scene = prepare(region, context)
    pipe = find_pipe(scene)
    parts = find_parts(pipe, scene) if pipe else []
    if not pipe or not parts:
        return ViewReading(open_figures=tuple(open_loads(scene.captions, scene.mark)))
    ledger, readings = scene.ledger, []
    for part in parts:
        ledger = _with_captions(ledger, part)
    for part in parts:
        readings.append(_read_part(part, scene, ledger))
        ledger = readings[-1].ledger
    audit = close_ledger(pipe, parts, scene, ledger, to_scale=bool(readings[0].scale.unit_m))
    first = readings[0].fragment
    findings = (*scene.findings, *pipe.terminals.findings, *first.findings, *audit.findings)
    first = replace(first, findings=findings, open_figures=tuple(audit.open_figures), totals=tuple(audit.totals))
    outcomes = (*pipe.outcomes, *(outcome for reading in readings for outcome in reading.outcomes))
    return ViewReading((first, *(reading.fragment for reading in readings[1:])), outcomes=outcomes)
