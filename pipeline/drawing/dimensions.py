"""What a linear or aligned dimension measures."""

import math
from typing import Any

from ezdxf.math import Vec3

from pipeline.drawing.canvas import Context
from pipeline.drawing.primitives import Dimension
from pipeline.drawing.text import decode, mtext_lines

_LINEAR, _ALIGNED = 0, 1
_VIEWPORT_FACTOR = "ACAD_DIMASSOC_CALC_DIMLFAC"
_ACROSS_SPACES = 70
"""The group code by which an association says that it runs from paper to model."""


def _factor(entity: Any, on_paper: bool) -> float:
    """A negative DIMLFAC is for paper space alone."""
    if on_paper and entity.has_xdata(_VIEWPORT_FACTOR):
        for code, value in entity.get_xdata(_VIEWPORT_FACTOR):
            if code == 1040 and value:
                return abs(float(value))
    factor = float(entity.override().get("dimlfac", 1.0) or 1.0)
    return abs(factor) if on_paper or factor > 0 else 1.0


def takes_viewport_scale(entity: Any) -> bool:
    """Tied to the model through a viewport, whose scale is not yet in its factor."""
    if not entity.has_extension_dict or entity.has_xdata(_VIEWPORT_FACTOR):
        return False
    association = entity.get_extension_dict().get("ACAD_DIMASSOC")
    if association is None or (entity.override().get("dimlfac", 1.0) or 1.0) < 0:
        return False
    subclasses = association.xtags.subclasses if hasattr(association, "xtags") else []
    return all(tags.get_first_value(_ACROSS_SPACES, 1) for tags in subclasses)


def measure(entity: Any, context: Context, on_paper: bool) -> Dimension | None:
    """None for angles, radii and ordinates."""
    if entity.dimtype not in (_LINEAR, _ALIGNED):
        return None
    dxf = entity.dxf
    start, end = Vec3(dxf.defpoint2), Vec3(dxf.defpoint3)
    along = entity.ocs().to_wcs(Vec3.from_deg_angle(dxf.get("angle", 0)))
    if entity.dimtype == _ALIGNED and start != end:
        along = (end - start).normalize()
    text = " ".join(mtext_lines(dxf.get("text") or "<>")).strip()
    affix = decode(str(entity.override().get("dimpost", "") or ""))
    text = text.replace("<>", affix if "<>" in affix else "<>" + affix)
    measured = abs((end - start).dot(along)) * _factor(entity, on_paper)
    dx, dy = context.vector(along)
    direction = (dx / math.hypot(dx, dy), dy / math.hypot(dx, dy))
    on_line = Vec3(dxf.get("defpoint", start))
    middle = on_line + along * (start.lerp(end) - on_line).dot(along)
    layer = context.style.layer if context.style else ""
    ends = context.point(start), context.point(end)
    return Dimension(*ends, direction, text, measured, context.handle, layer, text_at=context.point(middle))
