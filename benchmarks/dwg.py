"""Compares the ways of reading DWG: `python -m benchmarks.dwg FOLDER...`. One of them needs `pycadkit`.

Each DWG is converted by each. "Kept" sets the entities of model space, by kind, against the file's object map.
Where a DXF has the DWG's name (or is named with --twin), each entity of that twin's layouts and the blocks in them is
looked for in the conversion, with its geometry, text, alignment, attributes, extrusion, layer, colour, lineweight and
linetype. Handles are not compared, so a converter may renumber.
"""

import argparse
import io
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import ezdwg
import ezdxf
import numpy as np
from ezdxf.document import Drawing
from ezdxf.math import Vec2, Vec3

from pipeline.drawing.dwg import open_dwg
from pipeline.drawing.dwg.contents import Space
from pipeline.drawing.dwg.kinds import BRACKETS

DECIMALS = 3
COMMON = "layer lineweight linetype invisible extrusion"
LETTERING = "insert height rotation width oblique halign valign"
FIELDS = {
    "LINE": "start end",
    "POINT": "location",
    "CIRCLE": "center radius",
    "ARC": "center radius start_angle end_angle",
    "ELLIPSE": "center major_axis ratio start_param end_param",
    "LWPOLYLINE": "elevation const_width",
    "SOLID": "vtx0 vtx1 vtx2 vtx3",
    "3DFACE": "vtx0 vtx1 vtx2 vtx3",
    "TEXT": LETTERING,
    "ATTRIB": f"{LETTERING} tag",
    "ATTDEF": f"{LETTERING} tag",
    "MTEXT": "insert char_height width attachment_point bg_fill",
    "INSERT": "insert xscale yscale rotation row_count column_count",
    "DIMENSION": "defpoint defpoint2 defpoint3 text_midpoint angle oblique_angle dimstyle",
    "HATCH": "pattern_name solid_fill",
    "VIEWPORT": "center width height view_center_point view_height",
    "WIPEOUT": "insert u_pixel v_pixel",
    "MLINE": "scale_factor justification",
}
GEOMETRY: dict[str, Callable[[Any], Any]] = {
    "LWPOLYLINE": lambda e: (e.closed, e.get_points("xyb")),
    "POLYLINE": lambda e: (e.is_closed, [(v.dxf.location, v.dxf.bulge) for v in e.vertices]),
    "SPLINE": lambda e: list(e.control_points),
    "TEXT": lambda e: (_words(e.dxf.text), e.get_placement()[1]),
    "ATTRIB": lambda e: (_words(e.dxf.text), e.is_invisible, e.get_placement()[1]),
    "MTEXT": lambda e: (_words(e.text), e.get_text_direction().angle),
    "INSERT": lambda e: re.sub(r"^(\*\w)\d+", r"\1", e.dxf.name),  # CAD renumbers anonymous blocks
    "DIMENSION": lambda e: (e.dxf.text or "<>", e.override().get("dimlfac", 1), e.override().get("dimpost", "")),
    "LEADER": lambda e: (e.vertices[0], e.vertices[-1]),  # a DXF adds the corner of the hook
    "MLINE": lambda e: e.get_locations(),
    "WIPEOUT": lambda e: e.boundary_path_wcs(),
    "HATCH": lambda e: [list(path.control_vertices()) for path in ezdxf.path.from_hatch(e)],
    "VIEWPORT": lambda e: sorted(e.frozen_layers),
    "MULTILEADER": lambda e: (
        e.context.mtext and (_words(e.context.mtext.default_content), e.context.mtext.insert),
        [line.vertices for leader in e.context.leaders for line in leader.lines],
    ),
}


def by_ezdwg(path: Path) -> Drawing:
    with tempfile.TemporaryDirectory() as folder:
        ezdwg.to_dxf(str(path), f"{folder}/a.dxf", explode_dimensions=False, include_unsupported=True)
        return ezdxf.readfile(f"{folder}/a.dxf")


def by_pycadkit(path: Path) -> Drawing:
    import cadkit

    return ezdxf.read(io.StringIO(cadkit.read(path).to_dxf(), newline=None))


READERS = {"ezdwg": by_ezdwg, "pycadkit": by_pycadkit, "gasiso": lambda path: open_dwg(path)[0]}


def _words(text: str) -> str:
    return ezdxf.decode_dxf_unicode(text).replace("^J", "\n")


def _plain(value: Any) -> Any:
    if isinstance(value, Vec2 | Vec3):
        value = Vec3(value).xyz
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(map(_plain, value))
    return round(float(value), DECIMALS) + 0 if isinstance(value, int | float) else value


def signature(entity: Any) -> tuple[Any, ...]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "ACAD_TABLE" or (kind == "INSERT" and dxf.name.startswith("*T")):
        return "ACAD_TABLE", dxf.layer, _plain(dxf.insert)
    names = [name for name in f"{COMMON} {FIELDS.get(kind, '')}".split() if dxf.is_supported(name)]
    values = [dxf.get(name, dxf.dxf_default_value(name)) for name in names]
    values = [value.upper() if isinstance(value, str) else value or 0 for value in values]
    color = dxf.get("true_color", dxf.get("color", 256))
    return kind, color, _plain(values), _plain(GEOMETRY[kind](entity) if kind in GEOMETRY else None)


def entities_in_use(document: Drawing) -> Iterator[Any]:
    waiting, seen = list(document.layouts), set()
    while waiting:
        for entity in waiting.pop():
            yield entity
            yield from entity.attribs if entity.dxftype() == "INSERT" else ()
            field = "name" if entity.dxftype() == "INSERT" else "geometry"
            name = entity.dxf.get(field) if entity.dxf.is_supported(field) else None
            if name and name not in seen and name in document.blocks:
                seen.add(name)
                waiting.append(document.blocks[name])


def signatures(document: Drawing) -> Counter[tuple[Any, ...]]:
    return Counter(signature(entity) for entity in entities_in_use(document) if hasattr(entity, "graphic_properties"))


def _family(kind: str) -> str:
    """One name for a kind in DWG and in DXF. A table counts if it is there as its picture block."""
    return re.sub(
        r"^DIM_.*", "DIMENSION", re.sub(r"^POLYLINE_.*", "POLYLINE", re.sub("MINSERT|ACAD_TABLE", "INSERT", kind))
    )


def held_in_model(path: Path) -> Counter[str]:
    models = {
        handle for handle, name in ezdwg.raw.decode_block_header_names(str(path)) if name.lower() == "*model_space"
    }
    placements = ezdwg.raw.decode_entity_placements(str(path))
    in_model = {handle for handle, space, owner in placements if space == Space.MODEL or owner in models}
    headers = ezdwg.raw.list_object_headers_with_type(str(path))
    return Counter(_family(kind) for handle, *_, kind, _ in headers if handle in in_model and kind not in BRACKETS)


def measure(path: Path, twin: Path | None, read: Callable[[Path], Drawing], verbose: bool) -> str:
    try:
        document = read(path)
    except Exception as cause:
        return f"failed: {cause!r}"
    held, arrived = held_in_model(path), Counter(_family(entity.dxftype()) for entity in document.modelspace())
    frozen = sum(layer.is_frozen() for layer in document.layers)
    line = f"kept {(held & arrived).total()}/{held.total()}, invented {(arrived - held).total()}"
    line += f", $INSUNITS {document.units}, frozen layers {frozen}"
    if twin:
        wanted = signatures(ezdxf.readfile(twin))
        missing = wanted - signatures(document)
        line += f", as in the twin {wanted.total() - missing.total()}/{wanted.total()}"
        if verbose:
            line += f" {dict(Counter(kind for kind, *_ in missing.elements()))}"
    return line


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--twin", nargs=2, action="append", default=[], metavar=("DWG_STEM", "DXF"))
    parser.add_argument("--verbose", action="store_true", help="list the kinds that differ from the twin")
    arguments = parser.parse_args()
    twins = {stem: Path(twin) for stem, twin in arguments.twin}
    for path in sorted(path for folder in arguments.folders for path in folder.rglob("*.dwg")):
        twin = twins.get(path.stem, path.with_suffix(".dxf"))
        print(path.name)
        for name, read in READERS.items():
            print(f"  {name:9}{measure(path, twin if twin.exists() else None, read, arguments.verbose)}")


if __name__ == "__main__":
    main()
