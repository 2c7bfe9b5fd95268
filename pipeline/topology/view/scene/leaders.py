"""Leaders, whole or exploded: line work that points from a text to the pipe, and is not pipe."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pipeline.drawing.primitives import Stroke, Style
from pipeline.model.findings import Finding, Point, error
from pipeline.topology import reach
from pipeline.topology.geometry import Neighbour, as_points, cross, dot, heading, locate, meet, minus, near, pairs, unit
from pipeline.topology.matching import Costs, match
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.words import says
from pipeline.topology.view.scene.captions import Caption
from pipeline.topology.view.scene.dimensions import arrow_tips
from pipeline.topology.view.scene.segments import Segment, lines_of
from pipeline.topology.view.scene.sorting import Drawn
from pipeline.topology.view.scene.symbols import hulls

_LONGEST_TO_A_FIGURE_H = 20.0


class Lead(NamedTuple):
    """Lines from a caption, which are its leader unless they turn out to be in the pipe's style."""

    tip: Point
    style: Style


def pointed(tips: dict[Label, Point], labels: Sequence[Label]) -> dict[Label, Label]:
    """The whole paragraph of each label speaks of its tip."""
    paragraphs = {label.text.paragraph: tip for label, tip in tips.items() if label.text.paragraph >= 0}
    tips = {label: paragraphs[label.text.paragraph] for label in labels if label.text.paragraph in paragraphs} | tips
    return {label: replace(label, pointer=tip) for label, tip in tips.items()}


def attach_leaders(drawn: Drawn, leaders: list[Stroke], h: float) -> tuple[Drawn, list[Finding]]:
    """The text at the tail of a LEADER speaks of the place at its tip. Each leader has a text of its own."""
    if not leaders:
        return drawn, []
    free = [label for label in drawn.labels if label.pointer is None and not label.enclosure]
    tails = [leader.points[-1] for leader in leaders]
    costs: Costs = {}
    for leader, index, distance in pairs(as_points(tails), boxes(free), reach.NOTE * h):
        text = free[index].text
        # A leader ends at the side of its text, or underlines it; above or below its middle only if exactly there.
        across = abs(cross(heading(text.rotation_deg), minus(tails[leader], text.center)))
        if distance <= reach.BESIDE * h or (across < h and not free[index].says.measures):
            along = abs(dot(heading(text.rotation_deg), minus(tails[leader], text.center)))
            is_centred = along < reach.ON_LINE * h and distance < h
            aside = 0.0 if is_centred else max(0.0, across - 0.3 * text.height) + h
            costs.setdefault(leader, {})[index] = (distance + aside) / h
    chosen, doubtful = match(costs, 0.8, 2.0, lambda leader: leader)
    texts, order = boxes([free[index] for index in chosen.values()]), list(chosen)
    doubtful |= {order[a] for a, b, _ in pairs(texts, texts, 0.0) if a != b}  # printed over each other
    findings = []
    for leader in doubtful:
        label = free[chosen[leader]]
        if label.says.measures and any(free[i].says.measures and free[i].says != label.says for i in costs[leader]):
            findings.append(error("length-doubt", label.source, text=label.text.text))
    tips = {free[index]: leaders[leader].points[0] for leader, index in chosen.items()}
    return drawn.relabelled(pointed(tips, drawn.labels)), findings


class _LineEnds:
    """The ends of segments, two by two, each moved to the tip of its arrowhead."""

    def __init__(self, drawn: Drawn, h: float) -> None:
        self.segments, self.h = drawn.segments, h
        points = [point for segment in self.segments for point in (segment.a, segment.b)]
        arrows = [s for s in drawn.symbols if s.kind is Kind.ARROW and s.radius < 0.8 * h and "filled" in s.shapes]
        self.heads = arrow_tips(points, arrows, h)
        self.points = [self.heads.get(index, point) for index, point in enumerate(points)]
        self.dots = as_points(self.points)
        self.lines = lines_of(self.segments)
        self.touching: dict[int, list[Neighbour]] = {}

    def look_at(self, ends: set[int]) -> None:
        """Finds what touches these ends, their far ends, and the far ends of what those touch."""
        for _ in range(2):
            asked = sorted({*ends, *(end ^ 1 for end in ends)})
            found = near(self.dots[asked], self.lines, reach.TOUCH * self.h)
            self.touching |= {asked[index]: neighbours for index, neighbours in found.items()}
            ends = {2 * other for neighbours in found.values() for _, other in neighbours}

    def others(self, end: int, style: Style | None = None) -> list[int]:
        found = [other for _, other in self.touching.get(end, ()) if other != end // 2]
        return [other for other in found if style is None or self.segments[other].style == style]

    def follow(self, end: int) -> tuple[list[Segment], int]:
        """From a free end, over a landing if it is one, to the far end."""
        path, tip = [self.segments[end // 2]], end ^ 1
        is_landing = abs(self.points[end][1] - self.points[tip][1]) < reach.EXACT * self.h
        if is_landing and len(onward := self.others(tip, path[0].style)) == 1:
            for knee in (2 * onward[0], 2 * onward[0] + 1):
                if math.dist(self.points[knee], self.points[tip]) < reach.SNAPPED * self.h:
                    return [*path, self.segments[onward[0]]], knee ^ 1
        return path, tip


def _leads_to_a_line(label: Label, ends: _LineEnds, end: int, path: list[Segment], tip: int) -> bool:
    targets, h = [ends.segments[other] for other in ends.others(tip)], ends.h
    if label.says.rise and targets and all(line.style != path[0].style for line in targets):
        return True  # a riser may stand at a corner or an end
    is_beyond = (
        len(path) > 1 or tip in ends.heads or locate(label.text.center, ends.points[end], ends.points[tip])[0] < 0
    )
    if len(targets) != 1 or not is_beyond or sum(part.length for part in path) >= _LONGEST_TO_A_FIGURE_H * h:
        return False
    last, target = path[-1], targets[0]
    if last.style.layer == label.text.style.layer != target.style.layer:  # it may even run along the pipe
        return min(math.dist(ends.points[tip], end) for end in (target.a, target.b)) > h
    hit = meet(last.a, unit(last.a, last.b), target.a, unit(target.a, target.b))
    return hit is not None and min(math.dist(hit, target.a), math.dist(hit, target.b)) > h


def _with_partners(tips: dict[Label, Point], texts: list[Label], h: float) -> dict[Label, Point]:
    """A length and a size in two lines have one leader."""
    led, shared = list(tips), dict[Label, Point]()
    for one, other, _ in pairs(boxes(led), boxes(texts), reach.ABREAST * h):
        own, partner = led[one], texts[other]
        is_stacked = abs(own.text.center[0] - partner.text.center[0]) < h or abs(own.rect.left - partner.rect.left) < h
        is_the_rest = own.says.measures != partner.says.measures and bool(own.says.sizes) != bool(partner.says.sizes)
        shared |= (
            {partner: tips[own]} if is_stacked and is_the_rest and not (own.says.rise or partner.says.rise) else {}
        )
    return shared | tips


def take_exploded_leaders(drawn: Drawn, free: Sequence[Label], h: float) -> Drawn:
    """A line, perhaps with a landing, from beside a level length or size to the middle of another line."""
    texts = [k for k in free if (k.says.length or k.says.sizes or k.says.rise) and k.is_level and k.pointer is None]
    if not texts:
        return drawn
    ends = _LineEnds(drawn, h)
    beside = near(boxes(texts), ends.dots, reach.ABREAST * h)
    ends.look_at({end for found in beside.values() for _, end in found})
    taken, tips = set[Segment](), {}
    for index, found in beside.items():
        for end in (end for _, end in found if not ends.others(end)):
            path, tip = ends.follow(end)
            if _leads_to_a_line(texts[index], ends, end, path, tip):
                taken.update(path)
                tips[texts[index]] = ends.points[tip]
                break
    return drawn.without(taken).relabelled(pointed(_with_partners(tips, texts, h), drawn.labels))


def take_level_leaders(drawn: Drawn, h: float) -> Drawn:
    """One line aslant, from beside a plain level to the corner or the tee of other line work."""
    levels = [k for k in drawn.labels if k.says.level and not (k.says.words or k.says.rise or k.pointer or k.foreign)]
    if not levels:
        return drawn
    ends, tips = _LineEnds(drawn, h), dict[Label, Point]()
    beside = near(boxes(levels), ends.dots, reach.WORDS * h)
    ends.look_at({end for found in beside.values() for _, end in found})
    for index, found in beside.items():
        line, end = ends.segments[found[0].other // 2], found[0].other
        targets = [ends.segments[other] for other in ends.others(end ^ 1)]
        is_its_own = line.style.layer == levels[index].text.style.layer and line.a[1] != line.b[1]
        if is_its_own and not ends.others(end) and len(targets) > 1 and all(k.style != line.style for k in targets):
            tips[levels[index]] = ends.points[end ^ 1]
    return drawn.relabelled({label: replace(label, pointer=tip) for label, tip in tips.items()})


def take_appliance_leaders(drawn: Drawn, h: float) -> Drawn:
    """A short line from the middle of an appliance, where the pipe ends too, to nothing but its caption."""
    appliances = [symbol for symbol in drawn.symbols if symbol.kind is Kind.CONSUMER]
    short = [segment for segment in drawn.segments if appliances and segment.length <= reach.STUB * h]
    if not short:
        return drawn
    ends, taken = _LineEnds(drawn, h), set[Segment]()
    within = near(as_points([symbol.center for symbol in appliances]), ends.dots, reach.TOUCH * h)
    tails = [end ^ 1 for found in within.values() if len(found) == 2 for _, end in found]
    tails = [end for end in tails if ends.segments[end // 2].length <= reach.STUB * h]
    ends.look_at(set(tails))
    lines = [label for label in drawn.labels if tails and (label.says.loads or says("appliance", label.says.folded))]
    captioned = near(ends.dots[tails], boxes(lines), reach.WORDS * h)
    at_symbols = near(ends.dots[tails], hulls(drawn.symbols), reach.AT_SYMBOL * h)
    for index in captioned.keys() - at_symbols.keys():
        taken.update([] if ends.others(tails[index]) else [ends.segments[tails[index] // 2]])
    return drawn.without(taken)


def find_leads(drawn: Drawn, captions: Sequence[Caption], h: float) -> dict[Caption, Lead]:
    """One or two lines that start beside a caption, run aslant, and touch nothing of their own style."""
    loose = [caption for caption in captions if not caption.pointer and not caption.symbol]
    lines = [(caption, label) for caption in loose for label in caption.lines]
    if not lines:
        return {}
    ends = _LineEnds(drawn, h)
    beside = sorted(pairs(boxes([label for _, label in lines]), ends.dots, reach.WORDS * h), key=lambda pair: pair[2])
    beside = [pair for pair in beside if ends.segments[pair[1] // 2].length <= reach.LEADER * h]
    ends.look_at({end for _, end, _ in beside})
    leads: dict[Caption, Lead] = {}
    used: set[Segment] = set()
    for index, end, _ in beside:
        (caption, label), style = lines[index], ends.segments[end // 2].style
        if caption in leads or ends.segments[end // 2] in used or ends.others(end, style):
            continue
        path, tip = ends.follow(end)
        is_away = label.rect.grown(h).gap(label.rect.around([ends.points[tip]])) > 0
        if is_away and not ends.others(tip, style) and (style.layer == label.text.style.layer or len(path) > 1):
            leads[caption] = Lead(ends.points[tip], style)
            used.update(path)
    return leads
