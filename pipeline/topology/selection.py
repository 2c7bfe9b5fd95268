"""Finds which line work is the pipe: of the styles that end at the captions, the one that joins them best."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pipeline.drawing.primitives import Style
from pipeline.model.findings import Finding
from pipeline.topology.captions import outlines
from pipeline.topology.double_lines import centre_lines
from pipeline.topology.geometry import as_points, axis_deg, near
from pipeline.topology.graph import Graph
from pipeline.topology.joints import build_graph
from pipeline.topology.scene import Scene
from pipeline.topology.segments import Segment
from pipeline.topology.space import build_in_space
from pipeline.topology.symbols import matches
from pipeline.topology.terminals import REACH_H, Terminals, find_terminals
from pipeline.topology.views import looks_isometric
from pipeline.topology.words import name_words, says

_MOST_WALLS = 5000
_TRAITS: tuple[Callable[[Style], object], ...] = (
    lambda style: style,
    lambda style: style.layer,
    lambda style: style.color,
    lambda style: style.weight,
)


@dataclass
class Pipe:
    graph: Graph
    terminals: Terminals
    findings: list[Finding]
    layers: list[str]
    live: set[int]
    """The components that have a supply or a consumer."""
    distinct: bool
    """Its style is the pipe's alone, so a line of that style which leads nowhere is a fault and not clutter."""
    faults: int

    @property
    def score(self) -> tuple[bool, int, int]:
        return bool(self.terminals.having("supply")), len(self.terminals.having("consumer")), -self.faults


def _candidates(scene: Scene) -> Iterator[set[Style]]:
    styles = {segment.style for segment in scene.segments}
    if scene.hints.pipe_layers:
        yield {style for style in styles if matches(style.layer, scene.hints.pipe_layers)}
        return
    likely = {style for style in styles if not says("other_layer", name_words(style.layer))}
    named = {style for style in likely if says("gas_layer", name_words(style.layer))}
    segments = [segment for segment in scene.segments if segment.style in (likely or styles)]
    anchors = [caption for caption in scene.captions if caption.states_load or caption.names_supply][:200]
    ends = as_points([point for segment in segments for point in (segment.a, segment.b)])
    votes: Counter[Style] = Counter()
    nearest = set()
    for found in near(outlines(anchors), ends, REACH_H * scene.h).values():
        votes.update(dict.fromkeys((segments[end // 2].style for _, end in found), 1))
        nearest.add(segments[found[0][1] // 2].style)
    leading = sorted(votes, key=lambda style: (-votes[style], style not in named, -style.weight, style))[:3]
    if leading and leading[0] in named:
        yield {style for style in named if style.layer == leading[0].layer}
    yield named
    for trait in _TRAITS:
        for voted in leading:
            yield {style for style in likely | {voted} if trait(style) == trait(voted)}
    for trait in _TRAITS[:2]:
        yield {style for style in styles if trait(style) in map(trait, nearest)}
    yield likely
    yield styles


def _attempts(scene: Scene, styles: set[Style]) -> Iterator[Pipe]:
    """The lines as they are and, if that leaves faults, as the walls of a pipe."""
    segments = [segment for segment in scene.segments if segment.style in styles]
    yield _attempt(scene, styles, segments)
    if len(segments) < _MOST_WALLS and (axes := centre_lines(segments, scene.h)):
        yield _attempt(scene, styles, axes)


def _attempt(scene: Scene, styles: set[Style], segments: list[Segment]) -> Pipe:
    climbing = [segment for segment in segments if abs(segment.z[0] - segment.z[1]) > scene.h]
    # An end snapped to a stray height does not make a model of a plan.
    planned = climbing and (
        "plan" in (view for _, view in scene.drafting.views) or any(k.says.rise for k in scene.labels)
    )
    spatial = any(segment.length < scene.h or not planned for segment in climbing)
    axes = (axis_deg(s.a, s.b) for s in segments if s.length > scene.h)
    if scene.hints.view == "3d" or (spatial and not scene.hints.view and not looks_isometric(list(axes))):
        graph, findings = build_in_space(segments, scene.symbols, scene.h)
    else:
        flat = [segment for segment in segments if segment.a != segment.b]
        graph, findings = build_graph(flat, scene.symbols, scene.labels, scene.h)
    terminals = find_terminals(graph, scene)
    find = terminals.components.find
    fed = {find(terminal.vertex) for terminal in terminals.having("supply")}
    loaded = {find(terminal.vertex) for terminal in terminals.having("consumer")}
    live = fed | loaded
    open_ends = sum(find(terminal.vertex) in live for terminal in terminals.having(""))
    lengths: Counter[bool] = Counter()
    for edge in graph.edges():
        lengths[find(edge.a) in live] += graph.length(edge)  # type: ignore[assignment]
    layers = sorted({style.layer for style in styles})
    named = bool(scene.hints.pipe_layers) or all(says("gas_layer", name_words(layer)) for layer in layers)
    distinct = named or lengths[False] < 0.25 * lengths[True]
    return Pipe(graph, terminals, findings, layers, live, distinct, open_ends + len(fed ^ loaded))


def find_pipe(scene: Scene) -> Pipe | None:
    """None if there is no line work that reaches a supply or a consumer."""
    best, tried = None, [set[Style]()]
    appliances = sum(says("appliance", c.folded) and not c.names_supply for c in scene.captions)
    for styles in _candidates(scene):
        if styles in tried:
            continue
        tried.append(styles)
        for pipe in _attempts(scene, styles):
            if pipe.live and (best is None or pipe.score > best.score):
                best = pipe
                whole = pipe.score[0] and not pipe.faults and not pipe.terminals.stray_loads
                if whole and pipe.score[1] >= appliances:
                    return best
    return best
