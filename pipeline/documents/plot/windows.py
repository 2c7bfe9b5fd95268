"""What shows only in part: clipped blocks, and the model through a viewport."""

import math
from typing import Any

from ezdxf import path as paths
from ezdxf.math import OCS, Matrix44, Vec3
from ezdxf.xclip import XClip

from pipeline.documents.marks import Affine, Clipped, Loop, Mark, boxes_of, hull, touching
from pipeline.documents.plot.outlines import flattened
from pipeline.drawing.primitives import Box, bounds


def _rectangle(box: Box) -> Loop:
    left, bottom, right, top = box
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def clipped(marks: list[Mark], loop: Loop, inverted: bool = False) -> list[Mark]:
    """What lies wholly outside is dropped, so that it costs nothing and no search finds it."""
    boxes = boxes_of(marks)
    if inverted and marks:
        left, bottom, right, top = box = hull(boxes)
        margin = math.hypot(right - left, top - bottom)
        return [Clipped([_rectangle((left - margin, bottom - margin, right + margin, top + margin)), loop], marks, box)]
    window = bounds(loop)
    seen = touching(boxes, window)
    if not seen.any():
        return []
    left, bottom, right, top = hull(boxes[seen])
    box = max(left, window[0]), max(bottom, window[1]), min(right, window[2]), min(top, window[3])
    return [Clipped([loop], [mark for mark, shows in zip(marks, seen.tolist(), strict=True) if shows], box)]


def clip_of_insert(insert: Any, matrix: Matrix44) -> tuple[Loop, bool] | None:
    """The boundary on the plot, and whether the inside is what it hides. `matrix` places the block."""
    if not insert.has_extension_dict or not (clip := XClip(insert)).is_clipping_enabled:
        return None
    path = clip.get_block_clipping_path()
    loop = [(corner.x, corner.y) for corner in path.inner_polygon()]
    loop = _rectangle(bounds(loop)) if len(loop) == 2 else loop
    return (Affine.from_above(matrix).points(loop), path.is_inverted_clip) if loop else None


def view_matrix(viewport: Any) -> Matrix44:
    """From the model to the paper, for a parallel view from any direction."""
    dxf = viewport.dxf
    eye, target = OCS(Vec3(dxf.view_direction_vector) or Vec3(0, 0, 1)), Vec3(dxf.view_target_point)
    facing = Matrix44.ucs(eye.ux, eye.uy, eye.uz)
    facing.transpose()
    return Matrix44.chain(
        Matrix44.translate(*(-target)),
        facing,
        Matrix44.z_rotate(math.radians(dxf.view_twist_angle)),
        Matrix44.translate(*(-Vec3(dxf.view_center_point))),
        Matrix44.scale(dxf.height / dxf.view_height),
        Matrix44.translate(*Vec3(dxf.center)),
    )


def window_of(viewport: Any, error: float) -> Loop:
    shape = viewport.doc.entitydb.get(viewport.dxf.clipping_boundary_handle or "0")
    if viewport.has_extended_clipping_path and shape is not None:
        return [(corner.x, corner.y) for corner in flattened(paths.make_path(shape), error)]
    return [(corner.x, corner.y) for corner in viewport.clipping_rect_corners()]
