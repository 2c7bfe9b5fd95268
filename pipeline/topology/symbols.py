"""Separates a sheet into symbols, whether blocks or exploded, and the line work that is left."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property

import numpy as np
import shapely

from pipeline.drawing.primitives import Sheet, Stroke, Style, bounds
from pipeline.model.findings import Point, Source
from pipeline.model.settings import ReadingHints
from pipeline.topology.bends import Bend, follow_arcs
from pipeline.topology.geometry import Shapes, as_points, between, near
from pipeline.topology.labels import Label
from pipeline.topology.segments import Segment, cut, lines_of, merge_straight
from pipeline.topology.shapes import LARGEST_H, Figure, find_figures
from pipeline.topology.words import kind_named, kind_shaped, name_words, says

COMPONENT_KINDS = ("valve", "reducer", "regulator", "meter", "filter", "cap", "sleeve", "flange", "gauge", "joint")
SYMBOL_KINDS = (*COMPONENT_KINDS, "consumer", "supply", "arrow", "riser", "ignore")
_SPECK_H = 0.2
_BRANCH_H = 2.0
"""A line in a block that is this long, and stands clear of the rest of it, may be a branch."""


@dataclass(eq=False, slots=True)
class Symbol:
    points: list[Point]
    center: Point
    radius: float
    shapes: frozenset[str]
    style: Style
    handle: str
    z: float = 0.0
    block: str = ""
    insert: Point | None = None
    labels: list[Label] = field(default_factory=list)
    """Its attributes, and the letter or number inside it."""
    kind: str = ""
    variant: str = ""
    basis: str = ""
    """What says that it is of this kind: project, legend, name, words or shape."""

    @property
    def source(self) -> Source:
        return Source(self.handle, self.center, self.block)

    @property
    def letter(self) -> str:
        return next((label.text.text for label in self.labels if label.says.tag and not label.text.tag), "")

    @property
    def is_plain(self) -> bool:
        """Its outline is one that many symbols share."""
        return self.shapes <= {"circle", "box", "polygon"}

    @property
    def may_end_a_pipe(self) -> bool:
        """An appliance or a supply: a line that touches it goes no further."""
        return self.kind in ("consumer", "supply") or (not self.kind and "box" in self.shapes)


def hulls(symbols: list[Symbol]) -> Shapes:
    if not symbols:
        return as_points([])
    owners = np.repeat(np.arange(len(symbols)), [len(symbol.points) for symbol in symbols])
    return shapely.convex_hull(shapely.linestrings([p for symbol in symbols for p in symbol.points], indices=owners))


def matches(name: str, patterns: tuple[str, ...]) -> bool:
    """Names as CAD compares them: in any case, with `*` and `?`."""
    return any(name.lower() == given.lower() or fnmatchcase(name.lower(), given.lower()) for given in patterns)


def _block_kind(name: str, hints: ReadingHints) -> tuple[str, str, str]:
    for given, meaning in hints.blocks.items():
        if matches(name, (given,)):
            kind, variant = (meaning, "") if meaning in SYMBOL_KINDS else kind_named(name_words(meaning))
            return kind, variant, "project"
    kind, variant = kind_named(name_words(name))
    return kind, variant, "name" if kind else ""


class _Blocks:
    """Tells the blocks that are symbols from those that only hold a part of the drawing."""

    def __init__(self, sheet: Sheet, labels: list[Label], h: float, hints: ReadingHints) -> None:
        self.placements, self.h, self.sheet = sheet.placements, h, sheet
        self.strokes: dict[int, list[Stroke]] = defaultdict(list)
        self.labels: dict[int, list[Label]] = defaultdict(list)
        self.children: dict[int | None, list[int]] = defaultdict(list)
        self.kinds = {name: _block_kind(name, hints) for name in {p.name for p in self.placements}}
        self.shapes: dict[str, frozenset[str]] = {}
        for index, placement in enumerate(self.placements):
            self.children[placement.parent].append(index)
        for stroke in sheet.strokes:
            for index in self._chain(stroke.block):
                self.strokes[index].append(stroke)
        for label in labels:
            for index in self._chain(label.text.block):
                self.labels[index].append(label)

    def _chain(self, index: int | None) -> list[int]:
        chain = []
        while index is not None:
            chain.append(index)
            index = self.placements[index].parent
        return chain

    def _meaning(self, index: int) -> tuple[str, str, str]:
        """From its own name or, if that says nothing, from its only nested block."""
        own, inner = self.kinds[self.placements[index].name], self.children.get(index, ())
        return self._meaning(inner[0]) if not own[0] and len(inner) == 1 else own

    @cached_property
    def _lines(self) -> tuple[list[Stroke], shapely.STRtree]:
        lines = [stroke for stroke in self.sheet.strokes if stroke.kind == "line"]
        return lines, shapely.STRtree([shapely.LineString(stroke.points) for stroke in lines])

    def _holds_a_branch(self, index: int) -> bool:
        """An open line that leaves the rest of the block behind, and ends on a line of its own layer outside."""
        own = self.strokes[index]
        for stroke in own:
            if stroke.kind != "line" or math.dist(stroke.points[0], stroke.points[-1]) < _BRANCH_H * self.h:
                continue
            rest = [point for other in own if other is not stroke for point in other.points]
            for end in (stroke.points[0], stroke.points[-1]):
                if any(math.dist(end, point) < 0.9 * _BRANCH_H * self.h for point in rest):
                    continue
                lines, tree = self._lines
                for touched in (lines[i] for i in tree.query(shapely.Point(end), "dwithin", 0.35 * self.h)):
                    if touched.style.layer == stroke.style.layer and index not in self._chain(touched.block):
                        return True
        return False

    def _symbol(self, index: int) -> Symbol | None:
        placement, strokes, labels = self.placements[index], self.strokes[index], self.labels[index]
        points = [point for stroke in strokes for point in stroke.points]
        kind, variant, basis = self._meaning(index)
        if not points:
            return None
        left, bottom, right, top = bounds(points)
        size_h = math.hypot(right - left, top - bottom) / self.h
        if basis != "project":
            loaded = sum(bool(label.says.loads) for label in labels) in (1, 2) and len(labels) <= 8
            if any(label.says.pressures and not label.text.tag for label in labels) and size_h > LARGEST_H:
                return None
            loaded = loaded and not any(says("station", label.says.folded) for label in labels)
            parts = sum(self._meaning(child)[0] in COMPONENT_KINDS for child in self.children.get(index, ()))
            own_name = self.kinds[placement.name][0]
            limit_h = 8 * LARGEST_H if own_name in ("consumer", "supply") or (loaded and not parts) else LARGEST_H
            measured = any(label.says.length and not label.text.tag for label in labels)
            if size_h > limit_h * (1.5 if own_name else 1) or measured or (parts > 1 and not own_name):
                return None
            if own_name in ("", "consumer", "supply") and self._holds_a_branch(index):
                return None
            if loaded and not kind:
                kind, basis = "consumer", "words"
        if placement.name not in self.shapes:
            figures = find_figures(cut(strokes), strokes, size_h * self.h / 4)
            self.shapes[placement.name] = frozenset(shape for figure in figures for shape in figure.shapes)
        inside = left <= placement.at[0] <= right and bottom <= placement.at[1] <= top
        center = between((left, bottom), (right, top))
        return Symbol(
            points, center, max(math.dist(center, point) for point in points), self.shapes[placement.name],
            strokes[0].style, placement.handle, placement.z, placement.name, placement.at if inside else None,
            [*labels], kind, variant, basis,
        )  # fmt: skip

    def symbols(self) -> tuple[list[Symbol], set[int]]:
        """The outermost symbols, and the identities of their strokes."""
        symbols, taken = [], set[int]()
        waiting = list(self.children[None])
        while waiting:
            index = waiting.pop()
            if symbol := self._symbol(index):
                symbols.append(symbol)
                taken.update(map(id, self.strokes[index]))
            else:
                waiting += self.children.get(index, ())
        return symbols, taken


def _enclose_tags(symbols: list[Symbol], labels: list[Label]) -> None:
    tags = [label for label in labels if label.says.tag]
    for index, found in near(as_points([tag.text.center for tag in tags]), hulls(symbols), 0.0).items():
        tag = tags[index]
        symbol = min((symbols[i] for _, i in found), key=lambda symbol: math.dist(symbol.center, tag.text.center))
        if math.dist(symbol.center, tag.text.center) <= 0.6 * symbol.radius and symbol.radius > 0.55 * tag.text.height:
            tag.enclosure = "circle" if "circle" in symbol.shapes else "box"
            if tag not in symbol.labels:
                symbol.labels.append(tag)


def _without_stubs(figures: list[Figure], blocks: list[Symbol], h: float) -> list[Figure]:
    """Two stubs of pipe from one tee, each to a fitting, are no arrowhead."""
    chevrons = [figure for figure in figures if figure.shapes == {"chevron"}]
    if not chevrons:
        return figures
    sides = lines_of([side for figure in figures if figure.shapes != {"chevron"} for side in figure.segments])
    barbs = as_points([point for chevron in chevrons for point in chevron.points[1:]])
    held = {*near(barbs, sides, 0.1 * h), *near(barbs, hulls(blocks), 0.1 * h)}
    stubs = {chevron for number, chevron in enumerate(chevrons) if {2 * number, 2 * number + 1} <= held}
    return [figure for figure in figures if figure not in stubs]


def _is_speck(stroke: Stroke, h: float) -> bool:
    """The fill that some programs put in each corner of a wide line."""
    if stroke.kind != "fill":
        return False
    left, bottom, right, top = bounds(stroke.points)
    return max(right - left, top - bottom) < _SPECK_H * h


def find_symbols(
    sheet: Sheet, labels: list[Label], h: float, hints: ReadingHints
) -> tuple[list[Symbol], list[Segment], list[Bend]]:
    symbols, taken = _Blocks(sheet, labels, h, hints).symbols()
    ignored = {layer for layer in {s.style.layer for s in sheet.strokes} if matches(layer, hints.ignore_layers)}
    symbols = [symbol for symbol in symbols if symbol.style.layer not in ignored]
    loose = [stroke for stroke in sheet.strokes if id(stroke) not in taken and stroke.style.layer not in ignored]
    loose = [stroke for stroke in loose if not _is_speck(stroke, h)]
    segments = merge_straight(cut(loose), h)
    figures = _without_stubs(find_figures(segments, loose, h), symbols, h)
    symbols += [Symbol(f.points, f.center, f.size / 2, frozenset(f.shapes), f.style, f.handle, f.z) for f in figures]
    in_figures = {segment for figure in figures for segment in figure.segments}
    segments = [segment for segment in segments if segment not in in_figures and not segment.filled]
    chords, bends = follow_arcs([stroke for stroke in loose if stroke.kind == "arc"], segments, h)
    _enclose_tags(symbols, labels)
    for symbol in symbols:
        if not symbol.kind:
            symbol.kind, symbol.variant = kind_shaped(symbol.shapes, symbol.letter)
            symbol.basis = "shape" if symbol.kind else ""
    return symbols, segments + chords, bends
