"""Puts back into the converted document what ACadSharp decodes but does not write."""

from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.entities.layer import Layer
from ezdxf.entities.mleader import AttribData, BlockData
from ezdxf.lldxf import const
from ezdxf.math import Matrix44, Vec3

from pipeline.drawing.dwg.contents import Contents

_CHORD_POWER = {"Chord": 1.0, "SquareRoot": 0.5, "Uniform": 0.0}
"""A spline's parameter grows from one fit point to the next by this power of their distance."""


def mend(document: Drawing, contents: Contents) -> None:
    # What we add must not take the handle of something that was lost, which would then seem to have arrived.
    highest = max(int(handle, 16) for handle in (*contents.objects, str(document.entitydb.handles)))
    document.entitydb.handles.reset(f"{highest + 1:X}")
    for handle, fields in contents.layer_fields.items():
        if handle not in document.entitydb and fields["name"] not in document.layers:
            _restore_layer(document, handle, **fields)
    for handle, fields in contents.unwritten.items():
        if (entity := document.entitydb.get(handle)) is not None:
            _restore(entity, fields)
    for entity in document.entitydb.values():
        kind = entity.dxftype()
        if kind == "VIEWPORT":
            _mend_viewport(entity)
        elif kind == "DIMENSION":
            _mend_dimension(entity)
        elif kind == "MLINE":
            _mend_mline(entity)
    _drop_orphans(document)


def _drop_orphans(document: Drawing) -> None:
    """Objects whose owner was not written are of no effect, and CAD would report them as damage."""
    while orphans := [
        item for item in document.objects if item is not document.rootdict and item.dxf.owner not in document.entitydb
    ]:
        for item in orphans:
            document.objects.delete_entity(item)


def _restore_layer(document: Drawing, handle: str, name: str, on: bool, **fields: Any) -> None:
    if fields["linetype"] not in document.linetypes:
        fields["linetype"] = "Continuous"
    layer = Layer.new(handle, dxfattribs=fields, doc=document)
    layer.dxf.unprotected_set("name", name)
    if not on:
        layer.off()
    document.layers.add_entry(layer)


def _restore(entity: Any, fields: dict[str, Any]) -> None:
    for name, value in fields.items():
        if name == "gradient":
            color = entity.dxf.color
            entity.set_gradient(
                **value | {"name": value["name"] if value["name"] in const.GRADIENT_TYPES else "LINEAR"}
            )
            entity.dxf.color = color
        elif name == "frozen_layers":
            entity.frozen_layers = value
        elif name == "fit":
            _add_control_points(entity, **value)
        elif name == "block":
            _restore_block_content(entity, value)
        elif value is not None:
            entity.dxf.set(name, value)


def _restore_block_content(leader: Any, fields: dict[str, Any]) -> None:
    if fields["record"] is None:
        leader.destroy()  # it has lost its content, and must be counted as lost
        return
    block = BlockData()
    block.block_record_handle = leader.dxf.block_record_handle = fields["record"]
    block.insert, block.extrusion, block.scale = (
        Vec3(fields["insert"]),
        Vec3(fields["extrusion"]),
        Vec3(fields["scale"]),
    )
    block.rotation = fields["rotation_rad"]
    block.matrix44 = Matrix44.chain(
        Matrix44.scale(*block.scale), Matrix44.z_rotate(block.rotation), Matrix44.translate(*block.insert)
    )
    leader.context.block, leader.context.mtext = block, None
    leader.block_attribs = [AttribData(**attribute) for attribute in fields["attributes"]]


def _add_control_points(spline: Any, parametrization: str, closed: bool) -> None:
    """A DWG may hold only a spline's fit points. CAD works out the cubic through them when it writes a DXF."""
    from scipy.interpolate import CubicSpline, make_interp_spline

    points = np.array(list(spline.fit_points), dtype=float).reshape(-1, 3)
    if closed and len(points) > 2:
        points = np.vstack([points[:-1] if np.allclose(points[0], points[-1], rtol=0) else points, points[0]])
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    if not len(chords) or not np.all(chords > 0) or not np.all(np.isfinite(chords)):
        return
    parameters = np.concatenate([[0], np.cumsum(chords ** _CHORD_POWER.get(parametrization, 1.0))])
    tangents = [spline.dxf.get("start_tangent"), spline.dxf.get("end_tangent")]
    if closed and len(points) > 3:
        tangents = [CubicSpline(parameters, points, bc_type="periodic")(0, 1)] * 2
    # An end without a tangent is free of curvature.
    ends = [[(2, np.zeros(3)) if tangent is None else (1, np.array(tuple(tangent)))] for tangent in tangents]
    curve = make_interp_spline(parameters, points, k=3, bc_type=ends)
    spline.dxf.degree, spline.knots, spline.control_points = 3, curve.t.tolist(), curve.c.tolist()


def _mend_mline(mline: Any) -> None:
    mline.set_flag_state(mline.HAS_VERTICES, bool(mline.vertices))


def _mend_viewport(viewport: Any) -> None:
    """A DWG keeps in a flag that a viewport is off. A DXF says so in its status too."""
    if viewport.dxf.flags & const.VSF_TURN_VIEWPORT_OFF:
        viewport.dxf.status = 0


def _mend_dimension(dimension: Any) -> None:
    """Before 2000 a dimension had no such fields. They come as zeros, which DXF does not allow."""
    for name in ("attachment_point", "line_spacing_style", "line_spacing_factor"):
        if dimension.dxf.get(name) == 0:
            dimension.dxf.discard(name)
