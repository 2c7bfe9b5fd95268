"""Tells the blocks that are symbols from those that only hold a part of the drawing."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import shapely

from pipeline.drawing.primitives import Sheet, Stroke
from pipeline.model.settings import ReadingHints
from pipeline.topology import reach
from pipeline.topology.geometry import Rect
from pipeline.topology.sheet.labels import Label
from pipeline.topology.text.kinds import COMPONENT_KINDS, SYMBOL_KINDS, Kind
from pipeline.topology.text.words import Naming, kind_named, name_words, says
from pipeline.topology.view.scene.segments import cut
from pipeline.topology.view.scene.shapes import find_figures
from pipeline.topology.view.scene.symbols import Basis, Symbol, matches

_END_KINDS = (Kind.CONSUMER, Kind.SUPPLY)
_LARGEST_APPLIANCE_H = 80.0


class _Meaning(NamedTuple):
    naming: Naming
    basis: Basis


def _by_name(name: str, hints: ReadingHints) -> _Meaning:
    for given, meaning in hints.blocks.items():
        if matches(name, (given,)):
            naming = Naming(Kind(meaning)) if meaning in SYMBOL_KINDS else kind_named(name_words(meaning))
            return _Meaning(naming, Basis.PROJECT)
    naming = kind_named(name_words(name))
    return _Meaning(naming, Basis.NAME if naming.kind else Basis.NONE)


class Blocks:
    def __init__(self, sheet: Sheet, labels: Sequence[Label], h: float, hints: ReadingHints) -> None:
        self.placements, self.h, self.sheet = sheet.placements, h, sheet
        self.strokes: dict[int, list[Stroke]] = defaultdict(list)
        self.labels: dict[int, list[Label]] = defaultdict(list)
        self.children: dict[int | None, list[int]] = defaultdict(list)
        self.named = {name: _by_name(name, hints) for name in {placement.name for placement in self.placements}}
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

    def _meaning(self, index: int) -> _Meaning:
        """From its own name or, if that says nothing, from its only nested block."""
        own, inner = self.named[self.placements[index].name], self.children.get(index, ())
        return self._meaning(inner[0]) if not own.naming.kind and len(inner) == 1 else own

    @cached_property
    def _lines(self) -> tuple[list[Stroke], shapely.STRtree]:
        lines = [stroke for stroke in self.sheet.strokes if stroke.kind == "line"]
        return lines, shapely.STRtree([shapely.LineString(stroke.points) for stroke in lines])

    def _holds_a_branch(self, index: int) -> bool:
        """An open line that leaves the rest of the block behind, and ends on a line of its own layer outside."""
        own, least = self.strokes[index], reach.BRANCH_IN_BLOCK * self.h
        for stroke in own:
            if stroke.kind != "line" or math.dist(stroke.points[0], stroke.points[-1]) < least:
                continue
            rest = [point for other in own if other is not stroke for point in other.points]
            for end in (stroke.points[0], stroke.points[-1]):
                if any(math.dist(end, point) < 0.9 * least for point in rest):
                    continue
                lines, tree = self._lines
                for touched in (lines[i] for i in tree.query(shapely.Point(end), "dwithin", reach.TOUCH * self.h)):
                    if touched.style.layer == stroke.style.layer and index not in self._chain(touched.block):
                        return True
        return False

    def _states_one_load(self, index: int) -> bool:
        labels = self.labels[index]
        is_station = any(says("station", label.says.folded) for label in labels)
        return sum(bool(label.says.loads) for label in labels) in (1, 2) and len(labels) <= 8 and not is_station

    def _is_a_container(self, index: int, size_h: float) -> bool:
        labels, own_kind = self.labels[index], self.named[self.placements[index].name].naming.kind
        plain_texts = [label.says for label in labels if not label.text.tag]
        if any(text.length or (text.pressures and size_h > reach.LARGEST_SYMBOL) for text in plain_texts):
            return True
        parts = sum(self._meaning(child).naming.kind in COMPONENT_KINDS for child in self.children.get(index, ()))
        is_appliance = own_kind in _END_KINDS or (self._states_one_load(index) and not parts)
        limit_h = (_LARGEST_APPLIANCE_H if is_appliance else reach.LARGEST_SYMBOL) * (1.5 if own_kind else 1)
        if size_h > limit_h or (parts > 1 and not own_kind):
            return True
        return own_kind in (Kind.UNKNOWN, *_END_KINDS) and self._holds_a_branch(index)

    def _symbol(self, index: int) -> Symbol | None:
        placement, strokes = self.placements[index], self.strokes[index]
        points = [point for stroke in strokes for point in stroke.points]
        if not points:
            return None
        rect, (naming, basis) = Rect.around(points), self._meaning(index)
        if basis is not Basis.PROJECT and self._is_a_container(index, rect.size / self.h):
            return None
        if not naming.kind and self._states_one_load(index):
            naming, basis = Naming(Kind.CONSUMER), Basis.WORDS
        if placement.name not in self.shapes:
            figures = find_figures(cut(strokes), strokes, rect.size / 4)
            self.shapes[placement.name] = frozenset(shape for figure in figures for shape in figure.shapes)
        return Symbol(
            points, rect.center, max(math.dist(rect.center, point) for point in points), self.shapes[placement.name],
            strokes[0].style, placement.handle, placement.z, placement.name,
            placement.at if rect.grown(reach.EXACT * self.h).holds(placement.at) else None,
            tuple(self.labels[index]), naming.kind, naming.variant, basis,
        )  # fmt: skip

    def symbols(self) -> tuple[list[Symbol], set[int]]:
        """The outermost symbols, and the identities of their strokes."""
        symbols, taken = [], set[int]()
        waiting = [index for index in self.children[None] if index in self.strokes]
        while waiting:
            index = waiting.pop()
            if symbol := self._symbol(index):
                symbols.append(symbol)
                taken.update(map(id, self.strokes[index]))
            else:
                waiting += self.children.get(index, ())
        return symbols, taken
