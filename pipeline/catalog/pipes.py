"""The pipe series."""

import math
from dataclasses import replace
from functools import cache

from pipeline.catalog.files import rows, toml
from pipeline.model.sizing import PipeSize

SAME_OUTER_MM = 0.45
_SAME_WALL_MM = 0.045


def materials() -> list[str]:
    """Those that have a series to choose from."""
    return [name for name in toml("materials") if series(name)]


def family(material: str) -> str:
    return str(toml("materials")[material]["family"])


def roughness_mm(material: str) -> float:
    return float(toml("materials")[material]["roughness_mm"])


def usual_joint(material: str) -> str:
    return str(toml("materials")[material]["joint"])


def _mass_kg_m(material: str, outer_mm: float, wall_mm: float) -> float:
    density = toml("materials")[material].get("density_kg_m3", 0)
    return float(math.pi * (outer_mm - wall_mm) * wall_mm * 1e-6 * density)


@cache
def series(material: str) -> tuple[PipeSize, ...]:
    """From the smallest size."""
    sizes = []
    for row in (row for row in rows("pipes") if row["material"] == material):
        outer, wall = float(row["outer_mm"]), float(row["wall_mm"])
        inner, mass = round(outer - 2 * wall, 2), _mass_kg_m(material, outer, wall)
        sizes.append(PipeSize(material, int(row["dn"]), row["label"], int(row["steel_dn"]), outer, wall, inner, mass))
    return tuple(sizes)


def with_wall(material: str, outer_mm: float, wall_mm: float) -> PipeSize:
    """The size of the material's family that has this diameter and wall, or else one made to them."""
    kin = [material, *(other for other in materials() if family(other) == family(material))]
    alike = [size for other in kin for size in series(other) if abs(size.outer_mm - outer_mm) <= SAME_OUTER_MM]
    if listed := next((size for size in alike if abs(size.wall_mm - wall_mm) < _SAME_WALL_MM), None):
        return listed
    inner_mm, mass = round(outer_mm - 2 * wall_mm, 2), _mass_kg_m(material, outer_mm, wall_mm)
    if alike:
        return replace(alike[0], outer_mm=outer_mm, wall_mm=wall_mm, inner_mm=inner_mm, mass_kg_m=mass, stated=True)
    steel_dn = min(series("steel"), key=lambda size: abs(size.inner_mm - inner_mm)).dn
    return PipeSize(material, round(outer_mm), f"Ø{outer_mm:g}", steel_dn, outer_mm, wall_mm, inner_mm, mass, True)


def drawn_only(material: str, outer_mm: float) -> PipeSize | None:
    """A size under the series."""
    wall_mm = toml("materials")[material].get("drawn_only_walls_mm", {}).get(f"{outer_mm:g}")
    return with_wall(material, outer_mm, wall_mm) if wall_mm else None


def steel(dn: int) -> PipeSize:
    """The B36.10 size of this DN, or the next one up."""
    return next(size for size in series("steel") if size.dn >= dn)
