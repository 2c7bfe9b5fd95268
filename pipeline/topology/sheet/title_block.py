"""The title block: ruled cells under captions such as `Escala` and `Data`, and the frame that it sits in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain, product

import numpy as np
import shapely

from pipeline.model.findings import Point
from pipeline.model.quantities import fold
from pipeline.model.settings import DETAILS
from pipeline.topology import reach
from pipeline.topology.geometry import Groups, Rect, as_points, pairs
from pipeline.topology.sheet.labels import Label, in_rows, joined, text_height
from pipeline.topology.sheet.rulings import Rulings
from pipeline.topology.text.words import data, name_words, pattern

# In heights of the captions' text.
_WINDOW = 130.0
_TALLEST_CELL = 24.0
_TALLEST_STRIP = 7.0
_LEAST_FRAME = 50.0
_MOST_FRAMES = 24
_DRAFTING_FIELDS = {"scale", "date", "number", "revision"}


@dataclass(frozen=True)
class TitleBlock:
    rect: Rect
    labels: tuple[Label, ...]
    fields: Mapping[str, str]
    """By their name on the report's cover."""
    frame: Rect | None


def _caption(label: Label) -> tuple[str, str] | None:
    """The field that a line names, and what follows the name."""
    for field in data("words")["title_block"]:
        if label.text.tag and pattern(field, "title_block").fullmatch(name_words(label.text.tag)):
            return field, label.text.text
        if match := pattern(field, "title_block").match(label.says.folded):
            rest = label.text.text[match.end() :]
            if re.match(r"\s*(:|$)|\W*(\w{1,4}[-.])?\d|\W*(s ?/|sem |sin |indicad)", fold(rest)):
                return field, rest.strip(" :.")
    return None


def _cells(around: Rect, rulings: Rulings) -> list[shapely.Polygon]:
    slack = reach.SNAPPED * rulings.h
    lines = [
        ((r.low - slack, r.at), (r.high + slack, r.at)) for r in rulings.level if around.bottom < r.at < around.top
    ]
    lines = [line for line in lines if line[0][0] < around.right and line[1][0] > around.left]
    uprights = [r for r in rulings.upright if around.left < r.at < around.right]
    lines += [((r.at, r.low - slack), (r.at, r.high + slack)) for r in uprights if r.low < around.top]
    return list(shapely.polygonize([shapely.union_all(shapely.linestrings(lines))]).geoms) if lines else []


def _is_a_number(text: str) -> bool:
    """Of a drawing. `Plano` also heads its title, and `Folha` its place in the set."""
    return bool(re.search(r"\d", text)) and not re.search(r"[^\W\d]{6}|^\d{1,2} ?(/|de|of) ?\d{1,2}$", fold(text))


def _fields(cells: list[list[Label]]) -> dict[str, str]:
    fields: dict[str, str] = {}
    for cell in cells:
        lines = [label for row in in_rows(cell) for label in row]
        for index, label in enumerate(lines):
            if caption := _caption(label):
                field, value = caption
                following = lines[index + 1 : index + 2]
                value = value or joined(line for line in following if not _caption(line))
                if value and field in DETAILS and (field != "number" or _is_a_number(value)):
                    fields.setdefault(field, value)
    return fields


def _frame(rect: Rect, rulings: Rulings, h: float) -> Rect | None:
    around = [f for f in rulings.rectangles(_LEAST_FRAME * h) if f.grown(h).holds(*rect.corners)]
    around = [f for f in around if f.width * f.height > 3 * rect.width * rect.height]
    inner = min(around, key=lambda frame: frame.size, default=None)
    if inner is None or min(abs(a - b) for a, b in zip(inner, rect, strict=True)) > reach.ISLAND * 2 * h:
        return None
    return max((frame for frame in around if frame.size < 1.3 * inner.size), key=lambda frame: frame.size)


def _block_at(seed: Label, labels: list[Label], rulings: Rulings) -> TitleBlock | None:
    h = max(seed.text.height, rulings.h if rulings.h < 3 * seed.text.height else 0.0)
    cells = [
        cell
        for cell in _cells(seed.rect.grown(_WINDOW * h), rulings)
        if Rect(*cell.bounds).height <= _TALLEST_CELL * h and cell.area > 0.8 * cell.envelope.area
    ]
    held: dict[int, list[Label]] = {}
    for label, cell, _ in pairs(as_points([label.text.center for label in labels]), np.array(cells), 0.0):
        held.setdefault(cell, []).append(labels[label])
    held = {cell: own for cell, own in held.items() if len(in_rows(own)) <= 6 and not any(k.says.loads for k in own)}
    start = next((cell for cell, own in held.items() if seed in own), None)
    if start is None:
        return None
    indexes = list(held)
    shapes = np.array(cells)[indexes]
    groups = Groups((indexes[a], indexes[b]) for a, b, _ in pairs(shapes, shapes, 0.0))
    members = [cell for cell in indexes if groups.find(cell) == groups.find(start)]
    own = [label for cell in members for label in held[cell]]
    named = {caption[0] for caption in map(_caption, own) if caption}
    if len(named) < 2:
        return None
    rect = Rect(*shapely.total_bounds([cells[cell] for cell in members]))
    return TitleBlock(rect, tuple(own), _fields([held[cell] for cell in members]), _frame(rect, rulings, h))


def _is_a_strip(cell: Rect, own: list[Label]) -> bool:
    """Low and wide around a line or two, as no room is."""
    is_plain = not any(label.says.loads or label.says.length or label.says.rise for label in own)
    return is_plain and cell.width > 2 * cell.height and cell.height <= _TALLEST_STRIP * text_height(own)


def _block_in_corner(corner: Point, frame: Rect, labels: list[Label], rulings: Rulings) -> TitleBlock | None:
    cells = _cells(Rect.around([corner]).grown(_WINDOW * rulings.h), rulings)
    held: dict[int, list[Label]] = {}
    for label, cell, _ in pairs(as_points([label.text.center for label in labels]), np.array(cells), 0.0):
        held.setdefault(cell, []).append(labels[label])
    strips = [cell for cell, own in held.items() if _is_a_strip(Rect(*cells[cell].bounds), own)]
    shapes = np.array(cells)[strips]
    groups = Groups((a, b) for a, b, _ in pairs(shapes, shapes, 0.0))
    at_corner = {groups.find(index) for index, _, _ in pairs(shapes, as_points([corner]), reach.TOUCH * rulings.h)}
    members = [cell for index, cell in enumerate(strips) if groups.find(index) in at_corner]
    if len({round(cells[cell].bounds[1] / rulings.h) for cell in members}) < 2 and len(members) < 3:
        return None
    rect, own = Rect(*shapely.total_bounds([cells[cell] for cell in members])), [held[cell] for cell in members]
    if frame.width * frame.height < 5 * rect.width * rect.height:
        return None
    return TitleBlock(rect, tuple(chain(*own)), _fields(own), _frame(rect, rulings, rulings.h))


def _without_captions(labels: list[Label], known: list[TitleBlock], rulings: Rulings) -> list[TitleBlock]:
    """Strips of text, one on another or three in a row, in a corner of a frame."""
    blocks = list(known)
    for frame in rulings.rectangles(_LEAST_FRAME * rulings.h)[:_MOST_FRAMES]:
        for corner in product((frame.right, frame.left), (frame.bottom, frame.top)):
            if any(frame.grown(rulings.h).holds(*block.rect.corners) for block in blocks):
                break
            close = [k for k in labels if Rect.around([corner]).gap(k.rect) < _WINDOW * rulings.h]
            blocks += filter(None, [_block_in_corner(corner, frame, close, rulings) if close[1:] else None])
    return blocks[len(known) :]


def _with_captions(free: list[Label], rulings: Rulings) -> list[TitleBlock]:
    captions = {label: caption[0] for label in free if not label.says.quantity and (caption := _caption(label))}
    if len(set(captions.values())) < 2:
        return []
    blocks: list[TitleBlock] = []
    for seed in [label for label, field in captions.items() if field in _DRAFTING_FIELDS][:200]:
        others = {field for k, field in captions.items() if seed.rect.gap(k.rect) < _WINDOW * seed.text.height / 2}
        if len(others) > 1 and not any(seed in block.labels for block in blocks):
            blocks += filter(None, [_block_at(seed, free, rulings)])
    return blocks


def find_title_blocks(labels: list[Label], rulings: Rulings) -> list[TitleBlock]:
    free = [label for label in labels if label.is_level and label.pointer is None]
    blocks = _with_captions(free, rulings)
    return blocks + _without_captions(free, blocks, rulings)
