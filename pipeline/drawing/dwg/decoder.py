"""The script that runs the compiled decoders, in a process of its own so that their crash is not ours.

In its working folder it reads drawing.dwg and writes drawing.dxf and report.json. ACadSharp converts the file. ezdwg
shares no code with it, and lists what the file holds. `contents.py` describes the report.
"""

import json
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

DWG, DXF, REPORT = "drawing.dwg", "drawing.dxf", "report.json"
_RECORDS_AT_ONCE = 100_000
"""ezdwg hands over a record as a list of integers, eight times its size."""
_FIRST_CLASS_CODE = 498
"""From this type code on come proxies, and the kinds that the file's own class list defines."""
_CRC_SEED, _CRC_POLYNOMIAL = 0xC0C1, 0xA001
Fields = dict[str, Any]


class Fault(Exception):
    """The code of a finding, and the values for its message."""


def _crc_table() -> list[int]:
    table = []
    for value in range(256):
        for _ in range(8):
            value = (value >> 1) ^ (_CRC_POLYNOMIAL if value & 1 else 0)
        table.append(value)
    return table


def _verify_records(raw: Any, handles: list[int]) -> None:
    """Each object ends in a checksum. Neither decoder tests it, and a flipped bit would move a line unnoticed."""
    table, unverified = _crc_table(), set(handles)
    for first in range(0, len(handles), _RECORDS_AT_ONCE):
        for handle, *_, record in raw.read_object_records_by_handle(DWG, handles[first : first + _RECORDS_AT_ONCE]):
            crc = _CRC_SEED
            for byte in record:
                crc = (crc >> 8) ^ table[(crc ^ byte) & 0xFF]
            if crc == 0:  # as it is over any bytes that are followed by their own checksum
                unverified.discard(handle)
    if unverified:
        raise Fault("dwg-checksum", {"count": len(unverified), "handle": f"{min(unverified):X}"})


def _census(max_entities: int) -> Fields:
    from ezdwg import raw

    headers = raw.list_object_headers_with_type(DWG)
    if sum(family == "E" for *_, family in headers) > max_entities:
        raise Fault("limit-entities", {"limit": max_entities})
    _verify_records(raw, [handle for handle, _ in raw.list_object_map_entries(DWG)])
    placements = {handle: (mode, owner) for handle, mode, owner in raw.decode_entity_placements(DWG)}
    invisible = {handle: hidden for handle, _, hidden in raw.decode_entity_lineweights(DWG)}
    objects = []
    for handle, _, _, type_code, kind, family in headers:
        mode, owner = placements.get(handle, (0, None))
        objects.append(
            {
                "handle": f"{handle:X}",
                "kind": kind,
                "is_entity": family == "E" or handle in placements,
                "is_custom": type_code >= _FIRST_CLASS_CODE,
                "space": mode,
                "owner": f"{owner:X}" if owner else None,
                "invisible": invisible.get(handle),
            }
        )
    layers = {
        f"{handle:X}": {"frozen": frozen, "off": off, "plotted": plotted}
        for handle, frozen, off, _, _, plotted, _ in raw.decode_layer_states(DWG)
    }
    return {"objects": objects, "layers": layers}


def _xyz(point: Any) -> list[float]:
    return [point.X, point.Y, point.Z]


def _handle(item: Any) -> str | None:
    return None if item is None else f"{item.Handle:X}"


def _rgb(color: Any) -> list[int]:
    return [color.R, color.G, color.B]


def _mtext(text: Any) -> Fields:
    flags = int(text.BackgroundFillFlags)
    if not flags:
        return {}
    color = text.BackgroundColor
    fields = {"bg_fill": flags, "box_fill_scale": text.BackgroundScale, "bg_fill_color": 7}
    if color.IsTrueColor:
        return fields | {"bg_fill_true_color": int.from_bytes(bytes(_rgb(color)))}
    return fields | {"bg_fill_color": color.Index}


def _polyline(polyline: Any) -> Fields:
    return {"default_start_width": polyline.StartWidth, "default_end_width": polyline.EndWidth}


def _leader(leader: Any) -> Fields:
    return {"annotation_handle": _handle(leader.AssociatedAnnotation)}


def _dimension(dimension: Any) -> Fields:
    return {
        "oblique_angle": math.degrees(dimension.ExtLineRotation),
        "horizontal_direction": math.degrees(dimension.HorizontalDirection),
        "insert": _xyz(dimension.InsertionPoint),
    }


def _spline(spline: Any) -> Fields:
    if len(spline.ControlPoints):
        return {}
    return {"fit": {"parametrization": spline.KnotParametrization.name, "closed": spline.IsClosed}}


def _viewport(viewport: Any) -> Fields:
    return {"frozen_layers": [layer.Name for layer in viewport.FrozenLayers]}


def _hatch(hatch: Any) -> Fields:
    gradient = hatch.GradientColor
    colors = [_rgb(stop.Color) for stop in gradient.Colors] if gradient is not None and gradient.Enabled else []
    if not colors:
        return {}
    shape = {"name": gradient.Name, "rotation": math.degrees(gradient.Angle), "centered": gradient.Shift}
    return {"gradient": {"color1": colors[0], "color2": colors[-1], **shape}}


def _multileader(leader: Any) -> Fields:
    fields: Fields = {"arrow_head_handle": _handle(leader.Arrowhead)}
    context = leader.ContextData
    if context.HasContentsBlock:
        fields["block"] = {
            "record": _handle(context.BlockContent),
            "insert": _xyz(context.BlockContentLocation),
            "extrusion": _xyz(context.BlockContentNormal),
            "scale": _xyz(context.BlockContentScale),
            "rotation_rad": context.BlockContentRotation,
            "attributes": [
                {"handle": _handle(one.AttributeDefinition), "index": one.Index, "width": one.Width, "text": one.Text}
                for one in leader.BlockAttributes
            ],
        }
    return fields


_UNWRITTEN: dict[str, Callable[[Any], Fields]] = {
    "MTEXT": _mtext,
    "POLYLINE_2D": _polyline,
    "LEADER": _leader,
    "DIM_LINEAR": _dimension,
    "DIM_ALIGNED": _dimension,
    "SPLINE": _spline,
    "VIEWPORT": _viewport,
    "HATCH": _hatch,
    "MULTILEADER": _multileader,
}
"""What ACadSharp decodes but leaves out of its DXF, by ezdxf's names."""


def _pen(item: Any) -> Fields:
    """Of an entity or a layer."""
    color = item.Color
    pen = {"linetype": item.LineType.Name, "lineweight": int(item.LineWeight)}
    return pen | ({"true_color": int.from_bytes(bytes(_rgb(color)))} if color.IsTrueColor else {"color": color.Index})


def _tables(model: Any) -> Fields:
    """ACadSharp writes no table entry whose name it finds invalid, such as WALLS|DOORS of an external reference."""
    entries = (*model.LineTypes, *model.DimensionStyles, *model.TextStyles)
    return {
        "layer_fields": {
            _handle(layer): {
                "name": layer.Name,
                "flags": int(layer.Flags),
                "plot": int(layer.PlotFlag),
                "on": layer.IsOn,
            }
            | _pen(layer)
            for layer in model.Layers
        },
        "external": [_handle(entry) for entry in entries if "|" in entry.Name],
    }


def _custom(entity: Any) -> Fields:
    """What is needed to draw a table, or an add-on's entity, by its picture."""
    graphics = _pen(entity) | {"layer": entity.Layer.Name}
    graphics["invisible"] = int(entity.IsInvisible)
    if entity.type_name.endswith(".TableEntity") and entity.Block is not None:
        place = {"insert": _xyz(entity.InsertPoint), "rotation": math.degrees(entity.Rotation)}
        return {"graphics": graphics | place | {"extrusion": _xyz(entity.Normal)}, "block": _handle(entity.Block)}
    return {"graphics": graphics}


def _convert(objects: list[Fields]) -> Fields:
    from acadsharp import native

    library: Any = native.load().ACadSharp
    reader = library.IO.DwgReader(DWG, None)
    reader.Configuration.KeepUnknownEntities = True
    reader.Configuration.ReadSummaryInfo = False
    model = reader.Read()

    unwritten, custom = {}, {}
    for item in objects:
        describe = _UNWRITTEN.get(item["kind"])
        if not describe and not (item["is_entity"] and item["is_custom"]):
            continue
        entity = model.GetCadObject(int(item["handle"], 16))
        if entity is not None and describe:
            unwritten[item["handle"]] = describe(entity)
        elif entity is not None:
            custom[item["handle"]] = _custom(entity)

    # Older DXF is in a code page, and has no place for multileaders or true colours.
    if model.Header.Version < library.ACadVersion.AC1024:
        model.Header.Version = library.ACadVersion.AC1024
    writer = library.IO.DxfWriter(DXF, model, False)
    writer.Write()
    writer.Dispose()
    return {"unwritten": unwritten, "custom": custom, **_tables(model)}


def _attach_records(custom: dict[str, Fields]) -> None:
    from ezdwg import raw

    handles = [int(handle, 16) for handle, fields in custom.items() if "block" not in fields]
    for handle, *_, record in raw.read_object_records_by_handle(DWG, handles):
        custom[f"{handle:X}"]["record"] = bytes(record).hex()


def _places() -> dict[str, list[float]]:
    """A point of each entity of the common kinds, to say where one is missing."""
    from ezdwg import raw

    places: dict[str, list[float]] = {}
    for decode in (
        raw.decode_line_entities,
        raw.decode_arc_entities,
        raw.decode_circle_entities,
        raw.decode_insert_entities,
    ):
        places |= {f"{handle:X}": [x, y] for handle, x, y, *_ in decode(DWG)}
    for decode in (raw.decode_text_entities, raw.decode_mtext_entities):
        places |= {f"{handle:X}": point[:2] for handle, _, point, *_ in decode(DWG)}
    return places | {
        f"{handle:X}": points[0] for handle, _, points, *_ in raw.decode_lwpolyline_entities(DWG) if points
    }


def main(max_entities: int) -> None:
    try:
        report = _census(max_entities)
        report |= _convert(report["objects"])
        _attach_records(report["custom"])
        report["places"] = _places()
    except Fault as fault:
        report = {"fault": fault.args}
    except BaseException as cause:  # a panic of a compiled decoder is no Exception
        report = {"fault": ("dwg-failed", {"cause": str(cause) or type(cause).__name__})}
    Path(REPORT).write_text(json.dumps(report), encoding="ascii")


if __name__ == "__main__":
    main(int(sys.argv[1]))
