"""Tables on a sheet, ruled or not. A table is found by its row of headings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product

from pipeline.model.findings import Source
from pipeline.topology.cells import Cell, Cells
from pipeline.topology.geometry import Rect
from pipeline.topology.sheet.labels import Label, in_rows, joined, rect_around
from pipeline.topology.sheet.rulings import Rule, Rulings
from pipeline.topology.text.columns import Holds, read_heading

# In heights of the table's own text.
_WIDEST_COLUMN = 32.0
_TALLEST_ROW = 6.5
_ROW_GAP = 3.4
_LONGEST_HEADING = 40


@dataclass(frozen=True)
class Grid:
    cells: Cells
    rect: Rect
    labels: tuple[Label, ...]


def _holds(label: Label) -> Holds:
    text = label.text.text
    is_a_tag = label.says.tag and text[-1:].isdigit()
    if len(text) > _LONGEST_HEADING or label.says.quantity or is_a_tag:
        return Holds.UNKNOWN
    return read_heading(re.sub(r" \d\d+$", " 10", text)).holds  # numbered names are many, and read alike


def _heading_rows(labels: list[Label]) -> Iterator[list[Label]]:
    known = [label for label in labels if _holds(label)]
    for row in in_rows(known, tolerance=1.1):
        runs = [[row[0]]]
        for before, label in pairwise(row):
            if label.rect.left - before.rect.right > _WIDEST_COLUMN * label.text.height:
                runs.append([])
            runs[-1].append(label)
        for run in runs:
            if len(set(map(_holds, run))) > 1 and any(not label.says.tag for label in run):
                yield run


def _cell(labels: list[Label]) -> Cell:
    text = joined(labels)
    return Cell(text, Source(labels[0].text.handle, labels[0].text.center, text)) if labels else Cell()


def _has_figures(row: list[Label]) -> bool:
    return any(re.search(r"\d[.,]\d|^\W*\d+\W*$|^\d+ ?\w", label.text.text) for label in row)


def _ruled_extent(heading: list[Label], rulings: Rulings) -> tuple[Rect, list[float]] | None:
    """The table's box, and the heights of its rules from the top."""
    h, (x, y) = heading[0].text.height, heading[0].text.center
    second_x = heading[1].text.center[0]
    under = max((r for r in rulings.level if r.spans(x, second_x) and 0 < y - r.at < _TALLEST_ROW * h), default=None)
    if under is None:
        return None
    sides = [rule for rule in rulings.upright if rule.spans(y) and under.low - h <= rule.at <= under.high + h]
    inner = [rule for rule in sides if under.low + h < rule.at < under.high - h]
    if not inner:
        return None
    bottom = min(rule.low for rule in inner)
    own = [r.at for r in rulings.level if abs(r.high - under.high) < h and under.low - h < r.low < under.high - 3 * h]
    top = max(rule.high for rule in inner)
    heights = sorted({top, bottom, *(at for at in own if bottom + h < at < top - h)}, reverse=True)
    above = min((at for at in own if h < at - top < _TALLEST_ROW * h), default=None)
    below = max((at for at in own if h < bottom - at < _TALLEST_ROW * h), default=None)
    for extra in filter(None, (above, below)):  # a title or a total that runs across the columns
        if rulings.is_closed(Rect(under.low, min(extra, top), under.high, max(extra, bottom))):
            heights = sorted([*heights, extra], reverse=True)
    return Rect(under.low, heights[-1], under.high, heights[0]), heights


def _ruled_row(row: list[Label], sides: list[Rule], edges: list[float], spread: bool) -> list[list[Label]]:
    """With `spread`, a merged cell counts for each column that it covers."""
    cells: list[list[Label]] = [[] for _ in edges[1:]]
    for label in row:
        x, y = label.text.center
        walls = [side.at for side in sides if side.spans(y)]
        left = max((wall for wall in walls if wall < x), default=edges[0])
        right = min((wall for wall in walls if wall > x), default=edges[-1])
        covered = [index for index, pair in enumerate(pairwise(edges)) if left < sum(pair) / 2 < right]
        for index in covered if spread else covered[:1]:
            cells[index].append(label)
    return cells


def _ruled(heading: list[Label], labels: list[Label], rulings: Rulings) -> Grid | None:
    if not (extent := _ruled_extent(heading, rulings)):
        return None
    (rect, heights), h = extent, heading[0].text.height
    inside = [label for label in labels if rect.holds(label.text.center)]
    sides = [rule for rule in rulings.upright if rect.grown(h).holds((rule.at, max(rule.low, rect.bottom)))]
    sides = [rule for rule in sides if rule.high > rect.bottom + h and rule.low < rect.top - h]
    edges = sorted({rect.left, rect.right, *(s.at for s in sides if rect.left + h < s.at < rect.right - h)})
    edges = [edges[0], *(b for a, b in pairwise(edges) if b - a > h)]
    bands = [[k for k in inside if low < k.text.center[1] <= high] for high, low in pairwise(heights)]
    first = next(index for index, band in enumerate(bands) if heading[0] in band)
    body = next((index for index in range(first + 1, len(bands)) if _has_figures(bands[index])), len(bands))
    body = min(body, first + 2 if any(map(_holds, sum(bands[first + 1 : first + 2], []))) else first + 1)
    titles = [band for band in bands[:first] if band and len(in_rows(band)[0]) == 1]
    titles = [band for band in titles if not _holds(band[0]) or all(_ruled_row(band[:1], sides, edges, spread=True))]
    head = [label for band in bands[:body] if band not in titles for label in band]
    rows = [band for band in bands[body:] if band]
    if len(rows) <= 2:  # the rows themselves are not ruled
        rows = [row for band in rows for row in (in_rows(band) if len(in_rows(band)) > 2 else [band])]
    cells = Cells(
        joined(titles[0]) if titles else "",
        tuple(joined(cell) for cell in _ruled_row(head, sides, edges, spread=True)),
        tuple(tuple(map(_cell, _ruled_row(row, sides, edges, spread=False))) for row in rows),
    )
    return Grid(cells, rect, tuple(inside))


def _misalignment(label: Label, head: Label) -> float:
    one, other = label.rect, head.rect
    return min(abs(one.left - other.left), abs(one.center[0] - other.center[0]), abs(one.right - other.right))


def _in_columns(row: list[Label], heads: list[Label]) -> list[list[Label]]:
    cells: list[list[Label]] = [[] for _ in heads]
    for label in row:
        column = min(range(len(heads)), key=lambda index: _misalignment(label, heads[index]))
        if _misalignment(label, heads[column]) <= 3 * label.text.height:
            cells[column].append(label)
    return cells


def _tags_before(body: list[tuple[Cell, ...]], others: list[Label], left: float) -> list[Label]:
    """A first column that has no heading: one tag in each row."""
    tags = []
    for row in body:
        y = next(cell.source.at[1] for cell in row if cell.source.at)
        level = [k for k in others if k.says.tag and k.rect.right < left and abs(k.text.center[1] - y) < k.text.height]
        tags += level if len(level) == 1 else []
    return tags if len(tags) == len(body) else []


def _unruled(heading: list[Label], labels: list[Label]) -> Grid | None:
    h, span = heading[0].text.height, rect_around(heading)
    beside = [k for k in labels if span.left - 15 * h < k.text.center[0] < span.right + 15 * h]
    rows = in_rows(k for k in beside if k.text.center[1] < heading[0].text.center[1] + h / 2)
    heads = [label for label in rows[0] if label in heading or not label.says.quantity]
    names, taken, body = [[head] for head in heads], list(heads), list[tuple[Cell, ...]]()
    last_y, gap = heads[0].text.center[1], 1.3 * _ROW_GAP * h
    for row in rows[1:]:
        cells = _in_columns(row, heads)
        own = [label for cell in cells for label in cell]
        if not own:
            continue
        drop = last_y - own[0].text.center[1]
        if drop > gap or (body and sum(map(bool, cells)) < 2):
            break
        if not body and not _has_figures(own) and all(re.match(r"[(\[]", k.text.text) or _holds(k) for k in own):
            names = [name + cell for name, cell in zip(names, cells, strict=True)]
        else:
            body.append(tuple(map(_cell, cells)))
            gap = max(_ROW_GAP * h, 1.6 * drop)
        taken += own
        last_y = own[0].text.center[1]
    if len(heads) < 2 or not body or not _has_figures(taken[len(heads) :]):
        return None
    headings = tuple(map(joined, names))
    if tags := _tags_before(body, [label for label in beside if label not in taken], span.left):
        headings, taken = ("", *headings), taken + tags
        body = [(_cell([tag]), *row) for tag, row in zip(tags, body, strict=True)]
    return Grid(Cells("", headings, tuple(body)), rect_around(taken).grown(h), tuple(taken))


def _without_tags(heading: list[Label]) -> list[Label]:
    """The name of a node may stand level with the headings."""
    return [label for label in heading if len(label.text.text) > 1] or heading


def _with_title(grid: Grid, labels: list[Label]) -> Grid:
    """The line that stands over it."""
    h, rect = grid.labels[0].text.height, grid.rect
    over = Rect(rect.left, rect.top - h, rect.right + 4 * h, rect.top + 4 * h)
    above = [k for k in labels if over.holds(k.text.center) and k not in grid.labels and not k.says.measures]
    if grid.cells.title or not above:
        return grid
    title = min(above, key=lambda label: label.text.center[1])
    rect = Rect.around([*rect.corners, *title.rect.corners])
    return Grid(replace(grid.cells, title=title.text.text), rect, (*grid.labels, title))


def find_grids(labels: list[Label], rulings: Rulings) -> list[Grid]:
    free = [label for label in labels if label.is_level and label.pointer is None and label.text.role == "text"]
    grids: list[Grid] = []
    for only_ruled, found in product((True, False), list(_heading_rows(free))):  # rules are the surer sign
        for _ in range(3):  # tables side by side share a row
            heading = [label for label in found if label in free]
            if len(set(map(_holds, heading))) < 2:
                break
            ruled = (_ruled(heading[first:], free, rulings) for first in range(len(heading) - 1))
            grid = next(filter(None, ruled), None)  # a legend may stand level with it
            grid = grid if grid or only_ruled else _unruled(heading, free) or _unruled(_without_tags(heading), free)
            if not grid or not any(
                cell.text[:1].isdigit() or cell.text[-1:].isdigit() for r in grid.cells.rows for cell in r
            ):
                break
            grids.append(_with_title(grid, free))
            taken = set(grids[-1].labels)
            free = [label for label in free if label not in taken]
    return grids
