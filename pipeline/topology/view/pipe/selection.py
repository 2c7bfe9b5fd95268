"""Finds which line work is the pipe: of the styles that end at the captions, the one that joins them best."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.drawing.primitives import Style
from pipeline.model.answers import About, Outcome, about
from pipeline.model.findings import Finding
from pipeline.topology import reach
from pipeline.topology.geometry import apart_deg, as_points, axis_deg, near, pairs
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.words import name_words, says
from pipeline.topology.view.pipe.answered import rejoin
from pipeline.topology.view.pipe.double_lines import centre_lines
from pipeline.topology.view.pipe.graph import Graph
from pipeline.topology.view.pipe.joints import build_graph
from pipeline.topology.view.pipe.projection import looks_isometric
from pipeline.topology.view.pipe.roles import Role
from pipeline.topology.view.pipe.space import build_in_space
from pipeline.topology.view.pipe.terminals import Terminals, find_terminals
from pipeline.topology.view.scene.captions import Caption, outlines
from pipeline.topology.view.scene.scene import Scene
from pipeline.topology.view.scene.segments import Segment
from pipeline.topology.view.scene.symbols import matches

_MOST_WALLS, _MOST_VOTERS = 5000, 200
_TRAITS: tuple[Callable[[Style], object], ...] = (
    lambda style: style,
    lambda style: style.layer,
    lambda style: style.color,
    lambda style: style.weight,
)


class Score(NamedTuple):
    """The better attempt compares greater."""

    has_source: bool
    figured_ends: int
    less_faults: int
    named_ends: int


@dataclass(frozen=True)
class Pipe:
    graph: Graph
    terminals: Terminals
    findings: list[Finding]
    layers: list[str]
    live: set[int]
    """The components that have a supply, a consumer or a port."""
    distinct: bool
    """Its style is the pipe's alone, so a line of that style which leads nowhere is a fault and not clutter."""
    is_declared: bool
    """The project file, the legend or its layer's name says that it is gas."""
    score: Score
    outcomes: list[Outcome]


def _is_anchor(caption: Caption, scene: Scene) -> bool:
    names = scene.context.names
    is_listed = caption.is_tagged_in(names) or names.lists_name(caption.name)
    return caption.states_load or caption.names_supply or is_listed or caption.reference is not None


def _votes(scene: Scene, styles: set[Style]) -> tuple[Counter[Style], set[Style]]:
    """How many captions each style has an end at, and the styles whose end is the nearest to one."""
    segments = [segment for segment in scene.segments if segment.style in styles]
    anchors = [caption for caption in scene.captions if _is_anchor(caption, scene)][:_MOST_VOTERS]
    ends = as_points([point for segment in segments for point in (segment.a, segment.b)])
    votes: Counter[Style] = Counter()
    closest = set()
    for found in near(outlines(anchors), ends, reach.CAPTION * scene.h).values():
        votes.update(dict.fromkeys((segments[end // 2].style for _, end in found), 1))
        closest.add(segments[found[0].other // 2].style)
    answered = as_points([k.at for k in about(scene.context.hints.answers, About.END, About.LOAD) if k.at])
    for found in near(answered, ends, reach.ANSWER * scene.h).values():
        votes[segments[found[0].other // 2].style] += 1
    return votes, closest


def _is_gas_layer(layer: str) -> bool:
    return says("gas_layer", name_words(layer)) and not says("text_layer", name_words(layer))


def _candidates(scene: Scene) -> Iterator[set[Style]]:
    styles, legend = {segment.style for segment in scene.segments}, scene.context.legend
    if layers := scene.context.hints.pipe_layers:
        yield {style for style in styles if matches(style.layer, layers)}
        return
    yield styles & legend.pipe_styles
    likely = {style for style in styles - legend.other_styles if not says("other_layer", name_words(style.layer))}
    likely = {style for style in likely if not says("text_layer", name_words(style.layer))} or likely
    named = {style for style in likely if _is_gas_layer(style.layer)}
    votes, closest = _votes(scene, likely or styles)
    leading = sorted(votes, key=lambda style: (-votes[style], style not in named, -style.weight, style))[:3]
    if leading and leading[0] in named:
        yield {style for style in named if style.layer == leading[0].layer}
    yield named
    for trait in _TRAITS:
        for voted in leading:
            yield {style for style in likely | {voted} if trait(style) == trait(voted)}
    for trait in _TRAITS[:2]:
        yield {style for style in styles if trait(style) in map(trait, closest)}
    yield likely
    yield styles


def _is_in_space(scene: Scene, segments: list[Segment]) -> bool:
    if view := scene.context.hints.view:
        return view == Projection.MODEL
    climbing = [segment for segment in segments if abs(segment.z[0] - segment.z[1]) > scene.h]
    if not climbing:
        return False
    # An end snapped to a stray height does not make a model of a plan.
    is_plan = Projection.PLAN in scene.drafting.projections or any(label.says.rise for label in scene.labels)
    axes = [axis_deg(segment.a, segment.b) for segment in segments if segment.length > scene.h]
    return any(segment.length < scene.h or not is_plan for segment in climbing) and not looks_isometric(axes)


def _score(terminals: Terminals, live: set[int]) -> Score:
    find = terminals.components.find
    fed = {find(terminal.vertex) for terminal in terminals.having(Role.SUPPLY, Role.PORT)}
    served = terminals.having(Role.CONSUMER, Role.PORT)
    open_ends = sum(find(t.vertex) in live and not t.is_answered for t in terminals.having(Role.OPEN))
    faults = open_ends + len(fed ^ {find(terminal.vertex) for terminal in served})
    has_source = bool(fed) and len(terminals.having(Role.SUPPLY, Role.CONSUMER, Role.PORT)) > 1
    return Score(has_source, sum(bool(t.figures or t.is_answered) for t in served), -faults, len(served))


def _attempt(scene: Scene, styles: set[Style], segments: list[Segment]) -> Pipe:
    if _is_in_space(scene, segments):
        graph, findings = build_in_space(segments, scene.symbols, scene.h)
    else:
        flat = [segment for segment in segments if segment.a != segment.b]
        graph, findings = build_graph(flat, scene.symbols, scene.labels, scene.h)
    outcomes = rejoin(graph, scene.context.hints.answers, scene.h)
    terminals = find_terminals(graph, scene, styles)
    find = terminals.components.find
    live = {find(terminal.vertex) for terminal in terminals.having(Role.SUPPLY, Role.CONSUMER, Role.PORT)}
    lengths = {True: 0.0, False: 0.0}
    for edge in graph.edges():
        lengths[find(edge.a) in live] += graph.length(edge)
    layers, context = sorted({style.layer for style in styles}), scene.context
    is_declared = (
        bool(context.hints.pipe_layers) or styles <= context.legend.pipe_styles or all(map(_is_gas_layer, layers))
    )
    distinct = is_declared and layers != ["0"] or lengths[False] < 0.25 * lengths[True]
    score = _score(terminals, live)
    return Pipe(graph, terminals, findings, layers, live, distinct, is_declared, score, outcomes + terminals.outcomes)


def _attempts(scene: Scene, styles: set[Style]) -> Iterator[Pipe]:
    """The lines as they are and, if that leaves faults, as the walls of a pipe."""
    segments = [segment for segment in scene.segments if segment.style in styles]
    yield _attempt(scene, styles, segments)
    if len(segments) < _MOST_WALLS and (axes := centre_lines(segments, scene.h)):
        yield _attempt(scene, styles, axes)


def _is_whole(pipe: Pipe, scene: Scene) -> bool:
    appliances = sum(caption.names_appliance and not caption.names_supply for caption in scene.captions)
    is_sound = pipe.score.has_source and not pipe.score.less_faults and not pipe.terminals.stray_loads
    return is_sound and (
        pipe.score.named_ends >= appliances or (pipe.is_declared and bool(scene.context.legend.pipe_styles))
    )


def _is_better(pipe: Pipe, best: Pipe) -> bool:
    """Undeclared line work must reach more figures than the declared pipe, not just have fewer loose ends."""
    if best.is_declared and not pipe.is_declared and best.score.named_ends:
        return pipe.score.figured_ends > best.score.figured_ends or (
            pipe.score > best.score and not pipe.score.less_faults and pipe.score.named_ends >= best.score.named_ends
        )
    return pipe.score > best.score


def _with_bridges(pipe: Pipe, styles: set[Style], scene: Scene) -> Pipe:
    """Lines of another width that carry the pipe straight on, as they may at a break, and so join two pieces of it."""
    if len(pipe.live) < 2:
        return pipe
    own = [segment for segment in scene.segments if segment.style in styles]
    others = [k for k in scene.segments if k.style not in styles and k.style.layer in pipe.layers]
    their_ends, our_ends = (as_points([end for k in lines for end in (k.a, k.b)]) for lines in (others, own))
    bridges = {
        others[theirs // 2]: None
        for theirs, ours, _ in pairs(their_ends, our_ends, reach.EXACT * scene.h)
        if apart_deg(*(axis_deg(k.a, k.b) for k in (others[theirs // 2], own[ours // 2]))) < 1
    }
    for added in filter(None, (others if bridges and "0" not in pipe.layers else [], list(bridges))):
        wider = _attempt(scene, styles | {segment.style for segment in added}, [*own, *added])
        if len(wider.live) < len(pipe.live) and wider.score >= pipe.score:
            return wider
    return pipe


def find_pipe(scene: Scene) -> Pipe | None:
    """None if there is no line work that reaches a supply, a consumer or a port."""
    best, best_styles, tried = None, set[Style](), [set[Style]()]
    for styles in _candidates(scene):
        if styles in tried:
            continue
        tried.append(styles)
        for pipe in _attempts(scene, styles):
            if pipe.live and (best is None or _is_better(pipe, best)):
                best, best_styles = pipe, styles
                if _is_whole(pipe, scene):
                    return _with_bridges(pipe, styles, scene)
    return best and _with_bridges(best, best_styles, scene)
