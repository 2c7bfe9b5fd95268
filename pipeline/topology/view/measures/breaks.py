"""Breaks in a riser that leave storeys out: `3º ao 13º pav. idem`, `12 x 2,90 m = 34,80 m`."""

import re
from dataclasses import dataclass, field

from pipeline.model.findings import Finding, error
from pipeline.model.quantities import parse_number
from pipeline.topology import reach
from pipeline.topology.geometry import apart_deg, as_points, axis_deg, near
from pipeline.topology.ledger import Claim, Ledger, Purpose, claims
from pipeline.topology.sheet.labels import Label
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.references import Reference
from pipeline.topology.text.storeys import find_storeys
from pipeline.topology.text.words import says
from pipeline.topology.view.fragment import Omission
from pipeline.topology.view.measures.chains import Labelled
from pipeline.topology.view.pipe.floor_lines import find_floor_lines, floor_at
from pipeline.topology.view.pipe.graph import Edge
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.scene.captions import Caption, outlines
from pipeline.topology.view.scene.scene import Scene

_METRES = r"(\d{1,3}[.,]\d{1,2})(?: ?m\b)?"
_PRODUCT = re.compile(rf"(?<![\d.,])(\d{{1,2}})(?: [a-z.]+)? ?(?:x|de|of) ?{_METRES}(?: ?= ?{_METRES})?")
_UPRIGHT_DEG = 6.0


@dataclass(frozen=True)
class Breaks:
    omissions: dict[Edge, Omission] = field(default_factory=dict)
    lengths: dict[Edge, Labelled | None] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)


def _omitted(caption: Caption) -> Reference | None:
    reference = caption.reference
    if says("no_branches", caption.folded):
        return None
    if reference and (reference.is_copy or reference.to_typical):
        return reference
    storeys = find_storeys(caption.folded)
    return Reference(is_copy=True, own_storeys=storeys, folded=caption.folded) if len(storeys) > 1 else None


def _product(label: Label, out: Breaks) -> tuple[int, Labelled] | None:
    if not (match := _PRODUCT.search(label.says.folded)):
        return None
    metres = int(match[1]) * parse_number(match[2])
    if match[3] and abs(parse_number(match[3]) - metres) > 0.011:
        out.findings.append(error("lengths-disagree", label.source, text=label.text.text, length=metres))
    return int(match[1]), Labelled(round(metres, 6), (label.source,))


def _risers_of(captions: list[Caption], part: Part, scene: Scene) -> dict[int, Edge]:
    """By caption: the upright edge with the nearest break mark, or else the one that it stands beside."""
    graph, h = part.graph, scene.h
    upright = [edge for edge in part.edges() if apart_deg(axis_deg(*graph.ends(edge)), 90) <= _UPRIGHT_DEG]
    marks = as_points([symbol.center for symbol in scene.symbols if symbol.kind is Kind.BREAK])
    broken = set(near(graph.lines(upright), marks, reach.ALONG * h))
    found: dict[int, Edge] = {}
    for index, around in near(outlines(captions), graph.lines(upright), reach.NEIGHBOURHOOD * h).items():
        y = (captions[index].pointer or captions[index].labels[0].text.center)[1]
        abreast = [
            k.other
            for k in around
            if (graph.ends(upright[k.other])[0][1] - y) * (graph.ends(upright[k.other])[1][1] - y) <= 0
        ]
        chosen = [other for other in abreast if other in broken] or abreast
        found |= {index: upright[chosen[0]]} if chosen else {}
    return found


def _skipped_floors(part: Part, scene: Scene) -> dict[Edge, Omission]:
    """Risers between two branches whose floor lines are not numbered in a row."""
    lines, graph, found = find_floor_lines(scene) if part.view.shows_heights else [], part.graph, {}
    for edge in part.edges() if lines else ():
        low, high = (floor_at(y, lines) for y in sorted(point[1] for point in graph.ends(edge)))
        is_upright = apart_deg(axis_deg(*graph.ends(edge)), 90) <= _UPRIGHT_DEG
        if is_upright and low and high and high.storey > low.storey + 1 and lines.index(high) == lines.index(low) + 1:
            reference = Reference(is_copy=True, own_storeys=tuple(range(low.storey + 1, high.storey)))
            found[edge] = Omission(reference, None, graph.source(edge), is_stated=False)
    return found


def find_breaks(part: Part, scene: Scene, ledger: Ledger) -> Breaks:
    out = Breaks(omissions=_skipped_floors(part, scene))
    out.lengths.update(dict.fromkeys(out.omissions))
    free = [caption for caption in scene.captions if ledger.open(caption.labels) and not caption.loads]
    notes = [c for c in free if part.view.shows_heights and (_omitted(c) or _PRODUCT.search(c.folded))]
    unserved = [caption for caption in free if out.omissions and says("no_branches", caption.folded)]
    for edge in _risers_of(unserved, part, scene).values() if unserved else ():
        out.omissions.pop(edge, None)
    spans: dict[Edge, int] = {}
    told: dict[Edge, tuple[Reference, Caption]] = {}
    for index, edge in (_risers_of(notes, part, scene) if notes else {}).items():
        caption = notes[index]
        out.lengths.setdefault(edge, None)
        for label in caption.labels:
            if product := _product(label, out):
                spans[edge], out.lengths[edge] = product
        if reference := _omitted(caption):
            told[edge] = reference, caption
        out.claims.extend(claims(caption.labels, Purpose.STOREY))
    out.omissions.update({e: Omission(reference, spans.get(e), c.source) for e, (reference, c) in told.items()})
    return out
