"""Wipeouts, text backgrounds and white fills hide what was drawn before them.

A mask that only clears the ground for a symbol or a text does not end the line that it stands on.
"""

from collections import defaultdict
from enum import Enum, auto
from statistics import median

import shapely

from pipeline.drawing.canvas import Area, Drawn, Mask
from pipeline.drawing.cutting import cut, extent, lines_of, size_of, text_shows, trace, with_edge
from pipeline.drawing.primitives import Stroke, Text, Unseen
from pipeline.model.findings import Finding, Point

_SYMBOL_HEIGHTS = 12
"""The diagonal of a valve or a tag, in text heights."""
_EQUIPMENT_HEIGHTS = 40
"""A block whose mask is larger is a patch on the drawing."""
_BLOCK_TO_MASK = 3
"""A block that is more times the size of its mask is a drawing with a mask in it."""
_MASK_TO_TEXT = 6
"""A mask of more times the area of the words on it is not there for them."""
_TOUCH = 1e-3
"""Of the size of the mask."""


class _Spares(Enum):
    NOTHING = auto()
    PASSING = auto()
    """Lines that come out again."""
    ENTERING = auto()
    """Also lines that end under it."""


class _Masker:
    def __init__(self, drawn: list[Drawn], doubts: list[Finding]) -> None:
        self.drawn, self.doubts = drawn, doubts
        self.left: dict[int, list[Drawn]] = {}
        """What remains of the items that a mask has touched, by their place in the draw order."""
        self.places = [place for place, item in enumerate(drawn) if not isinstance(item, (Mask, Unseen))]
        self.tree = shapely.STRtree(lines_of([trace(drawn[place]) for place in self.places]))
        self.block_points: dict[int | None, list[Point]] = defaultdict(list)
        masking = {item.block for item in drawn if isinstance(item, Mask)} - {None}
        for item in drawn if masking else ():
            if isinstance(item, (Stroke, Text)) and item.block in masking:
                self.block_points[item.block] += trace(item)
        self.block_sizes = {block: extent(points) for block, points in self.block_points.items()}
        heights = [item.height for item in drawn if isinstance(item, Text)]
        self.text_height = median(heights) if heights else float("inf")

    def _is_symbol(self, mask: Mask) -> bool:
        return 0 < self.block_sizes.get(mask.block, 0) <= _BLOCK_TO_MASK * size_of(mask.area)

    def _spares(self, mask: Mask, above: list[Drawn]) -> _Spares:
        heights = size_of(mask.area) / self.text_height
        if mask.of_text:
            return _Spares.ENTERING
        if self._is_symbol(mask) and heights <= _EQUIPMENT_HEIGHTS:
            return _Spares.ENTERING if heights <= _SYMBOL_HEIGHTS else _Spares.PASSING
        written = sum(item.width * item.height for item in above if isinstance(item, Text))
        if mask.area.area <= _MASK_TO_TEXT * written or (above and heights <= _SYMBOL_HEIGHTS):
            return _Spares.PASSING
        return _Spares.NOTHING

    def apply(self, mask: Mask, order: int) -> None:
        area = with_edge(mask.area, included=False)
        touched = sorted(self.places[index] for index in self.tree.query(area, predicate="intersects"))
        below = [place for place in touched if place < order]
        if not below:
            return
        spares = self._spares(mask, [self.drawn[place] for place in touched if place > order])
        lines: list[tuple[int, Stroke]] = []
        for place in below:
            items, self.left[place] = self.left.get(place, [self.drawn[place]]), []
            for item in items:
                if isinstance(item, Stroke) and item.kind != "fill":
                    lines.append((place, item))
                elif self._shows(item, area):
                    self.left[place].append(item)
        cuts = [cut(stroke, area) for _, stroke in lines]
        own = mask.block if self._is_symbol(mask) and not mask.of_text else -1
        spared = _spared([piece for pieces in cuts for piece in pieces.inside if piece.block != own], area, spares)
        for (place, stroke), pieces in zip(lines, cuts, strict=True):
            kept = [piece for piece in pieces.inside if id(piece) in spared]
            self.left[place] += [stroke] if len(kept) == len(pieces.inside) else pieces.outside + kept

    def _shows(self, item: Drawn, area: Area) -> bool:
        if isinstance(item, Text):
            return text_shows(item, area, keep_inside=False, doubts=self.doubts)
        return not area.covers(shapely.MultiPoint(trace(item)))


def _spared(pieces: list[Stroke], area: Area, spares: _Spares) -> set[int]:
    """The ids of the hidden pieces that lead from the edge to the edge, alone or through others of their layer."""
    if spares is _Spares.NOTHING or not pieces:
        return set()
    reach, edge = _TOUCH * size_of(area), area.boundary
    ends = shapely.points([point for piece in pieces for point in (piece.points[0], piece.points[-1])])
    at_edge = shapely.dwithin(edge, ends, reach)
    met: list[set[int]] = [set() for _ in ends]
    tree = shapely.STRtree(lines_of([piece.points for piece in pieces]))
    for end, other in tree.query(ends, predicate="dwithin", distance=reach).T:
        if other != end // 2 and pieces[other].style.layer == pieces[end // 2].style.layer:
            met[end].add(int(other))
    entering = {end // 2 for end in range(len(ends)) if at_edge[end]}
    held = entering if spares is _Spares.ENTERING else set()
    kept = set(range(len(pieces)))
    while loose := {end // 2 for end in range(len(ends)) if not at_edge[end] and not met[end] & kept} & kept - held:
        kept -= loose
    reached = entering & kept
    while more := {index for index in kept - reached if (met[2 * index] | met[2 * index + 1]) & reached}:
        reached |= more
    return {id(pieces[index]) for index in reached}


def masked(drawn: list[Drawn], doubts: list[Finding]) -> list[Drawn]:
    masks = [(order, item) for order, item in enumerate(drawn) if isinstance(item, Mask)]
    if not masks:
        return drawn
    masker = _Masker(drawn, doubts)
    for order, mask in masks:
        masker.apply(mask, order)
    return [rest for place, item in enumerate(drawn) for rest in masker.left.get(place, (item,))]
