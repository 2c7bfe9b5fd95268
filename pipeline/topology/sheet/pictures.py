"""Parts what is drawn on a sheet into pictures, one to each title.

Things that nearly touch form an *island*. Each title takes the island that it stands under (or over, if that is the
sheet's habit), and the other islands join their nearest neighbours without ever joining two titles.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import shapely

from pipeline.drawing.primitives import Stroke
from pipeline.model.findings import Point
from pipeline.topology import reach
from pipeline.topology.geometry import Groups, Rect, as_points, pairs
from pipeline.topology.sheet.headings import Heading
from pipeline.topology.sheet.labels import Label

_MOST_CELLS = 400_000
_WRONG_SIDE = 14.0
"""The cost, in text heights, of a title on the other side of its picture than the sheet's habit."""
_SMALL = 30.0
_NEIGHBOURS = ((1, -1), (1, 0), (1, 1), (0, 1))


@dataclass(eq=False)
class Picture:
    heading: Heading | None = None
    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    cells: list[Point] = field(default_factory=list)
    """The centres of the squares of the sheet that it covers."""

    @property
    def rect(self) -> Rect:
        return Rect.around(self.cells)


def _islands(strokes: list[Stroke], labels: list[Label], gap: float) -> list[Picture]:
    traces = [stroke.points for stroke in strokes] + [[*k.text.corners()[:2], k.anchor] for k in labels]
    owners = np.repeat(np.arange(len(traces)), [len(trace) for trace in traces])
    lines = shapely.linestrings([point for trace in traces for point in trace], indices=owners)
    lengths = shapely.length(lines)
    side = max(gap / 1.5, float(lengths.sum()) / _MOST_CELLS)
    lines[lengths > side] = shapely.segmentize(lines[lengths > side], side)  # GEOS fails on a line of no length
    points, owners = shapely.get_coordinates(lines, return_index=True)
    covered = np.unique(np.column_stack([owners, np.floor(points / side)]).astype(np.int64), axis=0).tolist()
    first: dict[tuple[int, int], int] = {}
    groups = Groups((first.setdefault((x, y), owner), owner) for owner, x, y in covered)
    for (x, y), owner in first.items():
        for dx, dy in _NEIGHBOURS:
            groups.join(owner, first.get((x + dx, y + dy), owner))
    islands: dict[int, Picture] = defaultdict(Picture)
    for index, stroke in enumerate(strokes):
        islands[groups.find(index)].strokes.append(stroke)
    for index, label in enumerate(labels, start=len(strokes)):
        islands[groups.find(index)].labels.append(label)
    for (x, y), owner in first.items():
        islands[groups.find(owner)].cells.append(((x + 0.5) * side, (y + 0.5) * side))
    return list(islands.values())


def _cost(heading: Heading, rect: Rect, titles_below: bool, h: float) -> float:
    if heading.within:
        return _SMALL - rect.size / heading.within.size if heading.within.holds(rect.center) else math.inf
    title_h, gap = heading.labels[0].text.height, heading.rect.gap(rect)
    scale = min(max(title_h / 1.5, h / 10), 4 * h)
    if gap > reach.TITLE * scale or rect.size < 4 * title_h or rect.height < title_h:
        return math.inf
    aside = max(0.0, rect.left - heading.rect.right, heading.rect.left - rect.right)
    if aside > reach.NEIGHBOURHOOD * scale:
        return math.inf
    on_its_side = (heading.rect.center[1] < rect.center[1]) == titles_below
    smallness = max(0.0, _SMALL - rect.size / scale) / 2
    flatness = _SMALL / 2 if rect.height < 3 * title_h else 0.0  # a floor line, or a rule
    return (gap + 2 * aside) / scale + smallness + flatness + (0.0 if on_its_side else _WRONG_SIDE)


def _seeds(headings: list[Heading], islands: list[Picture], h: float) -> dict[int, int]:
    """For each heading that has one, its island."""
    rects = {index: island.rect for index, island in enumerate(islands) if island.strokes}
    readings = []
    for titles_below in (True, False):
        options = [(_cost(k, rect, titles_below, h), n, i) for n, k in enumerate(headings) for i, rect in rects.items()]
        seeds: dict[int, int] = {}
        total = 0.0 if titles_below else _WRONG_SIDE / 4
        for cost, heading, island in sorted(option for option in options if option[0] < math.inf):
            if heading not in seeds and island not in seeds.values():
                seeds[heading], total = island, total + cost
        readings.append((total + 2 * reach.TITLE * (len(headings) - len(seeds)), titles_below, seeds))
    return min(readings, key=lambda reading: reading[0])[-1]


def _gaps(islands: list[Picture], widest: float) -> list[tuple[float, int, int]]:
    """Between islands, the narrowest first. One that lies within another's box is as good as touching it."""
    owners = [index for index, island in enumerate(islands) for _ in island.cells]
    cells = as_points([cell for island in islands for cell in island.cells])
    largest = max(range(len(islands)), key=lambda index: len(islands[index].cells))
    asking = [cell for cell, owner in enumerate(owners) if owner != largest]
    gaps: dict[tuple[int, int], float] = {}
    for a, b, distance in pairs(cells[asking], cells, widest):
        key = owners[asking[a]], owners[b]
        if key[0] != key[1] and distance < gaps.get(key, math.inf):
            gaps[key] = distance
    return sorted((distance, a, b) for (a, b), distance in gaps.items())


def _merge(into: Picture, other: Picture) -> None:
    into.heading = into.heading or other.heading
    into.strokes += other.strokes
    into.labels += other.labels
    into.cells += other.cells


def _may_merge(one: Picture, other: Picture) -> bool:
    """A network without a title is no part of the detail beside it."""
    if one.heading is None:
        return True
    is_a_network = (
        bool(other.strokes) and sum(label.says.measures or bool(label.says.loads) for label in other.labels) > 5
    )
    return other.heading is None and not (one.heading.title.may_be_a_detail and is_a_network)


def _grow(islands: list[Picture], h: float) -> list[Picture]:
    groups = Groups()
    for _, a, b in _gaps(islands, reach.PICTURE * h):
        one, other = groups.find(a), groups.find(b)
        if one != other and _may_merge(islands[one], islands[other]) and _may_merge(islands[other], islands[one]):
            groups.join(one, other)
            _merge(islands[one], islands[other])
    return [island for index, island in enumerate(islands) if groups.find(index) == index]


def _has_figures(picture: Picture) -> bool:
    return sum(label.says.quantity for label in picture.labels) > 2


def _stands_in_line(heading: Heading, rect: Rect) -> bool:
    """Under the picture or over it, however far."""
    return heading.rect.left < rect.right and rect.left < heading.rect.right


def _retitled(pictures: list[Picture], headings: list[Heading], h: float) -> list[Picture]:
    """A title that has no picture, or only a ruling of the sheet, goes to the picture with figures that has none."""
    holders = {id(picture.heading): picture for picture in pictures if picture.heading}
    for heading in (heading for heading in headings if not heading.title.may_be_a_detail and not heading.within):
        held = holders.get(id(heading))
        if held and (len(held.labels) > 3 or any(label.says.quantity for label in held.labels)):
            continue
        untitled = [picture for picture in pictures if not picture.heading and _has_figures(picture)]
        found = [picture for picture in untitled if picture.rect.gap(heading.rect) <= reach.TITLE * h]
        found = found or [picture for picture in untitled if _stands_in_line(heading, picture.rect)]
        if len(found) == 1:
            found[0].heading = heading
            if held:
                held.heading = None
    return pictures


def is_outside(rect: Rect, plotted: list[Rect]) -> bool:
    return bool(plotted) and all(frame.gap(rect) > 0 for frame in plotted)


def _adopt_strays(pictures: list[Picture], plotted: list[Rect], h: float) -> list[Picture]:
    """Loose texts and scraps, and whatever lies within a titled picture, go to the nearest one."""
    titled = [(picture, picture.rect) for picture in pictures if picture.heading]
    kept = [picture for picture, _ in titled]
    for stray in (picture for picture in pictures if not picture.heading):
        rect = stray.rect
        host, gap = min(((p, around.gap(rect)) for p, around in titled), key=lambda pair: pair[1], default=(None, 0.0))
        is_scrap = not stray.strokes or rect.size < _SMALL * h
        if (
            host
            and _may_merge(host, stray)
            and (gap == 0 or (is_scrap and gap < reach.TITLE * h and not is_outside(rect, plotted)))
        ):
            _merge(host, stray)
        else:
            kept.append(stray)
    return kept


def find_pictures(
    strokes: list[Stroke], labels: list[Label], headings: list[Heading], plotted: list[Rect], h: float
) -> list[Picture]:
    if not strokes:
        return []
    best: tuple[list[Picture], dict[int, int]] | None = None
    for gap_h in (reach.ISLAND, reach.ISLAND / 3):  # the second for views that crowd each other
        islands = _islands(strokes, labels, gap_h * h)
        seeds = _seeds(headings, islands, h)
        best = (islands, seeds) if best is None or len(seeds) > len(best[1]) else best
        if len(seeds) == len(headings):
            break
    assert best is not None
    islands, seeds = best
    for heading, island in seeds.items():
        islands[island].heading = headings[heading]
    return _adopt_strays(_retitled(_grow(islands, h), headings, h), plotted, h)
