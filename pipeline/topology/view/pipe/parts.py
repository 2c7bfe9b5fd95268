"""Cuts the pipe into pieces, finds where the gas enters each, and groups them by their projection."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import shapely

from pipeline.model.findings import Finding, Point, error, warning
from pipeline.model.quantities import fold
from pipeline.topology import reach
from pipeline.topology.geometry import Rect, as_points, near
from pipeline.topology.sheet.labels import boxes
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.levels import Datum
from pipeline.topology.text.references import Way
from pipeline.topology.text.storeys import find_storeys
from pipeline.topology.text.words import is_foreign, pattern, says
from pipeline.topology.view.pipe.ends import Ends, settle_ends
from pipeline.topology.view.pipe.floor_lines import find_floor_lines
from pipeline.topology.view.pipe.graph import Edge, Graph
from pipeline.topology.view.pipe.inline import Seat
from pipeline.topology.view.pipe.projection import Signs, find_projection
from pipeline.topology.view.pipe.roles import Role, Terminal
from pipeline.topology.view.pipe.selection import Pipe
from pipeline.topology.view.scene.scene import Scene

_PLANS = (Projection.PLAN, Projection.PLAN_OR_ELEVATION)


@dataclass
class Part:
    """All of a region's pipe that is drawn in one projection. Measuring adds vertices to it."""

    view: Projection
    graph: Graph
    vertices: list[int]
    terminals: dict[int, Terminal]
    roots: list[int]
    """Where the gas enters: the supplies, and one port of each piece that has none."""
    seats: list[Seat]
    distinct: bool
    layers: list[str]
    findings: list[Finding] = field(default_factory=list)

    def edges(self) -> list[Edge]:
        return _edges(self.graph, self.vertices)

    def vertex_at(self, edge: Edge, at: Point, snap: float) -> int:
        known = len(self.graph.points)
        vertex = self.graph.vertex_at(self.graph.piece_at(edge, at), at, snap)
        self.vertices += [vertex] if vertex >= known else []
        return vertex

    def having(self, *roles: Role) -> list[Terminal]:
        return [terminal for terminal in self.terminals.values() if terminal.role in roles]


@dataclass(frozen=True, eq=False)
class _Piece:
    vertices: list[int]
    terminals: list[Terminal]
    roots: list[int]
    projection: Projection


def _edges(graph: Graph, vertices: list[int]) -> list[Edge]:
    return [edge for vertex in vertices for edge in graph.around[vertex].values() if edge.a == vertex]


def _inlet_rank(port: Terminal) -> tuple[bool, bool, bool, str]:
    reference = port.reference
    if reference is None:
        return True, False, False, port.name
    goes_out = reference.way is Way.OUT or reference.to_typical
    return (
        reference.way is not Way.IN,
        reference.is_copy,
        goes_out or bool(reference.rise),
        min(reference.marks, default=""),
    )


def _roots(terminals: list[Terminal]) -> list[int]:
    supplies = [terminal.vertex for terminal in terminals if terminal.role is Role.SUPPLY]
    ports = [terminal for terminal in terminals if terminal.role is Role.PORT]
    ports = [port for port in ports if not (port.reference and port.reference.is_copy)]
    return supplies or [port.vertex for port in sorted(ports, key=_inlet_rank)[:1]]


def _shows_a_floor(scene: Scene) -> bool:
    """By its walls, or by heights over it."""
    has_heights = any(label.says.level and label.says.level.datum is Datum.FLOOR for label in scene.labels)
    return has_heights or any(is_foreign(segment.style.layer) for segment in scene.segments)


def _shows_rooms(scene: Scene) -> bool:
    """By their names, or by heights over their floor. Walls are on an elevation too."""
    names = [k for k in scene.labels if k.foreign and k.says.words and not k.says.level]
    return bool(names) or any(label.says.level and label.says.level.datum is Datum.FLOOR for label in scene.labels)


def is_an_unnamed_view(scene: Scene) -> bool:
    """A view of a whole sheet that is called neither plan nor elevation, and shows no rooms."""
    title, context = scene.region.title, scene.context
    is_said = context.hints.view or title.projections or context.has_rises
    is_said = is_said or Projection.PLAN in scene.drafting.projections
    is_bare = not _shows_rooms(scene) if title.text else context.has_title_block and not _shows_a_floor(scene)
    return is_bare and not is_said


def _storeys_climb(scene: Scene) -> bool:
    """Three storeys or more are named, each higher on the sheet than the one under it."""
    heights: dict[int, float] = {}
    for label in scene.labels:
        storeys = find_storeys(re.split(pattern("idem").pattern, label.says.folded)[0])
        heights |= {storeys[0]: label.text.center[1]} if len(storeys) == 1 else {}
    ys = [heights[storey] for storey in sorted(heights)]
    return len(ys) > 2 and all(high > low + reach.STACK * scene.h for low, high in pairwise(ys))


def _has_floors_one_over_another(scene: Scene) -> bool:
    """Too far apart to be a list of levels."""
    lines = [line for line in find_floor_lines(scene) if line.level_m is not None]
    return len(lines) > 2 and all(high.y - low.y > reach.STUB * scene.h for low, high in pairwise(lines))


def _has_axes(scene: Scene) -> bool:
    letters = {k.text.text.upper(): k.text.center for k in scene.labels if k.text.text.upper() in ("X", "Y", "Z")}
    is_a_sign = len(letters) == 3 and Rect.around(letters.values()).size <= reach.CAPTION * scene.h
    return is_a_sign and max(letters, key=lambda letter: letters[letter][1]) == "Z"


def _projection(graph: Graph, edges: list[Edge], scene: Scene) -> Projection:
    if view := scene.context.hints.view:
        return Projection(view)
    notes = boxes([label for label in scene.labels if label.says.rise])
    titled = scene.region.title.projections
    scale = scene.region.title.scale
    has_risers = bool(near(notes, graph.lines(edges if len(notes) else []), reach.NAME * scene.h))
    signs = Signs(
        risers=has_risers,
        floor_lines=len(find_floor_lines(scene)) > 1
        or (titled == {Projection.PLAN_OR_ELEVATION} and _storeys_climb(scene)),
        is_titled=bool(titled),
        is_titled_plan=titled == {Projection.PLAN} and (not scene.context.is_only_view or bool(scale and scale.ratio)),
        is_a_sketch=not titled and scale is not None and scale.ratio is None,
        is_bare=titled == {Projection.PLAN} and not (has_risers or scene.drafting.ratio or _shows_a_floor(scene)),
        has_axes=_has_axes(scene),
        names_only_a_storey=not says("plan", fold(scene.region.title.text)),
    )
    found = find_projection(graph, edges, scene.drafting, signs)
    if found is Projection.PLAN and _has_floors_one_over_another(scene):
        return Projection.UNKNOWN
    return Projection.PLAN if found is Projection.PLAN_OR_ELEVATION and scene.context.has_rises else found


def _live_pieces(pipe: Pipe, scene: Scene, ends: Ends) -> list[_Piece]:
    graph, find = pipe.graph, pipe.terminals.components.find
    held: dict[int, list[Terminal]] = {}
    for terminal in ends.terminals.values():
        held.setdefault(find(terminal.vertex), []).append(terminal)
    groups = [g for g in pipe.terminals.components.collect(graph.vertices()) if find(g[0]) in pipe.live]

    def is_sure(group: list[int]) -> bool:
        own = held.get(find(group[0]), [])
        return any(
            t.role in (Role.CONSUMER, Role.PORT) or (t.role is Role.SUPPLY and (t.figures or t.is_answered))
            for t in own
        )

    # A word such as ENTRADA beside a stray line is no second supply.
    has_source = any(is_sure(group) and _roots(held[find(group[0])]) for group in groups)
    pieces = []
    for group in filter(is_sure, groups) if has_source else groups:
        own = held.get(find(group[0]), [])
        pieces.append(_Piece(group, own, _roots(own), _projection(graph, _edges(graph, group), scene)))
    return pieces


def _by_projection(pieces: list[_Piece]) -> dict[Projection, list[_Piece]]:
    """Only a plan beside an isometric is another view; anything else is a piece of the same one."""
    main = max(pieces, key=lambda p: (bool(p.roots), p.projection is Projection.ISOMETRIC, len(p.vertices)))
    grouped: dict[Projection, list[_Piece]] = {}
    for piece in sorted(pieces, key=lambda piece: piece is not main):
        both = {piece.projection, main.projection}
        is_other = Projection.ISOMETRIC in both and not both.isdisjoint(_PLANS)
        grouped.setdefault(piece.projection if is_other else main.projection, []).append(piece)
    if len(grouped) == 1:
        return grouped
    merged: dict[Projection, list[_Piece]] = {}
    for projection, own in grouped.items():
        merged.setdefault(Projection.PLAN if projection in _PLANS else projection, []).extend(own)
    return merged


def _detached(graph: Graph, piece: _Piece, fed: list[Edge]) -> Finding:
    """Points at the end of the piece that comes nearest to the rest."""
    ends = [vertex for vertex in piece.vertices if graph.degree(vertex) == 1] or piece.vertices
    (indexes, _), distances = shapely.STRtree(graph.lines(fed)).query_nearest(graph.dots(ends), return_distance=True)
    return error("detached", graph.vertex_source(ends[indexes[distances.argmin()]]))


def _unfed(graph: Graph, pieces: list[_Piece]) -> list[Finding]:
    fed = [edge for piece in pieces if piece.roots for edge in _edges(graph, piece.vertices)]
    if fed:
        return [_detached(graph, piece, fed) for piece in pieces if not piece.roots]
    bare = [t for piece in pieces for t in piece.terminals if not t.figures and t.role is not Role.CAP]
    bare.sort(key=lambda terminal: terminal.role is not Role.OPEN)
    return [error("no-supply", graph.vertex_source(bare[0].vertex if bare else pieces[0].vertices[0]))]


def _several_networks(graph: Graph, pieces: list[_Piece]) -> list[Finding]:
    """A second network with its own supply may be a copy, or a piece that has come off."""
    supplied = [piece for piece in pieces if any(terminal.role is Role.SUPPLY for terminal in piece.terminals)]
    return [warning("networks-several", graph.vertex_source(piece.roots[-1])) for piece in supplied[1:]]


def _part(projection: Projection, pieces: list[_Piece], pipe: Pipe, ends: Ends, h: float) -> Part:
    graph, find = pipe.graph, pipe.terminals.components.find
    vertices = [vertex for piece in pieces for vertex in piece.vertices]
    members = {find(piece.vertices[0]) for piece in pieces}
    seats = [s for s in ends.seats if find(s.edge.a) in members and graph.degree(s.edge.a) and graph.degree(s.edge.b)]
    joints = [finding for finding in pipe.findings if finding.at]
    lines = graph.lines(_edges(graph, vertices) if joints else [])
    findings = [finding for vertex, finding in ends.findings.items() if find(vertex) in members]
    findings += _unfed(graph, pieces) + _several_networks(graph, pieces)
    findings += [joints[index] for index in near(as_points([f.at for f in joints if f.at]), lines, h)]
    terminals = {terminal.vertex: terminal for piece in pieces for terminal in piece.terminals}
    roots = [root for piece in pieces for root in piece.roots]
    return Part(projection, graph, vertices, terminals, roots, seats, pipe.distinct, pipe.layers, findings)


def find_parts(pipe: Pipe, scene: Scene) -> list[Part]:
    """One, unless an untitled plan stands beside an isometric. The plan comes last."""
    ends = settle_ends(pipe, scene)
    pieces = _live_pieces(pipe, scene, ends)
    parts = (
        [_part(projection, own, pipe, ends, scene.h) for projection, own in _by_projection(pieces).items()]
        if pieces
        else []
    )
    return sorted(parts, key=lambda part: part.view is Projection.PLAN)
