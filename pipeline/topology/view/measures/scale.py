"""Settles what a number without a unit is in, and whether a view is to scale and at what scale."""

import math
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from pipeline.model.findings import Phrase, phrase
from pipeline.model.units import METRES_PER_UNIT
from pipeline.topology import reach
from pipeline.topology.text.kinds import Projection
from pipeline.topology.view.measures.drawing_unit import HEADER_UNITS_M, METRIC_M, UnitEvidence, weigh_unit
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.scene.drafting import ScaleNote
from pipeline.topology.view.scene.scene import Scene

_PRINTED_TEXT_MM = (0.9, 9.0)
_LONGEST_USUAL_LEG_M = 60
_UNIT_NAMES = {metres: name for name, metres in METRES_PER_UNIT.items()}


class Pair(NamedTuple):
    stated: float
    drawn: float


@dataclass(frozen=True)
class Scale:
    unit_m: float | None = None
    """Metres per drawing unit; None where the view is not to scale."""
    bare_m: float | None = None
    """Metres per unit of a bare number; None where that has two readings."""
    guessed: bool = False
    """Neither a note nor a label confirms `unit_m`."""
    disputed: bool = False
    """The file's unit and what is drawn disagree."""

    @property
    def assumptions(self) -> list[Phrase]:
        of_labels = [phrase("assume.label-unit", unit=_UNIT_NAMES[self.bare_m])] if self.bare_m else []
        return of_labels + ([phrase("assume.to-scale", metres=self.unit_m)] if self.unit_m else [])


def agrees(stated_m: float, drawn: float, unit_m: float, h: float) -> bool:
    return abs(stated_m - drawn * unit_m) <= 0.02 * stated_m + reach.TOUCH * h * unit_m


def _agreeing(pairs: list[Pair], unit_m: float, h: float) -> list[Pair]:
    return [pair for pair in pairs if agrees(pair.stated, pair.drawn, unit_m, h)]


def _nearest_note(scene: Scene, part: Part) -> ScaleNote | None:
    middle = part.graph.points[part.vertices[len(part.vertices) // 2]]
    return min(scene.drafting.scales, key=lambda note: math.dist(note.at, middle), default=None)


def _at_ratio(scene: Scene, ratio: int) -> UnitEvidence:
    """A viewport gives the unit outright; else it is the one at which the text prints at a usual height."""
    if viewport := scene.region.viewport:
        unit_m = ratio * viewport.paper_unit_mm / 1000 / viewport.model_units_per_paper_unit
        if exact := [unit for unit in METRIC_M if math.isclose(unit, unit_m, rel_tol=0.02)]:
            return UnitEvidence((exact[0],))
    header = HEADER_UNITS_M.get(scene.region.sheet.insunits)
    units = dict.fromkeys((*METRIC_M, ratio / 1000))  # the last: drawn in millimetres of paper
    low, high = _PRINTED_TEXT_MM
    fitting = [unit for unit in units if low <= scene.h * unit * 1000 / ratio < high]
    if header and 0.5 * low <= scene.h * header * 1000 / ratio < 1.5 * high and len(fitting) != 1:
        return UnitEvidence((header,))
    return UnitEvidence(tuple(fitting))


def _declared_units(scene: Scene, part: Part, ratio: int | None) -> UnitEvidence:
    """The units that the header, the scale note and the size of the text allow, the likeliest first."""
    hints = scene.context.hints
    if hints.unit_m:
        return UnitEvidence((hints.unit_m,))
    if ratio:
        return _at_ratio(scene, ratio)
    is_measurable = hints.to_scale or part.view in (Projection.PLAN, Projection.MODEL)
    return weigh_unit(scene.region.sheet, scene.spans, part.layers, scene.h) if is_measurable else UnitEvidence(())


def _bare_unit(scene: Scene, bare: list[Pair], units: tuple[float, ...]) -> float | None:
    if stated := scene.context.hints.label_unit_m or scene.drafting.label_unit_m:
        return stated
    for unit in units:
        for candidate in METRIC_M:
            in_metres = [Pair(pair.stated * candidate, pair.drawn) for pair in bare]
            if 2 * len(_agreeing(in_metres, unit, scene.h)) > len(bare):
                return candidate
    values = [pair.stated for pair in bare]
    are_whole = all(value == round(value) for value in values)
    if median(values) < _LONGEST_USUAL_LEG_M and (not are_whole or max(values) < 100):
        return 1.0
    return 0.001 if median(values) >= 1000 else None


def _fitted_unit(pairs: list[Pair], h: float) -> float | None:
    """Three labels of different lengths in proportion show that a drawing is to scale."""
    if len(pairs) < 3:
        return None
    unit = median(pair.stated / pair.drawn for pair in pairs)
    good = [pair.stated for pair in _agreeing(pairs, unit, h)]
    return unit if len(good) >= max(3, 0.75 * len(pairs)) and max(good) > 1.3 * min(good) else None


def find_scale(scene: Scene, part: Part, stated: list[Pair], bare: list[Pair]) -> Scale:
    hints, h, note = scene.context.hints, scene.h, _nearest_note(scene, part)
    ratio = note.ratio if note else None
    if hints.to_scale is False or (note and not ratio and not hints.to_scale and part.view is not Projection.MODEL):
        return Scale(bare_m=_bare_unit(scene, bare, ()) if bare else None)
    declared = _declared_units(scene, part, ratio)
    bare_m = _bare_unit(scene, bare, declared.units_m) if bare else None
    pairs = stated + [Pair(pair.stated * bare_m, pair.drawn) for pair in bare if bare_m]
    if fitted := _fitted_unit(pairs, h):
        rounded = (unit for unit in (*declared.units_m, *METRIC_M) if math.isclose(unit, fitted, rel_tol=0.02))
        return Scale(next(rounded, fitted), bare_m)
    confirmed = [unit for unit in declared.units_m if 2 * len(_agreeing(pairs, unit, h)) >= len(pairs)]
    if len(confirmed) == 1 or (hints.unit_m and hints.to_scale):
        return Scale((confirmed or declared.units_m)[0], bare_m, guessed=not (pairs or ratio or hints.unit_m))
    return Scale(None, bare_m, disputed=declared.disputed)
