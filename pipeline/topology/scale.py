"""Settles what a number without a unit is in, and whether the drawing is to scale and at what scale."""

import math
from dataclasses import dataclass, field
from statistics import median

from pipeline.model.findings import Phrase, Point, phrase
from pipeline.model.quantities import AmbiguousNumber, parse_number
from pipeline.model.units import METRES_PER_UNIT
from pipeline.topology.drawing_unit import HEADER_UNITS_M, METRIC_M, UnitEvidence, weigh_unit
from pipeline.topology.parts import Part
from pipeline.topology.scene import Scene

_PRINTED_TEXT_MM = (0.9, 9.0)
_UNIT_NAMES = {metres: name for name, metres in METRES_PER_UNIT.items()}

Pair = tuple[float, float]
"""A stated length and the length on the sheet."""


@dataclass
class Scale:
    unit_m: float | None = None
    """Metres per drawing unit; None where the drawing is not to scale."""
    bare_m: float | None = None
    """Metres per unit of a bare number; None where that has two readings."""
    guessed: bool = False
    """Neither a note nor a label confirms `unit_m`."""
    disputed: bool = False
    """The file's unit and what is drawn disagree."""
    assumptions: list[Phrase] = field(default_factory=list)


def bare_number(text: str, mark: str | None) -> float:
    """`4.250` is 4.25 m or 4250 mm: the same length, so the larger number is safe where nothing else says."""
    try:
        return parse_number(text, mark)
    except AmbiguousNumber:
        return parse_number(text, "," if "." in text else ".")


def agrees(stated_m: float, drawn: float, unit_m: float, h: float) -> bool:
    return abs(stated_m - drawn * unit_m) <= 0.02 * stated_m + 0.35 * h * unit_m


def _agreeing(pairs: list[Pair], unit_m: float, h: float) -> list[Pair]:
    return [(stated, drawn) for stated, drawn in pairs if agrees(stated, drawn, unit_m, h)]


def _noted_scale(scene: Scene, middle: Point) -> tuple[bool, int | None]:
    """Whether there is a scale note, and the N of the nearest."""
    if not scene.drafting.scales:
        return False, None
    return True, min(scene.drafting.scales, key=lambda note: math.dist(note[0], middle))[1]


def _declared_units(scene: Scene, view: str, ratio: int | None, pipe_layers: list[str]) -> UnitEvidence:
    """The units that the header, the scale note and the size of the text allow, the likeliest first."""
    if not ratio:
        is_measurable = view in ("plan", "3d")
        return weigh_unit(scene.sheet, scene.spans, pipe_layers, scene.h) if is_measurable else UnitEvidence(())
    header = HEADER_UNITS_M.get(scene.sheet.insunits)
    units = dict.fromkeys((*METRIC_M, ratio / 1000))  # the last: drawn in millimetres of paper
    low, high = _PRINTED_TEXT_MM
    fitting = [unit for unit in units if low <= scene.h * unit * 1000 / ratio < high]
    if header and 0.5 * low <= scene.h * header * 1000 / ratio < 1.5 * high and len(fitting) != 1:
        return UnitEvidence((header,))
    return UnitEvidence(tuple(fitting))


def _bare_unit(scene: Scene, bare: list[Pair], units: list[float]) -> float | None:
    if stated := scene.hints.label_unit_m or scene.drafting.label_unit_m:
        return stated
    for unit in units:
        for candidate in METRIC_M:
            if 2 * len(_agreeing([(value * candidate, drawn) for value, drawn in bare], unit, scene.h)) > len(bare):
                return candidate
    values = [value for value, _ in bare]
    whole = all(value == round(value) for value in values)
    if median(values) < 60 and (not whole or max(values) < 100):
        return 1.0
    return 0.001 if median(values) >= 1000 else None


def _fitted_unit(pairs: list[Pair], h: float) -> float | None:
    """Three labels of different lengths in proportion show that a drawing is to scale."""
    if len(pairs) < 3:
        return None
    unit = median(stated / drawn for stated, drawn in pairs)
    good = [stated for stated, _ in _agreeing(pairs, unit, h)]
    return unit if len(good) >= max(3, 0.75 * len(pairs)) and max(good) > 1.3 * min(good) else None


def find_scale(scene: Scene, part: Part, middle: Point, stated: list[Pair], bare: list[Pair]) -> Scale:
    hints, h, view = scene.hints, scene.h, part.view
    noted, ratio = _noted_scale(scene, middle)
    forbidden = hints.to_scale is False or (noted and ratio is None and not hints.to_scale and view != "3d")
    declared = _declared_units(scene, "plan" if hints.to_scale else view, ratio, part.layers)
    units = [hints.unit_m] if hints.unit_m else list(declared.units_m)
    scale = Scale(bare_m=_bare_unit(scene, bare, [] if forbidden else units) if bare else None)
    if scale.bare_m:
        scale.assumptions.append(phrase("assume.label-unit", unit=_UNIT_NAMES[scale.bare_m]))
    if forbidden:
        return scale
    pairs = stated + [(value * scale.bare_m, drawn) for value, drawn in bare if scale.bare_m]
    fitted = _fitted_unit(pairs, h)
    confirmed = [unit for unit in units if 2 * len(_agreeing(pairs, unit, h)) >= len(pairs)]
    if fitted:
        scale.unit_m = next((u for u in (*units, *METRIC_M) if math.isclose(u, fitted, rel_tol=0.02)), fitted)
    elif len(confirmed) == 1 or (hints.unit_m and hints.to_scale):
        scale.unit_m = (confirmed or units)[0]
        scale.guessed = not (pairs or ratio or hints.unit_m)
    scale.disputed = declared.disputed and not scale.unit_m
    if scale.unit_m:
        scale.assumptions.append(phrase("assume.to-scale", metres=scale.unit_m))
    return scale
