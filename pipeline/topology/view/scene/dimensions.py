"""Dimensions, whole or exploded. Their lines are not pipe."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from pipeline.drawing.primitives import Dimension, Sheet
from pipeline.model.findings import Point, Source
from pipeline.model.quantities import parse_number
from pipeline.topology import reach
from pipeline.topology.geometry import (
    Neighbour,
    apart_deg,
    as_lines,
    as_points,
    axis_deg,
    between,
    cross,
    dot,
    locate,
    meet,
    minus,
    near,
    pairs,
    unit,
)  # fmt: skip
from pipeline.topology.ledger import Claim, Purpose, claims
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.meaning import Meaning, interpret
from pipeline.topology.text.words import is_foreign, name_words, says
from pipeline.topology.view.scene.segments import Segment, lines_of
from pipeline.topology.view.scene.sorting import Drawn
from pipeline.topology.view.scene.symbols import Symbol, hulls

_LONGEST_EXTENSION_H, _LONG_EXTENSION_H, _LONGEST_TICK_H = 60.0, 8.0, 2.0
_OVERSHOOT_H = (0.17, 1.7)
"""How far an extension line runs past its dimension line."""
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
    is_whole: bool = False
    """A DIMENSION, whose text is no label."""


class Exploded(NamedTuple):
    spans: list[Span]
    segments: set[Segment]
    claims: list[Claim]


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
            Span(dimension.start, dimension.end, dimension.direction, interpret(text), source, measured, doubt, True)
        )
    return spans


def arrow_tips(ends: list[Point], arrows: list[Symbol], h: float) -> dict[int, Point]:
    """A line may stop at the base of its arrowhead. `ends` are those of lines, two by two."""
    tips = {}
    for index, found in near(as_points(ends), hulls(arrows), reach.SNAPPED * h).items():
        outward = unit(ends[index ^ 1], ends[index])
        tips[index] = max(arrows[found[0].other].points, key=lambda point: dot(point, outward))
    return tips


def _are_of_one_kind(line: Segment, extension: Segment) -> bool:
    """Not the pipe and the leaf of a door, or the sides of a table."""
    layers = line.style.layer, extension.style.layer
    is_gas = [says("gas_layer", name_words(layer)) for layer in layers]
    return is_foreign(layers[0]) == is_foreign(layers[1]) and is_gas[0] == is_gas[1]


def _witnesses(lines: list[Segment], segments: Sequence[Segment], arrows: list[Symbol], h: float) -> list[_Witness]:
    """Where a line is crossed by another that ends just beyond it. A chain of dimensions is one line with several."""
    ends = [point for line in lines for point in (line.a, line.b)]
    heads = arrow_tips(ends, arrows, h)
    reached = [heads.get(index, end) for index, end in enumerate(ends)]
    short = [segment for segment in segments if segment.length < _LONGEST_EXTENSION_H * h]
    witnesses = []
    for index, other, _ in pairs(
        as_lines(list(zip(reached[::2], reached[1::2], strict=True))), lines_of(short), reach.SNAPPED * h
    ):
        line, extension = lines[index], short[other]
        at = meet(line.a, unit(line.a, line.b), extension.a, unit(extension.a, extension.b), min_sine=0.4)
        if at is None or not _are_of_one_kind(line, extension):
            continue
        tip, foot = sorted((extension.a, extension.b), key=lambda end: math.dist(at, end))
        is_tick = math.isclose(math.dist(at, foot), math.dist(at, tip), rel_tol=0.05)
        at_end = min(math.dist(at, end) for end in reached[2 * index : 2 * index + 2]) < reach.SNAPPED * h
        least_h = _OVERSHOOT_H[0] if at_end or extension.length < _LONG_EXTENSION_H * h else reach.TOUCH
        if least_h * h < math.dist(at, tip) < _OVERSHOOT_H[1] * h and not is_tick:
            witnesses.append(_Witness(line, at, extension, foot, minus(tip, at)))
    return witnesses


def _could_be_a_name(label: Label) -> bool:
    return label.says.tag and len(label.text.text) < 3


def _bracket(label: Label, around: list[_Witness], h: float) -> tuple[_Witness, _Witness] | None:
    """The nearest pair of witnesses on either side of the number, on the nearest line."""
    options: list[tuple[float, float, float, int, _Witness, _Witness]] = []
    for one, other in combinations(around, 2):
        length, direction = math.dist(one.at, other.at), unit(one.at, other.at)
        if math.dist(one.overshoot, other.overshoot) > reach.SNAPPED * h or one.line.style != other.line.style:
            continue
        along, off = locate(label.text.center, one.at, other.at)
        in_line = all(abs(cross(direction, unit(w.line.a, w.line.b))) < 0.02 for w in (one, other))
        square = abs(math.dist(one.at, one.foot) - math.dist(other.at, other.foot)) < reach.AT_SYMBOL * h
        if in_line and square and length > h and 0 < along < length:
            options.append((round(off / h, 1), length, abs(along / length - 0.5), len(options), one, other))
    return min(options)[4:] if options and min(options)[2] < (0.15 if _could_be_a_name(label) else 0.4) else None


def _figures(labels: Sequence[Label]) -> list[Label]:
    """Those that may be a dimension's. Among millimetres, a 7 is a node."""
    numbers = [label for label in labels if label.says.measures and not label.says.rise and not label.enclosure]
    short = sum(map(_could_be_a_name, numbers))
    in_metres = sum(bool(label.says.bare and not label.says.bare.isdigit()) for label in numbers)
    if 2 * (len(numbers) - short - in_metres) > short + in_metres:
        return [label for label in numbers if not _could_be_a_name(label)]
    return numbers


def _witnesses_by_line(
    drawn: Drawn, numbers: list[Label], beside: dict[int, list[Neighbour]], h: float
) -> dict[Segment, list[_Witness]]:
    segments = drawn.segments
    lines = [segments[i] for i in {other for found in beside.values() for _, other in found}]
    # A long line with a number of its own along it is pipe, however it overshoots.
    nearest = {index: segments[found[0].other] for index, found in beside.items()}
    measured = {
        s for index, s in nearest.items() if apart_deg(numbers[index].text.rotation_deg, axis_deg(s.a, s.b)) < 5
    }
    on_line: dict[Segment, list[_Witness]] = {}
    for witness in _witnesses(lines, segments, [symbol for symbol in drawn.symbols if symbol.kind is Kind.ARROW], h):
        if witness.extension not in measured or witness.extension.length < _LONG_EXTENSION_H * h:
            on_line.setdefault(witness.line, []).append(witness)
    return on_line


def _ticks(segments: Sequence[Segment], joints: list[Point], h: float) -> set[Segment]:
    short = [segment for segment in segments if joints and segment.length < _LONGEST_TICK_H * h]
    middles = as_points([between(segment.a, segment.b) for segment in short])
    return {short[index] for index in near(middles, as_points(joints), reach.SNAPPED * h)}


def exploded_dimensions(drawn: Drawn, h: float) -> Exploded:
    """A number on a line, whole or in two halves, between two parallel lines that overshoot it equally."""
    numbers, segments = _figures(drawn.labels), drawn.segments
    beside = near(boxes(numbers), lines_of(segments if numbers else []), reach.WORDS * h)
    on_line = _witnesses_by_line(drawn, numbers, beside, h) if beside else {}
    rivals: dict[frozenset[Point], list[tuple[float, int, _Witness, _Witness]]] = {}
    for index, found in beside.items():
        center = numbers[index].text.center
        around = [witness for _, other in found for witness in on_line.get(segments[other], ())]
        if pair := _bracket(numbers[index], sorted(around, key=lambda w: math.dist(w.at, center))[:24], h):
            place = frozenset((round(witness.at[0] / h), round(witness.at[1] / h)) for witness in pair)
            rivals.setdefault(place, []).append((math.dist(center, between(pair[0].at, pair[1].at)), index, *pair))
    spans, taken, joints, labels = [], set(), list[Point](), []
    for _, index, one, other in map(min, rivals.values()):  # of several numbers, the one at its middle
        labels.append(numbers[index])
        spans.append(Span(one.foot, other.foot, unit(one.at, other.at), labels[-1].says, labels[-1].source))
        chain = on_line[one.line] + on_line[other.line]
        taken |= {w.extension for w in chain if math.dist(w.overshoot, one.overshoot) < reach.SNAPPED * h}
        taken |= {one.line, other.line}
        joints += [one.at, other.at]
    return Exploded(spans, taken | _ticks(segments, joints, h), claims(labels, Purpose.LENGTH))
