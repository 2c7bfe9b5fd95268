"""The drawing's own legend, which says what its symbols and lines mean and is no part of the network."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import shapely

from pipeline.drawing.primitives import Sheet, Style
from pipeline.model.settings import ReadingHints
from pipeline.topology import reach
from pipeline.topology.geometry import as_lines, as_points, near, pairs
from pipeline.topology.ledger import Claim, Purpose, claims
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.sheet.regions import Region
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.names import Names
from pipeline.topology.text.words import UNSURE, Naming, kind_named, name_words, says
from pipeline.topology.view.scene.segments import Segment, lines_of
from pipeline.topology.view.scene.sorting import Drawn, sort_out
from pipeline.topology.view.scene.symbols import Basis, Symbol, hulls

_SAMPLE_STUB_H = 8.0
_TRIMMINGS = 2.0
"""How far from its centre the strokes of a symbol reach, in radii of its outline."""
_SAME_INK = 0.12
_IN_THE_LINE = (Kind.REGULATOR, Kind.METER)


class Row(NamedTuple):
    symbol: Symbol
    label: Label
    naming: Naming
    ink: float = 0.0


class Ink:
    """How much line a symbol takes, in its own radii, with the stem or the dome that is no part of its outline."""

    def __init__(self, sheet: Sheet) -> None:
        self.strokes = sheet.strokes

    @cached_property
    def _lines(self) -> shapely.STRtree:
        return shapely.STRtree([shapely.LineString(k.points) for k in self.strokes if len(k.points) > 1])

    def of(self, symbol: Symbol) -> float:
        around = shapely.Point(symbol.center).buffer(_TRIMMINGS * symbol.radius)
        own = self._lines.geometries[self._lines.query(around, "contains")]
        return float(shapely.length(own).sum()) / symbol.radius


@dataclass(frozen=True)
class Legend:
    rows: tuple[Row, ...] = ()
    pipe_styles: frozenset[Style] = frozenset()
    other_styles: frozenset[Style] = frozenset()
    """Of the lines of other trades."""


def _look(symbol: Symbol) -> tuple[frozenset[str], str]:
    return symbol.shapes, symbol.letter if symbol.letter.isalpha() else ""


def _words_right_of(places: Sequence[tuple[float, float]], labels: Sequence[Label], h: float) -> dict[int, Label]:
    wordy = [k for k in labels if k.says.words and not k.says.tag and k.is_level and not k.text.tag]
    rays = as_lines([((x, y), (x + reach.LEGEND_ROW * h, y)) for x, y in places])
    found = {}
    for index, crossed in near(rays, boxes(wordy), reach.AT_SYMBOL * h).items():
        right = [wordy[other] for _, other in crossed if wordy[other].text.center[0] > places[index][0]]
        if right:
            found[index] = min(right, key=lambda label: label.rect.left)
    return found


def _naming(label: Label) -> Naming:
    folded = label.says.folded
    if says("up", folded) or says("down", folded):
        return Naming(Kind.RISER)
    return Naming(Kind.DOT) if re.fullmatch(r"nos?|nudos?|nodes?", folded) else kind_named(folded)


def _rows(symbols: Sequence[Symbol], labels: Sequence[Label], h: float) -> list[Row]:
    """Of several symbols in one row, as a box with a stub's cap, the largest."""
    words = _words_right_of([(symbol.center[0] + symbol.radius, symbol.center[1]) for symbol in symbols], labels, h)
    largest = {words[index]: symbols[index] for index in sorted(words, key=lambda index: symbols[index].radius)}
    return [Row(symbol, label, _naming(label)) for label, symbol in largest.items()]


def read_legends(regions: Sequence[Region], hints: ReadingHints) -> Legend:
    rows, pipe, others = list[Row](), set[Style](), set[Style]()
    for region in regions:
        drawn = sort_out(region.sheet, region.labels, region.h, hints, Names())
        ink = Ink(region.sheet)
        own = [row._replace(ink=ink.of(row.symbol)) for row in _rows(drawn.symbols, drawn.labels, region.h)]
        rows += own
        lines = [s for s in drawn.segments if abs(s.a[1] - s.b[1]) < reach.ON_LINE * region.h < s.length / 10]
        for index, label in _words_right_of([max(line.a, line.b) for line in lines], drawn.labels, region.h).items():
            if all(row.label is not label for row in own):
                is_pipe = says("piping", label.says.folded) or says("gas_layer", label.says.folded)
                is_other = says("other_layer", label.says.folded) and not says("line_word", label.says.folded)
                (others if is_other else pipe if is_pipe else set()).add(lines[index].style)
    return Legend(tuple(rows), frozenset(pipe), frozenset(others - pipe))


def _samples(drawn: Drawn, h: float) -> dict[Symbol, list[Segment]]:
    """Blocks that stand alone or on a short stub of pipe, with their stubs."""
    blocks, segments = [symbol for symbol in drawn.symbols if symbol.block], drawn.segments
    if not blocks:
        return {}
    lines, touch = lines_of(segments), reach.TOUCH * h
    touching, samples = near(hulls(blocks), lines, touch), {}
    for index, symbol in enumerate(blocks):
        stubs = [segments[other] for _, other in touching.get(index, ())]
        ends = (end for stub in stubs for end in (stub.a, stub.b))
        if all(math.dist(end, symbol.center) < symbol.radius + _SAMPLE_STUB_H * h for end in ends):
            samples[symbol] = stubs
    owners = [symbol for symbol, stubs in samples.items() for _ in range(2 * len(stubs))]
    tips = as_points([end for stubs in samples.values() for stub in stubs for end in (stub.a, stub.b)])
    joined = {owners[i] for i, j, _ in pairs(tips, lines, touch) if segments[j] not in samples[owners[i]]}
    joined |= {owners[i] for i, j, _ in pairs(tips, hulls(drawn.symbols), touch) if drawn.symbols[j] is not owners[i]}
    return {symbol: stubs for symbol, stubs in samples.items() if symbol not in joined}


def take_loose_legend(drawn: Drawn, h: float) -> tuple[Drawn, tuple[Row, ...], list[Claim]]:
    """A legend without a heading: blocks that stand alone, each with the name of a fitting to its right."""
    samples = _samples(drawn, h)
    rows = [row for row in _rows(list(samples), drawn.labels, h) if not row.label.says.loads]
    rows = [row for row in rows if row.naming.kind not in (Kind.UNKNOWN, Kind.CONSUMER, Kind.SUPPLY)]
    rows = [row for row in rows if not (row.label.says.quantity or row.label.pointer)]
    members = {row.symbol for row in rows}
    rest = replace(drawn, symbols=[symbol for symbol in drawn.symbols if symbol not in members])
    stubs = {stub for member in members for stub in samples[member]}
    return rest.without(stubs), tuple(rows), claims((row.label for row in rows), Purpose.LEGEND)


def _may_share_a_layer(symbol: Symbol, sample: Symbol) -> bool:
    """A stool or a table may have the outline of a regulator or a meter, but is on the architect's layer."""
    own, samples = name_words(symbol.style.layer), name_words(sample.style.layer)
    is_the_legends = (
        not samples or says("legend", samples) or says("text_layer", samples) or says("other_layer", samples)
    )
    return symbol.style.layer == sample.style.layer or says("gas_layer", own) or is_the_legends


def _rows_like(symbol: Symbol, rows: Sequence[Row]) -> list[Row]:
    if same_block := [row for row in rows if symbol.block and row.symbol.block == symbol.block]:
        return same_block
    if not symbol.shapes or symbol.basis is Basis.NAME:
        return []
    alike = [row for row in rows if _look(row.symbol) == _look(symbol) and row.naming.kind]
    if symbol.shapes == {"circle"} and not (symbol.block or symbol.letter):  # it may be a riser: its caption tells
        alike = [row for row in alike if row.naming.kind not in (Kind.CONSUMER, Kind.SUPPLY)]
    if symbol.is_plain and not (symbol.block or symbol.letter):
        alike = [row for row in alike if row.naming.kind not in _IN_THE_LINE or _may_share_a_layer(symbol, row.symbol)]
    # A plain outline alone does not make a symbol the legend's block: that may have more strokes in it.
    blocks = {len(row.symbol.points) for row in alike if row.symbol.block}
    if symbol.is_plain and blocks and len(symbol.points) not in blocks:
        return []
    sized = [row for row in alike if math.isclose(row.symbol.radius, symbol.radius, rel_tol=0.12)]
    sized = [row for row in sized if math.isclose(row.symbol.radius, symbol.radius, rel_tol=0.005)] or sized
    return sized or [row for row in alike if not symbol.is_plain or 0.55 < symbol.radius / row.symbol.radius < 1.8]


def explained(symbol: Symbol, rows: Sequence[Row], ink: Ink) -> Symbol:
    found = _rows_like(symbol, rows) if symbol.basis is not Basis.PROJECT else []
    if len({row.naming.kind for row in found}) > 1:
        own = ink.of(symbol)
        found = [row for row in found if math.isclose(row.ink, own, rel_tol=_SAME_INK)] or found
    if not found:
        is_a_lettered_circle = symbol.basis is Basis.SHAPE and symbol.letter and symbol.shapes == {"circle"}
        has_another_sign = is_a_lettered_circle and any(row.naming.kind is symbol.kind for row in rows)
        return symbol.meaning(Naming(), Basis.NONE) if has_another_sign else symbol
    namings = {row.naming for row in found}
    kinds = {naming.kind for naming in namings}
    symbol = replace(symbol, legend_words=found[0].label.says.words if len(found) == 1 else "")
    if kinds == {Kind.UNKNOWN}:  # the legend gives its letter another meaning than ours
        return symbol.meaning(Naming(), Basis.NONE) if symbol.basis is Basis.SHAPE and symbol.letter else symbol
    if len(kinds) > 1:
        return symbol.meaning(Naming(), Basis.DOUBT)
    variant = found[0].naming.variant if len(namings) == 1 else ""
    kind = kinds.pop()
    own_variant = symbol.variant if symbol.kind is kind and symbol.variant != UNSURE else ""
    return symbol.meaning(Naming(kind, variant or own_variant), Basis.LEGEND)
