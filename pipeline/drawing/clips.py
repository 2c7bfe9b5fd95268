"""Clipped inserts (XCLIP)."""

from typing import Any, NamedTuple

import shapely
from ezdxf.math import Matrix44, Vec2
from ezdxf.xclip import XClip

from pipeline.drawing.canvas import Area, Drawn, Mask
from pipeline.drawing.cutting import area_of, cut, cut_fill, lines_of, text_shows, trace, with_edge
from pipeline.drawing.primitives import Stroke, Text, Unseen
from pipeline.model.findings import Finding


class Clip(NamedTuple):
    area: Area
    keeps_inside: bool


def clip_of(insert: Any, matrix: Matrix44) -> Clip | None:
    """`matrix` takes the block's coordinates to the world's."""
    if not insert.has_extension_dict:
        return None
    xclip = XClip(insert)
    spatial = xclip.get_spatial_filter()
    if spatial is None or not xclip.is_clipping_enabled:
        return None
    if xclip.is_inverted_clip:
        corners = matrix.transform_vertices(_closed(xclip.get_block_clipping_path().inner_polygon()))
    else:  # a rectangle is upright where it was drawn, which in a turned block it is not
        corners = (spatial.inverse_insert_matrix @ matrix).transform_vertices(_closed(spatial.boundary_vertices))
    area = area_of([[(corner.x, corner.y) for corner in corners]])
    keeps_inside = not xclip.is_inverted_clip
    return None if area.is_empty else Clip(with_edge(area, included=keeps_inside), keeps_inside)


def _closed(corners: Any) -> list[Vec2]:
    if len(corners) != 2:
        return list(corners)
    first, second = corners
    return [first, Vec2(second.x, first.y), second, Vec2(first.x, second.y)]


def clipped(items: list[Drawn], clip: Clip, doubts: list[Finding]) -> list[Drawn]:
    area, keeps_inside = clip
    lines = lines_of([trace(item) for item in items])
    inside, outside = shapely.covers(area, lines), shapely.disjoint(area, lines)
    whole, gone = (inside, outside) if keeps_inside else (outside, inside)
    shown: list[Drawn] = []
    for item, is_whole, is_gone in zip(items, whole, gone, strict=True):
        if isinstance(item, Mask):
            item.area = item.area.intersection(area) if keeps_inside else item.area.difference(area)
            shown += [item] if item.area.area else []
        elif is_whole or isinstance(item, Unseen):  # its extent is not known
            shown.append(item)
        elif is_gone:
            continue
        elif isinstance(item, Stroke) and item.kind == "fill":
            shown += cut_fill(item, area, keeps_inside)
        elif isinstance(item, Stroke):
            pieces = cut(item, area)
            shown += pieces.inside if keeps_inside else pieces.outside
        elif not isinstance(item, Text) or text_shows(item, area, keeps_inside, doubts):
            shown.append(item)
    return shown
