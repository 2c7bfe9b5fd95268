"""What labels say of the drawing itself: its kind of view, its scale and the unit of its figures."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.model.findings import Point
from pipeline.model.quantities import decimal_mark_of
from pipeline.topology.sheet.labels import Label
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.titles import Title, find_label_unit_m, find_projections, find_scale
from pipeline.topology.text.words import says

_ENOUGH_NUMBERS = 500


class ScaleNote(NamedTuple):
    at: Point
    ratio: int | None
    """The N of 1:N; None for not to scale."""


@dataclass(frozen=True)
class Drafting:
    scales: tuple[ScaleNote, ...] = ()
    projections: frozenset[Projection] = frozenset()
    label_unit_m: float | None = None
    has_zero_legs: bool = False
    """A note explains lines of 0 m. Without it, such a figure is one that was left to be filled in."""

    @property
    def ratio(self) -> int | None:
        return next((note.ratio for note in self.scales if note.ratio), None)


def read_drafting(labels: Iterable[Label]) -> Drafting:
    scales, projections, units = [], set[Projection](), set()
    has_zero_legs = False
    for label in labels:
        meaning = label.says
        has_zero_legs |= says("same_point", meaning.folded)
        if meaning.measures or meaning.loads or meaning.tag:
            continue
        if scale := find_scale(meaning.folded):
            scales.append(ScaleNote(label.text.center, scale.ratio))
        projections |= find_projections(meaning.folded)
        units.add(find_label_unit_m(meaning.folded))
    units.discard(None)
    return Drafting(tuple(scales), frozenset(projections), units.pop() if len(units) == 1 else None, has_zero_legs)


def for_view(title: Title, own: Drafting, of_sheet: Drafting, is_only_view: bool) -> Drafting:
    """A view's title comes first, then its own labels. The title block's scale is for plans, or for the only view."""
    inherits_scale = is_only_view or title.projections == {Projection.PLAN}
    inherited = of_sheet.scales if inherits_scale and not (own.scales and title.text) else ()
    projections = own.projections | (of_sheet.projections if is_only_view else frozenset())
    if is_only_view and Projection.ELEVATION in of_sheet.projections and Projection.PLAN not in of_sheet.projections:
        projections -= {Projection.PLAN}  # `planta baja` is then the label of a floor
    is_upright = title.projections == {Projection.PLAN_OR_ELEVATION} and Projection.ELEVATION in of_sheet.projections
    return Drafting(
        (ScaleNote((0.0, 0.0), title.scale.ratio),) if title.scale else own.scales or inherited,
        frozenset({Projection.ELEVATION}) if is_upright else title.projections or projections,
        title.label_unit_m or own.label_unit_m or of_sheet.label_unit_m,
        of_sheet.has_zero_legs,
    )


def decimal_mark(labels: list[Label]) -> str | None:
    """By the figures with units or, if they do not say, the bare ones."""
    numbers = [q.number for k in labels for q in (*k.says.loads, *k.says.pressures, k.says.length) if q]
    bare = [label.says.bare for label in labels if label.says.bare][:_ENOUGH_NUMBERS]
    levels = [label.says.level.number for label in labels if label.says.level]
    return decimal_mark_of(numbers) or decimal_mark_of(numbers + bare) or decimal_mark_of(numbers + bare + levels)
