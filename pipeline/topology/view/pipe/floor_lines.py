"""The labels of the floors on a riser diagram or an isometric: `3º PAV. +9,40`."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from pipeline.topology import reach
from pipeline.topology.geometry import nearest
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.levels import Datum
from pipeline.topology.text.storeys import find_storeys
from pipeline.topology.text.words import kind_named, says
from pipeline.topology.view.scene.scene import Scene

_LONGEST_LABEL = 44
_TAP_OVER_FLOOR = 0.25
"""Of the height of a storey: branches leave a riser between the floor and the ceiling, more often low."""


@dataclass(frozen=True)
class FloorLine:
    storey: int
    y: float
    level_m: float | None
    labels: tuple[Label, ...]


def _names_a_floor(label: Label) -> bool:
    folded = label.says.folded
    if label.says.figures or label.says.rise or not label.is_level or len(folded) > _LONGEST_LABEL:
        return False
    if not (label.says.level or says("storey", folded) or says("dwelling", folded)):
        return False
    if kind_named(folded).kind is Kind.REGULATOR:  # `2.º andar` is a stage, too
        return False
    return len(find_storeys(folded)) == 1 and not any(
        says(key, folded) for key in ("idem", "goes_on", "comes_from", "up", "down")
    )


def find_floor_lines(scene: Scene) -> list[FloorLine]:
    """From the lowest. None unless the storeys go up the sheet in their order."""
    named = [label for label in scene.labels if not label.says.measures and _names_a_floor(label)]
    levels = [k for k in scene.labels if named and k.says.level and not (k.says.rise or k.says.figures or k in named)]
    beside = nearest(boxes(named), boxes(levels), reach.WORDS * scene.h)
    lines: dict[int, FloorLine] = {}
    for index, label in enumerate(named):
        own = (label,) if label.says.level or index not in beside else (label, levels[beside[index].other])
        storey, level, level_m = find_storeys(label.says.folded)[0], own[-1].says.level, None
        with suppress(ValueError):
            level_m = level.metres(scene.mark) if level and level.datum is Datum.SITE else None
        if storey not in lines or (level_m is not None and lines[storey].level_m is None):
            lines[storey] = FloorLine(storey, label.text.center[1], level_m, own)
    ordered = [lines[storey] for storey in sorted(lines)]
    return ordered if all(low.y + reach.STACK * scene.h < high.y for low, high in pairwise(ordered)) else []


def floor_at(y: float, lines: list[FloorLine]) -> FloorLine | None:
    """The floor that a branch at this height on the sheet serves."""
    if len(lines) < 2:
        return None
    pitch = median(high.y - low.y for low, high in pairwise(lines))
    line = min(lines, key=lambda line: abs(y - line.y - _TAP_OVER_FLOOR * pitch))
    return line if abs(y - line.y - _TAP_OVER_FLOOR * pitch) <= 0.7 * pitch else None
