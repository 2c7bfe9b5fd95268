"""The level and upright lines of a sheet, as frames, tables and title blocks are ruled with them."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from pipeline.drawing.primitives import Stroke
from pipeline.topology import reach
from pipeline.topology.geometry import Rect


class Rule(NamedTuple):
    at: float
    """The y of a level line, or the x of an upright one."""
    low: float
    high: float

    def spans(self, low: float, high: float | None = None) -> bool:
        return self.low <= low and (low if high is None else high) <= self.high


def _merged(pieces: Iterable[Rule], tolerance: float) -> list[Rule]:
    """Cells that are drawn one by one give the same rules as whole lines do."""
    rules: list[Rule] = []
    for piece in sorted(pieces, key=lambda piece: (round(piece.at / tolerance), piece.low)):
        last = rules[-1] if rules else None
        if last and abs(last.at - piece.at) <= tolerance and last.low <= piece.low <= last.high + tolerance:
            rules[-1] = last._replace(high=max(last.high, piece.high))
        else:
            rules.append(piece)
    return rules


class Rulings:
    """Worked out on first use: most single views never need them."""

    def __init__(self, strokes: list[Stroke], h: float) -> None:
        self.strokes, self.h = strokes, h

    def _along(self, axis: int) -> list[Rule]:
        pieces, tolerance = [], reach.SNAPPED * self.h
        for stroke in self.strokes:
            for a, b in pairwise(stroke.points) if stroke.kind == "line" else ():
                if abs(a[1 - axis] - b[1 - axis]) <= tolerance and abs(a[axis] - b[axis]) > self.h:
                    pieces.append(Rule(a[1 - axis], min(a[axis], b[axis]), max(a[axis], b[axis])))
        return _merged(pieces, tolerance)

    @cached_property
    def level(self) -> list[Rule]:
        return self._along(0)

    @cached_property
    def upright(self) -> list[Rule]:
        return self._along(1)

    def is_closed(self, rect: Rect) -> bool:
        """Whether both sides are drawn."""
        slack = reach.TOUCH * self.h
        sides = [rule for rule in self.upright if rule.spans(rect.bottom + slack, rect.top - slack)]
        return all(any(abs(side.at - x) <= slack for side in sides) for x in (rect.left, rect.right))

    def rectangles(self, least_side: float) -> list[Rect]:
        """Those whose top and bottom are whole rules."""
        by_extent: dict[tuple[int, int], list[Rule]] = {}
        for rule in self.level:
            if rule.high - rule.low >= least_side:
                by_extent.setdefault((round(rule.low / self.h), round(rule.high / self.h)), []).append(rule)
        found = []
        for rules in (rules for rules in by_extent.values() if len(rules) > 1):
            candidates = [(rules[0], rules[-1]), *pairwise(rules)] if 2 < len(rules) < 20 else [(rules[0], rules[-1])]
            for bottom, top in candidates:
                rect = Rect(bottom.low, bottom.at, bottom.high, top.at)
                found += [rect] if rect.height >= least_side and self.is_closed(rect) else []
        return found

    def box_around(self, inner: Rect, margin: float) -> Rect | None:
        """The nearest closed box, if it leaves no more than the margin on its left, above and below."""
        spanning = [rule for rule in self.level if rule.spans(inner.left + self.h, inner.center[0])]
        top = min((rule for rule in spanning if 0 <= rule.at - inner.top <= margin), default=None)
        bottom = max((rule for rule in spanning if 0 <= inner.bottom - rule.at <= margin), default=None)
        if top is None or bottom is None:
            return None
        rect = Rect(max(top.low, bottom.low), bottom.at, min(top.high, bottom.high), top.at)
        return rect if inner.left - rect.left <= margin and self.is_closed(rect) else None
