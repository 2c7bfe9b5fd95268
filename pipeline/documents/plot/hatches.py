"""HATCH and MPOLYGON: fills with their islands, and patterns."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.colors import rgb2int
from ezdxf.lldxf import const

from pipeline.documents.marks import Area, Loop, Segments
from pipeline.documents.plot.bounds import FINEST_H, MAX_STROKES_EACH, Allowance
from pipeline.documents.plot.looks import DEFAULT_WEIGHT_MM, HAIRLINE_MM, Look, indexed, ink, paint
from pipeline.documents.plot.outlines import flattened

_TINT = 0.2
"""The opacity that stands for a pattern that is not drawn line by line."""
_DEEPEST_ISLAND = {const.HATCH_STYLE_OUTERMOST: 1, const.HATCH_STYLE_IGNORE: 0}


class _TooDense(Exception):
    pass


class _Spans(NamedTuple):
    """The parts of a family of parallel lines that are inside the boundary."""

    line: np.ndarray
    start: np.ndarray
    end: np.ndarray


def boundary(hatch: Any, error: float) -> list[Loop]:
    """The loops that count under its island style. Their flags are unreliable, so nesting is measured."""
    loops, around_text = [], []
    for stored in hatch.paths:
        for part in paths.from_hatch_boundary_path(stored).sub_paths():
            if len(points := flattened(part, error)) > 2:
                loops.append([(point.x, point.y) for point in points])
                around_text.append(bool(stored.path_type_flags & const.BOUNDARY_PATH_TEXTBOX))
    deepest = _DEEPEST_ISLAND.get(vars(hatch.dxf).get("hatch_style", const.HATCH_STYLE_NESTED), len(loops))
    if len(loops) < 2 or (deepest == len(loops) and not any(around_text)):
        return loops
    polygons = shapely.make_valid([shapely.Polygon(loop) for loop in loops])
    inner, outer = shapely.STRtree(polygons).query(polygons, predicate="within")
    areas = shapely.area(polygons)
    depths = np.bincount(inner[areas[inner] < areas[outer]], minlength=len(loops)).tolist()
    return [loop for loop, depth, text in zip(loops, depths, around_text, strict=True) if text <= depth <= deepest]


def _counted(first: np.ndarray, beyond: np.ndarray, limit: int) -> tuple[np.ndarray, np.ndarray]:
    """Every whole number of every range, with the index of its range."""
    counts = np.maximum(0, beyond - first)
    if not counts.sum() <= limit:
        raise _TooDense
    counts = counts.astype(int)
    owners = np.repeat(np.arange(len(counts)), counts)
    return first[owners] + np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners], owners


def _inside(along: np.ndarray, across: np.ndarray) -> _Spans:
    """Both hold the two ends of each edge; the lines of the family lie where `across` is a whole number."""
    line, edge = _counted(np.ceil(across.min(axis=1)), np.ceil(across.max(axis=1)), 2 * MAX_STROKES_EACH)
    share = (line - across[edge, 0]) / (across[edge, 1] - across[edge, 0])
    crossing = along[edge, 0] + share * (along[edge, 1] - along[edge, 0])
    order = np.lexsort((crossing, line))
    return _Spans(line[order[::2]], crossing[order[::2]], crossing[order[1::2]])


def _dashed(spans: _Spans, dashes: list[float], stagger: float) -> _Spans:
    """Each line's dashes begin `stagger` further on than those of the line before. Gaps are negative."""
    lengths = np.abs(dashes)
    period, drawn = lengths.sum(), np.array(dashes) >= 0
    phase = spans.line * stagger
    first, last = np.floor((spans.start - phase) / period), np.floor((spans.end - phase) / period)
    repeat, span = _counted(first, last + 1, 4 * MAX_STROKES_EACH)
    start = (phase[span] + repeat * period)[:, None] + (np.cumsum(lengths) - lengths)[drawn]
    end = np.minimum(start + lengths[drawn], spans.end[span, None])
    start = np.maximum(start, spans.start[span, None])
    kept = start <= end
    return _Spans(np.broadcast_to(spans.line[span, None], kept.shape)[kept], start[kept], end[kept])


def _family(edges: np.ndarray, pattern_line: Any, finest: float) -> np.ndarray:
    angle, base = math.radians(pattern_line.angle), np.array(tuple(pattern_line.base_point)[:2])
    direction, normal = np.array([math.cos(angle), math.sin(angle)]), np.array([-math.sin(angle), math.cos(angle)])
    offset, dashes = np.array(tuple(pattern_line.offset)[:2]), list(pattern_line.dash_length_items)
    spacing, period = float(offset @ normal), sum(map(abs, dashes))
    drawn_share = max(sum(dash for dash in dashes if dash > 0), finest) / max(period, finest)
    if not abs(spacing) > finest * drawn_share:
        raise _TooDense
    spans = _inside((edges - base) @ direction, (edges - base) @ normal / spacing)
    if period > finest:
        spans = _dashed(spans, dashes, float(offset @ direction))
    along = np.stack([spans.start, spans.end], axis=1)
    return base + along[:, :, None] * direction + (spans.line * spacing)[:, None, None] * normal


def _pattern(hatch: Any, loops: list[Loop], finest: float) -> np.ndarray:
    edges = np.concatenate([np.stack([loop, np.roll(loop, -1, axis=0)], axis=1) for loop in loops])
    families, count = [], 0
    for pattern_line in hatch.pattern.lines:
        families.append(_family(edges, pattern_line, finest))
        if (count := count + len(families[-1])) > MAX_STROKES_EACH:
            raise _TooDense
    return np.concatenate(families)


def _fill_color(hatch: Any, look: Look) -> int:
    """A gradient is drawn in the colour halfway through it."""
    if (gradient := hatch.gradient) and gradient.kind:
        red, green, blue = ((a + b) // 2 for a, b in zip(gradient.color1, gradient.color2, strict=True))
        return rgb2int((red, green, blue))
    aci = vars(hatch.dxf).get("fill_color", const.BYLAYER)
    return indexed(aci) if 0 < aci < const.BYLAYER else look.color


def _background(hatch: Any) -> int | None:
    if not hatch.has_xdata("HATCHBACKGROUNDCOLOR"):
        return None
    raw = hatch.get_xdata("HATCHBACKGROUNDCOLOR").get_first_value(1071, 0)
    return {0xC2: raw & 0xFFFFFF, 0xC3: indexed(raw & 0xFF)}.get(raw >> 24 & 0xFF)  # a true colour, or an index


def filling(hatch: Any, loops: list[Loop], look: Look, scale: float, allowance: Allowance) -> list[Area | Segments]:
    """In the plane of the hatch, which the plot enlarges by `scale`."""
    if hatch.dxf.solid_fill or (hatch.gradient and hatch.gradient.kind):
        return [Area(loops, paint(_fill_color(hatch, look)), look.opacity)]
    background = _background(hatch)
    marks: list[Area | Segments] = [] if background is None else [Area(loops, paint(background), look.opacity)]
    try:
        if not (hatch.pattern and hatch.pattern.lines and allowance.strokes > 0):
            raise _TooDense
        ends = _pattern(hatch, loops, FINEST_H * allowance.h / scale)
    except _TooDense:
        allowance.simplified += 1
    else:
        if allowance.grants(len(ends)):
            pen = ink(look.color, HAIRLINE_MM if look.weight_mm == DEFAULT_WEIGHT_MM else look.weight_mm)
            return [*marks, Segments(ends, pen, is_hatching=True)] if len(ends) else marks
    return [*marks, Area(loops, ink(look.color), _TINT * look.opacity)]
