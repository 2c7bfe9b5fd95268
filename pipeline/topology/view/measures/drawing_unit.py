"""What one drawing unit is, on a plan or a model that states no scale.

`$INSUNITS` is often left as the template had it. So it is held against things whose real size is known: the text,
the doors, and the architect's dimensions.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from pipeline.drawing.primitives import Sheet, Stroke
from pipeline.topology.view.scene.dimensions import Span

HEADER_UNITS_M = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0}
METRIC_M = (1.0, 0.01, 0.001)
_USUAL_TEXT_M = (0.06, 0.6)
"""Text of 2 to 3 mm at the usual scales of a plan, 1:30 to 1:200."""
_POSSIBLE_TEXT_M = (0.036, 1.5)
_DOOR_LEAF_M = (0.55, 1.3)


@dataclass(frozen=True)
class UnitEvidence:
    units_m: tuple[float, ...]
    """Those that all the evidence allows."""
    disputed: bool = False


def _swing_radius(stroke: Stroke) -> float | None:
    """Of a quarter circle."""
    chord = math.dist(stroke.points[0], stroke.points[-1])
    length = sum(map(math.dist, stroke.points, stroke.points[1:]))
    is_quarter = chord > 0 and math.isclose(length / chord, math.pi / 2 / math.sqrt(2), rel_tol=0.01)
    return chord / math.sqrt(2) if is_quarter else None


def _by_doors(sheet: Sheet, pipe_layers: list[str], h: float, units: list[float]) -> list[float] | None:
    arcs = (stroke for stroke in sheet.strokes if stroke.kind == "arc" and stroke.style.layer not in pipe_layers)
    radii = [radius for radius in map(_swing_radius, arcs) if radius and radius > h]
    if len(radii) < 2:
        return None
    return [unit for unit in units if _DOOR_LEAF_M[0] <= median(radii) * unit <= _DOOR_LEAF_M[1]] or None


def _figure_m(span: Span) -> float | None:
    """Only where its unit is plain: it is written, or it is metres to two decimals."""
    if span.says.length:
        return span.says.length.value(",")
    figure = span.source.text.replace(",", ".")
    return float(figure) if re.fullmatch(r"\d{1,2}\.\d{1,2}", figure) else None


def _by_dimensions(spans: Sequence[Span], units: list[float]) -> list[float] | None:
    ratios = []
    for span in spans:
        try:
            metres, drawn = _figure_m(span), math.dist(span.start, span.end)
        except ValueError:
            continue
        if metres and drawn:
            ratios.append(metres / drawn)
    return [unit for unit in units if math.isclose(unit, median(ratios), rel_tol=0.05)] if len(ratios) > 1 else None


def weigh_unit(sheet: Sheet, spans: Sequence[Span], pipe_layers: list[str], h: float) -> UnitEvidence:
    header = HEADER_UNITS_M.get(sheet.insunits)
    units = list(dict.fromkeys(filter(None, (header, *METRIC_M))))
    possible = [unit for unit in units if _POSSIBLE_TEXT_M[0] <= h * unit <= _POSSIBLE_TEXT_M[1]]
    usual = [unit for unit in units if _USUAL_TEXT_M[0] <= h * unit < _USUAL_TEXT_M[1]]
    witnesses = [w for w in (_by_doors(sheet, pipe_layers, h, units), _by_dimensions(spans, units)) if w is not None]
    if header in possible:
        if witnesses:
            confirmed = all(header in witness for witness in witnesses)
        else:  # an imperial header is a template's default more often than not
            confirmed = usual in ([], [header]) or (header in usual and header in METRIC_M)
        return UnitEvidence((header,)) if header and confirmed else UnitEvidence((), disputed=True)
    allowed = [unit for unit in (possible if witnesses else usual) if all(unit in witness for witness in witnesses)]
    return UnitEvidence(tuple(allowed), disputed=bool(witnesses and usual) and not allowed)
