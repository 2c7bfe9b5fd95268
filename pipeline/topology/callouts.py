"""Leaders and exploded dimensions: line work that points from a text to the pipe, and is not pipe."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, product

from pipeline.drawing.primitives import Dimension, Sheet
from pipeline.model.findings import Finding, Point, Source, error
from pipeline.model.quantities import parse_number
from pipeline.topology.geometry import (
    apart_deg,
    as_lines,
    as_points,
    axis_deg,
    between,
    cross,
    dot,
    heading,
    locate,
    meet,
    minus,
    near,
    pairs,
    unit,
)  # fmt: skip
from pipeline.topology.labels import Label, boxes
from pipeline.topology.matching import Costs, match
from pipeline.topology.meaning import Meaning, interpret
from pipeline.topology.segments import Segment, lines_of
from pipeline.topology.symbols import Symbol, hulls

_ARITHMETIC = re.compile(
    r"(?:<>|\d)\s*(?:[mc]?m\s*)?\(?\s*(?:\+\s*[a-z. ]*(?:<>|\d)|[x*×]\s*(?:<>|\d+[.,]\d))|<>\s*[-x*×]\s*\d"
)
"""`<> + 2,50`: the addition may be a riser, or pipe that is not drawn."""


@dataclass(frozen=True)
class Span:
    """A dimension, whole or exploded: it says how far apart two points are."""

    start: Point
    end: Point
    direction: Point
    says: Meaning
    source: Source
    measured: bool = False
    """Its figure is what CAD measured; nobody typed it."""
    doubt: str = ""
    """The code of the question that it raises if it measures the pipe."""


@dataclass(frozen=True)
class _Witness:
    """Where a dimension line meets an extension line."""

    line: Segment
    at: Point
    extension: Segment
    foot: Point
    overshoot: Point


def _picture_differs(dimension: Dimension) -> bool:
    """A picture that was not drawn again after an edit shows an old figure. Rounding is no difference."""
    if dimension.shown is None:
        return False
    figures = re.findall(r"\d+(?:[.,]\d+)*", dimension.shown)
    if "<>" not in dimension.text:
        return bool(figures) and figures != re.findall(r"\d+(?:[.,]\d+)*", dimension.text)
    for figure, mark in product(figures, ".,"):
        with suppress(ValueError):
            last_digit = 10.0 ** -len(figure.partition(mark)[2])
            if abs(parse_number(figure, mark) - dimension.measured) <= max(last_digit, 0.02 * dimension.measured):
                return False
    return bool(figures)


def whole_dimensions(sheet: Sheet) -> list[Span]:
    spans = []
    for dimension in sheet.dimensions:
        # Four decimals cannot be taken for thousands.
        text = dimension.text.replace("<>", f"{dimension.measured:.4f}".removesuffix(".0000"))
        shown = dimension.text.replace("<>", f"{round(dimension.measured, 4):.10g}")
        source = Source(dimension.handle, between(dimension.start, dimension.end), shown)
        doubt = "dimension-stale" if _picture_differs(dimension) else ""
        doubt = "dimension-sum" if _ARITHMETIC.search(dimension.text.lower()) else doubt
        measured = "<>" in dimension.text
        spans.append(
            Span(dimension.start, dimension.end, dimension.direction, interpret(text), source, measured, doubt)
        )
    return spans


def _arrow_tips(ends: list[Point], arrows: list[Symbol], h: float) -> dict[int, Point]:
    """A line may stop at the base of its arrowhead. `ends` are those of lines, two by two."""
    tips = {}
    for index, found in near(as_points(ends), hulls(arrows), 0.05 * h).items():
        outward = unit(ends[index ^ 1], ends[index])
        tips[index] = max(arrows[found[0][1]].points, key=lambda point: dot(point, outward))
    return tips


def _witnesses(lines: list[Segment], segments: list[Segment], arrows: list[Symbol], h: float) -> list[_Witness]:
    """Where a line is crossed by another that ends just beyond it. A chain of dimensions is one line with several."""
    ends = [point for line in lines for point in (line.a, line.b)]
    heads = _arrow_tips(ends, arrows, h)
    reached = [heads.get(index, end) for index, end in enumerate(ends)]
    short = [segment for segment in segments if segment.length < 60 * h]
    witnesses = []
    for index, other, _ in pairs(
        as_lines(list(zip(reached[::2], reached[1::2], strict=True))), lines_of(short), 0.05 * h
    ):
        line, extension = lines[index], short[other]
        at = meet(line.a, unit(line.a, line.b), extension.a, unit(extension.a, extension.b), min_sine=0.4)
        if at is None:
            continue
        tip, foot = sorted((extension.a, extension.b), key=lambda end: math.dist(at, end))
        is_tick = math.isclose(math.dist(at, foot), math.dist(at, tip), rel_tol=0.05)
        at_end = min(math.dist(at, end) for end in reached[2 * index : 2 * index + 2]) < 0.06 * h
        if (0.17 if at_end or extension.length < 8 * h else 0.3) * h < math.dist(at, tip) < 1.7 * h and not is_tick:
            witnesses.append(_Witness(line, at, extension, foot, minus(tip, at)))
    return witnesses


def _could_be_a_name(label: Label) -> bool:
    return label.says.tag and len(label.text.text) < 3


def _bracket(label: Label, around: list[_Witness], h: float) -> tuple[_Witness, _Witness] | None:
    """The nearest pair of witnesses on either side of the number, on the nearest line."""
    options: list[tuple[float, float, float, int, _Witness, _Witness]] = []
    for one, other in combinations(around, 2):
        length, direction = math.dist(one.at, other.at), unit(one.at, other.at)
        if math.dist(one.overshoot, other.overshoot) > 0.06 * h or one.line.style != other.line.style:
            continue
        along, off = locate(label.text.center, one.at, other.at)
        in_line = all(abs(cross(direction, unit(w.line.a, w.line.b))) < 0.02 for w in (one, other))
        square = abs(math.dist(one.at, one.foot) - math.dist(other.at, other.foot)) < 0.5 * h
        if in_line and square and length > h and 0 < along < length:
            options.append((round(off / h, 1), length, abs(along / length - 0.5), len(options), one, other))
    return min(options)[4:] if options and min(options)[2] < (0.15 if _could_be_a_name(label) else 0.4) else None


def exploded_dimensions(
    segments: list[Segment], symbols: list[Symbol], labels: list[Label], h: float
) -> tuple[list[Span], set[Segment]]:
    """A number on a line, whole or in two halves, between two parallel lines that overshoot it equally."""
    numbers = [label for label in labels if label.says.measures and not label.says.rise and not label.enclosure]
    if not numbers:
        return [], set()
    short = [label for label in numbers if _could_be_a_name(label)]
    in_metres = [label for label in numbers if label.says.bare and not label.says.bare.isdigit()]
    if 2 * (len(numbers) - len(short) - len(in_metres)) > len(short) + len(
        in_metres
    ):  # among millimetres, a 7 is a node
        numbers = [label for label in numbers if not _could_be_a_name(label)]
    beside = near(boxes(numbers), lines_of(segments), 2.5 * h)
    lines = [segments[i] for i in {i for found in beside.values() for _, i in found}]
    # A long line with a number of its own along it is pipe, however it overshoots.
    measured = {
        segments[found[0][1]]
        for index, found in beside.items()
        if apart_deg(numbers[index].text.rotation_deg, axis_deg(segments[found[0][1]].a, segments[found[0][1]].b)) < 5
    }
    on_line: dict[Segment, list[_Witness]] = {}
    for witness in _witnesses(lines, segments, [symbol for symbol in symbols if symbol.kind == "arrow"], h):
        if witness.extension not in measured or witness.extension.length < 8 * h:
            on_line.setdefault(witness.line, []).append(witness)
    claims: dict[frozenset[Point], list[tuple[float, int, _Witness, _Witness]]] = {}
    for index, found in beside.items():
        center = numbers[index].text.center
        around = [witness for _, i in found for witness in on_line.get(segments[i], ())]
        if pair := _bracket(numbers[index], sorted(around, key=lambda w: math.dist(w.at, center))[:24], h):
            place = frozenset((round(w.at[0] / h), round(w.at[1] / h)) for w in pair)
            claims.setdefault(place, []).append((math.dist(center, between(pair[0].at, pair[1].at)), index, *pair))
    spans, taken, joints = [], set(), list[Point]()
    for _, index, one, other in map(min, claims.values()):  # of several numbers, the one at its middle
        label = numbers[index]
        label.used.add("length")
        spans.append(Span(one.foot, other.foot, unit(one.at, other.at), label.says, label.source))
        taken |= {
            witness.extension
            for witness in on_line[one.line] + on_line[other.line]
            if math.dist(witness.overshoot, one.overshoot) < 0.06 * h
        }
        taken |= {one.line, other.line}
        joints += [one.at, other.at]
    short_ones = [segment for segment in segments if joints and segment.length < 2 * h]
    ticks = near(as_points([between(segment.a, segment.b) for segment in short_ones]), as_points(joints), 0.06 * h)
    return spans, taken | {short_ones[index] for index in ticks}


def _point_paragraph(label: Label, labels: list[Label], tip: Point) -> None:
    label.text.pointer = tip
    if label.text.paragraph >= 0:
        start = labels.index(label)
        for other in labels[max(0, start - 8) : start + 8]:
            if other.text.paragraph == label.text.paragraph:
                other.text.pointer = tip


def attach_leaders(sheet: Sheet, labels: list[Label], h: float) -> list[Finding]:
    """The text at the tail of a LEADER speaks of the place at its tip. Each leader has a text of its own."""
    if not sheet.leaders:
        return []
    free = [label for label in labels if label.text.pointer is None and not label.enclosure]
    tails = [leader.points[-1] for leader in sheet.leaders]
    costs: Costs = {}
    for leader, index, distance in pairs(as_points(tails), boxes(free), 3 * h):
        text = free[index].text
        # A leader ends at the side of its text, or underlines it; it does not end above or below its middle.
        across = abs(cross(heading(text.rotation_deg), minus(tails[leader], text.center)))
        costs.setdefault(leader, {})[index] = (distance + max(0.0, across - 0.3 * text.height)) / h
    chosen, doubtful = match(costs, 0.8, 2.0, lambda leader: leader)
    for leader, index in chosen.items():
        _point_paragraph(free[index], labels, sheet.leaders[leader].points[0])
    texts = boxes([free[index] for index in chosen.values()])
    leaders = list(chosen)
    doubtful |= {leaders[a] for a, b, _ in pairs(texts, texts, 0.0) if a != b}  # printed over each other
    unsure = [(chosen[leader], costs[leader]) for leader in doubtful if free[chosen[leader]].says.measures]
    return [
        error("length-doubt", free[index].source, text=free[index].text.text)
        for index, options in unsure
        if any(free[other].says.measures and free[other].says != free[index].says for other in options)
    ]


def exploded_leaders(segments: list[Segment], symbols: list[Symbol], labels: list[Label], h: float) -> set[Segment]:
    """A line, perhaps with a landing, from beside a level length or size to the middle of another line."""
    texts = [label for label in labels if (label.says.length or label.says.sizes or label.says.rise) and not label.used]
    texts = [label for label in texts if abs(label.text.rotation_deg) < 1 and label.text.pointer is None]
    if not texts:
        return set()
    ends = [point for segment in segments for point in (segment.a, segment.b)]
    heads = _arrow_tips(
        ends, [s for s in symbols if s.kind == "arrow" and s.radius < 0.8 * h and "filled" in s.shapes], h
    )
    ends = [heads.get(index, end) for index, end in enumerate(ends)]
    touching = near(as_points(ends), lines_of(segments), 0.3 * h)

    def others(end: int) -> list[int]:
        return [other for _, other in touching.get(end, ()) if other != end // 2]

    taken: set[Segment] = set()
    for index, found in near(boxes(texts), as_points(ends), 0.9 * h).items():
        for end in (end for _, end in found if not others(end)):
            path, tip = [segments[end // 2]], end ^ 1
            if abs(ends[end][1] - ends[tip][1]) < 0.01 * h and len(others(tip)) == 1:  # a landing, then the leader
                onward = others(tip)[0]
                knee = [i for i in (2 * onward, 2 * onward + 1) if math.dist(ends[i], ends[tip]) < 0.05 * h]
                if knee:
                    path, tip = [*path, segments[onward]], knee[0] ^ 1
            target = [segments[other] for other in others(tip)]
            if texts[index].says.rise and target and all(line.style != path[0].style for line in target):
                taken.update(path)  # a riser may stand at a corner or an end
                _point_paragraph(texts[index], labels, ends[tip])
                break
            beyond = len(path) > 1 or tip in heads or locate(texts[index].text.center, ends[end], ends[tip])[0] < 0
            if len(target) == 1 and beyond and sum(part.length for part in path) < 20 * h:
                hit = meet(path[-1].a, unit(path[-1].a, path[-1].b), target[0].a, unit(target[0].a, target[0].b))
                if hit and min(math.dist(hit, target[0].a), math.dist(hit, target[0].b)) > h:
                    taken.update(path)
                    _point_paragraph(texts[index], labels, ends[tip])
                    break
    return taken
