"""Closes the ledger of a view: what is still open and could change the design becomes a question."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import shapely

from pipeline.model.findings import Finding, error, warning
from pipeline.model.network import Load
from pipeline.topology import reach
from pipeline.topology.geometry import Shapes, as_points, near, nearest
from pipeline.topology.ledger import Ledger
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.kinds import Kind, Projection
from pipeline.topology.text.levels import Datum
from pipeline.topology.text.loads import caption_load
from pipeline.topology.text.storeys import find_count
from pipeline.topology.text.words import kind_named, says
from pipeline.topology.view.fragment import OpenFigure
from pipeline.topology.view.measures.levels import is_floor_level
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.roles import Role
from pipeline.topology.view.pipe.selection import Pipe
from pipeline.topology.view.scene.captions import Caption, outlines, spoken_from
from pipeline.topology.view.scene.scene import Scene
from pipeline.topology.view.scene.symbols import hulls

_WORD_AND_DISTANCE = re.compile(r"[a-z.]+:? (de )?\d[.,]\d\d? ?m?")
_A_FIGURE = re.compile(r"\d ?(m?bar|kpa|mm ?c\.?a|kw|kcal/h)(?![a-z])")


@dataclass(frozen=True)
class Audit:
    findings: list[Finding] = field(default_factory=list)
    open_figures: list[OpenFigure] = field(default_factory=list)
    totals: list[OpenFigure] = field(default_factory=list)


def _load_of(caption: Caption, mark: str | None) -> Load:
    load, findings = caption_load([label.says for label in caption.labels], mark, caption.source)
    return Load() if any(finding.severity == "error" for finding in findings) else load


def open_loads(captions: Sequence[Caption], mark: str | None) -> list[OpenFigure]:
    """Of a view in which no pipe was found."""
    return [OpenFigure(c.source, c.name, _load_of(c, mark), by_pipe=False) for c in captions if c.states_load]


def _stray_loads(stray: list[Caption], lines: Shapes, parts: list[Part], scene: Scene, out: Audit) -> None:
    """What a run carries, as the designer worked it out, is written along it or on most of them. It is no load."""
    h, shapes = scene.h, outlines(stray)
    by_pipe = nearest(shapes, lines, reach.CAPTION * h)
    by_appliance = near(shapes, hulls([s for s in scene.symbols if stray and s.may_end_a_pipe]), reach.BESIDE * h)
    flows = {
        i for i, k in by_pipe.items() if k.distance <= reach.BESIDE * h and i not in by_appliance and not stray[i].name
    }
    are_usual = len(flows) >= max(3, sum(len(part.having(Role.CONSUMER)) for part in parts))
    for index, caption in enumerate(stray):
        is_foreign = caption.labels[0].foreign and not caption.names_appliance
        if index in flows and (are_usual or by_pipe[index].distance <= reach.ALONG * h):
            out.findings.append(warning("quantity-unused", caption.source, text=caption.source.text))
        elif is_foreign or says("other_layer", caption.folded) and not caption.names_appliance:
            out.findings.append(warning("load-ignored", caption.source, text=caption.source.text))
        else:
            out.open_figures.append(
                OpenFigure(caption.source, caption.name, _load_of(caption, scene.mark), by_pipe=index in by_pipe)
            )


def _pressure(label: Label, mark: str | None) -> OpenFigure:
    with suppress(ValueError):
        return OpenFigure(label.source, pressures_mbar=tuple(pressure.value(mark) for pressure in label.says.pressures))
    return OpenFigure(label.source, pressures_mbar=(math.nan,))


def _is_another_trades(label: Label) -> bool:
    folded = label.says.folded
    return label.foreign or (says("other_fluid", folded) and not says("line_word", folded))


def _is_by_a_feed(label: Label, parts: list[Part], h: float) -> bool:
    feeds = [part.graph.points[t.vertex] for part in parts for t in part.having(Role.SUPPLY, Role.REGULATOR)]
    reach_h = reach.NOTE if label.pointer else reach.PICTURE
    return bool(near(spoken_from([label]), as_points(feeds), reach_h * h))


def _open_figure(label: Label, distance_h: float, parts: list[Part], to_scale: bool, scene: Scene, out: Audit) -> None:
    meaning, where, is_beside = label.says, label.source, distance_h <= reach.FIGURE
    is_plan = parts[0].view is Projection.PLAN
    if meaning.pressures:
        is_regulators = any(label in caption.labels and caption.names_regulator for caption in scene.captions)
        is_regulators = is_regulators or kind_named(meaning.folded).kind is Kind.REGULATOR
        if (is_beside or is_regulators) and not any(says(key, meaning.folded) for key in ("test", "limit")):
            is_a_stage = is_regulators or len(meaning.pressures) > 1
            is_a_regulator = is_a_stage and distance_h <= reach.CAPTION and not _is_by_a_feed(label, parts, scene.h)
            out.open_figures.append(replace(_pressure(label, scene.mark), is_a_regulator=is_a_regulator))
    elif is_plan and _tells_a_height(label, distance_h):
        out.findings.append(error("riser-doubt", where, text=label.text.text))
    elif is_beside and not to_scale and not meaning.rise and _is_plainly_a_length(label):
        out.findings.append(error("length-open", where, text=label.text.text))
    elif (is_beside or meaning.rise) and meaning.quantity and not is_floor_level(label):
        out.findings.append(warning("quantity-unused", where, text=label.text.text))


def _tells_a_height(label: Label, distance_h: float) -> bool:
    meaning = label.says
    if meaning.is_upright or (meaning.rise and (meaning.quantity or distance_h <= reach.FIGURE)):
        return True
    is_over_the_floor = meaning.level is not None and meaning.level.datum is Datum.FLOOR
    return is_over_the_floor and _is_of_the_pipe(label) and distance_h <= reach.CAPTION


def _is_of_the_pipe(label: Label) -> bool:
    """Not the height of a grille or a wall."""
    folded = label.says.folded
    return not label.says.words or bool(kind_named(folded).kind) or says("outlet", folded) or says("piping", folded)


def _is_plainly_a_length(label: Label) -> bool:
    return label.says.length is not None or re.fullmatch(r"\d+[.,]\d\d?", label.says.bare or "") is not None


def _unknown_drops(parts: list[Part], open_labels: list[Label], h: float) -> list[Finding]:
    """On a plan, a word and a distance may be a vertical: in an end's caption, or beside the end."""
    plans = [part for part in parts if part.view is Projection.PLAN]
    ends = [(part, t) for part in plans for t in part.having(Role.CONSUMER, Role.PORT, Role.SUPPLY)]
    sites = [part.graph.points[t.vertex] for part, t in ends]
    loose = [label for label in open_labels if _WORD_AND_DISTANCE.fullmatch(label.says.folded)]
    lines = [label for _, end in ends for caption in end.captions for label in caption.labels]
    lines += [loose[index] for index in near(spoken_from(loose), as_points(sites), reach.NOTE * h)]
    lines = [k for k in lines if _WORD_AND_DISTANCE.fullmatch(k.says.folded) and not (k.says.level or k.says.rise)]
    lines = [label for label in lines if not label.says.measures]
    return [error("riser-doubt", k.source, text=k.text.text) for k in lines if not says("appliance", k.says.folded)]


def _unread_figures(lines: Shapes, scene: Scene) -> list[Finding]:
    """The unit of a pressure or a load after a digit, in a text that gave us neither."""
    labels = [k for k in scene.labels if not (k.says.figures or k.foreign) and _A_FIGURE.search(k.says.folded)]
    by_pipe = nearest(spoken_from(labels), lines, reach.CAPTION * scene.h)
    return [error("number-doubt", labels[index].source, text=labels[index].text.text) for index in by_pipe]


def _repetitions(labels: list[Label]) -> list[Finding]:
    """`idem`, `repete` or `x8` that nothing has acted on would drop whole floors."""

    def repeats(folded: str) -> bool:
        is_of_floors = says("storey", folded) or says("dwelling", folded)
        return (
            says("idem", folded)
            or says("repeated", folded)
            or (is_of_floors and says("typical", folded) and bool(find_count(folded)))
        )

    return [error("repeat-open", label.source, text=label.text.text) for label in labels if repeats(label.says.folded)]


def _loose_pipe(pipe: Pipe, parts: list[Part], lines: Shapes, scene: Scene, ledger: Ledger) -> list[Finding]:
    """Line work in the pipe's own style that joins nothing. With a label, or close by, it may be a part of it."""
    graph, h, used = pipe.graph, scene.h, {vertex for part in parts for vertex in part.vertices}
    pieces = pipe.terminals.components.collect(v for v in graph.vertices() if v not in used) if pipe.distinct else []
    pieces = [
        p for p in pieces if max(math.dist(graph.points[p[0]], graph.points[v]) for v in p) > reach.LOOSE_PIPE * h
    ]
    figures = boxes([k for k in ledger.open(scene.labels) if pieces and (k.says.sizes or k.says.length)])
    regulators = hulls([symbol for symbol in scene.symbols if pieces and symbol.kind is Kind.REGULATOR])
    supplies = graph.dots([terminal.vertex for part in parts for terminal in part.having(Role.SUPPLY)])
    named = {vertex for vertex, terminal in pipe.terminals.by_vertex.items() if terminal.words}
    first_stages, findings = regulators[sorted(near(regulators, supplies, reach.AT_SYMBOL * h))], []
    for piece in pieces:
        own = graph.lines([edge for vertex in piece for edge in graph.around[vertex].values()])
        gaps = nearest(graph.dots([v for v in piece if graph.degree(v) == 1]), lines, reach.NEIGHBOURHOOD * h)
        if near(graph.dots(piece), first_stages, reach.AT_SYMBOL * h) and not near(
            shapely.centroid(own), figures, reach.WORDS * h
        ):
            continue  # the manifold of the cylinders
        is_close = any(gap.distance <= reach.BESIDE * h for gap in gaps.values())
        is_labelled = bool(gaps and near(own, figures, reach.WORDS * h))
        is_named_and_crosses = bool(named.intersection(piece) and near(own, lines, reach.TOUCH * h))
        report = error if (pipe.is_declared and (is_close or is_labelled)) or is_named_and_crosses else warning
        findings.append(report("pipe-unconnected", graph.source(graph.only_edge(piece[0]))))
    return findings


def close_ledger(pipe: Pipe, parts: list[Part], scene: Scene, ledger: Ledger, to_scale: bool) -> Audit:
    out, lines = Audit(), pipe.graph.lines([edge for part in parts for edge in part.edges()])
    stray = pipe.terminals.stray_loads
    _stray_loads(stray, lines, parts, scene, out)
    totals = [c for c in scene.captions if c.loads and says("total", c.folded) and ledger.open(c.labels)]
    out.totals.extend(OpenFigure(caption.source, load=_load_of(caption, scene.mark)) for caption in totals)
    settled = {label for caption in (*stray, *totals) for label in caption.labels if not label.says.pressures}
    labels = [k for k in ledger.open(scene.labels) if k not in settled and k.text.role == "text" and not k.enclosure]
    labels = [label for label in labels if not _is_another_trades(label)]
    out.findings.extend(_repetitions(labels) + _unknown_drops(parts, labels, scene.h))
    out.findings.extend(_loose_pipe(pipe, parts, lines, scene, ledger))
    out.findings.extend(_unread_figures(lines, scene))
    figures = [label for label in labels if label.says.quantity or label.says.rise]
    by_text, by_tip = (nearest(s, lines, 4 * reach.FIGURE * scene.h) for s in (boxes(figures), spoken_from(figures)))
    for index in sorted({*by_text, *by_tip}):
        distance = min(found[index].distance for found in (by_text, by_tip) if index in found)
        _open_figure(figures[index], distance / scene.h, parts, to_scale, scene, out)
    return out
