"""What the title of a view says: its kind, its scale, its storeys and their level."""

import re
from dataclasses import dataclass

from pipeline.model.quantities import fold
from pipeline.model.units import METRES_PER_UNIT
from pipeline.topology.text.kinds import Projection
from pipeline.topology.text.levels import Level, find_level
from pipeline.topology.text.references import find_marks
from pipeline.topology.text.storeys import find_count, find_storeys
from pipeline.topology.text.words import pattern, says

DETAIL_RATIO = 25
_SCALE = re.compile(
    r"(?:^|(?<![a-z])(?:e|esc|escalas?|scale)\W*|(?:plan(?:ta)?|isometri\w+)\b.*\s(?=1 ?:)|[-()] ?(?=1 ?:))"
    r"1\s*[:/]\s*(\d{1,4})(?![\d/\"])"
)
_CLOSING_SCALE = re.compile(
    rf"^(?!.*{pattern('no_scale').pattern}).*[a-z)] +"
    r"1 ?(?::|/(?=\d\d)) ?(2|5|10|15|20|25|40|50|75|100|125|200|250|500|1000)(?: \([cm]?m\))?$"
)
"""`Nicho 1:10`, and no slope or mix."""
_LABEL_UNIT = re.compile(
    r"(?:cotas|medidas|dimensoes|dimensiones|dimensions|comprimentos|longitudes|lengths|unidades?|units?)"
    r"\W+(?:(?!diam)\w+\W+){0,4}?(mm|milimetros|millimet\w+|cm|centimet\w+|m|metros|metres|meters)\b(?!3|2|/)"
)
_FLATS = re.compile(r"(?<![\d.,:/])\d{2,4}(?:(?:, | e | y | ?/ ?)\d{2,4})+(?![\d.,]*\d)")
_NUMBER = re.compile(rf"{pattern('page').pattern}[.-]? ?(?:no\.? ?)?0*(\d{{1,2}})(?![\d:oa]|\.[oa])")


@dataclass(frozen=True)
class StatedScale:
    ratio: int | None
    """The N of 1:N; None for not to scale."""


@dataclass(frozen=True)
class Title:
    text: str = ""
    projections: frozenset[Projection] = frozenset()
    is_detail: bool = False
    is_section: bool = False
    scale: StatedScale | None = None
    label_unit_m: float | None = None
    storeys: tuple[int, ...] = ()
    floor_level: Level | None = None
    is_typical: bool = False
    count: int | None = None
    """How many times a typical floor or flat is built."""
    number: int | None = None
    """Of `isométrico 2` or `parte 2`."""
    marks: frozenset[str] = frozenset()
    """Codes such as `IS-102`, by which other views send to it."""
    flats: frozenset[str] = frozenset()
    """The numbers of those that it stands for, as in `aptos 101, 201 e 301`."""

    @property
    def may_be_a_detail(self) -> bool:
        """So called, or at a large scale and not called a view."""
        is_large = self.scale is not None and self.scale.ratio is not None and self.scale.ratio <= DETAIL_RATIO
        return self.is_detail or (is_large and not self.projections)


def find_scale(folded: str) -> StatedScale | None:
    if says("not_to_scale", folded):
        return StatedScale(None)
    if closing := _CLOSING_SCALE.search(folded):
        return StatedScale(int(closing[1]))
    match = _SCALE.search(folded)
    if match and int(match[1]) and (not match[0].startswith("1") or ":" in match[0]):
        return StatedScale(int(match[1]))
    return None


def find_label_unit_m(folded: str) -> float | None:
    """`Cotas em mm`."""
    if not (stated := _LABEL_UNIT.search(folded)):
        return None
    word = stated[1]
    return METRES_PER_UNIT["mm" if word[:2] in ("mm", "mi") else "cm" if word[0] == "c" else "m"]


def find_projections(folded: str) -> frozenset[Projection]:
    words = {
        Projection.ISOMETRIC: "isometric",
        Projection.PLAN: "plan",
        Projection.ELEVATION: "elevation",
        Projection.PLAN_OR_ELEVATION: "upright",
    }
    return frozenset(projection for projection, key in words.items() if says(key, folded))


def _titled_projection(heading: str) -> frozenset[Projection]:
    """The first word for a view rules: `isométrico da planta 1ª` is no plan."""
    stated = find_projections(heading)
    if Projection.ISOMETRIC in stated:
        plan = pattern("plan").search(heading)
        both = plan and re.search(r" (e|y|and|\+) ", heading)
        return stated & {Projection.ISOMETRIC, Projection.PLAN} if both else frozenset({Projection.ISOMETRIC})
    if Projection.ELEVATION in stated or says("section", heading):
        return frozenset({Projection.ELEVATION})
    if says("diagram", heading) and not says("meter_bank", heading):
        return frozenset({Projection.PLAN_OR_ELEVATION})
    is_a_storey = says("storey", heading) and bool(find_storeys(heading) or says("typical", heading))
    is_a_storey = is_a_storey or says("other_storey", heading)
    if Projection.PLAN in stated or (not stated and is_a_storey and not says("diagram", heading)):
        return frozenset({Projection.PLAN})
    return frozenset({Projection.ELEVATION}) if says("meter_bank", heading) else stated


def read_title(heading: str, sublines: list[str]) -> Title:
    first, lines = fold(heading), [fold(line) for line in (heading, *sublines)]
    whole = " - ".join(lines)
    level, number = find_level(whole), _NUMBER.search(first)
    storeys = find_storeys(first) or find_storeys(whole)
    count = find_count(whole) if says("typical", whole) or says("idem", whole) or "x" in whole else None
    listed = _FLATS.search(whole) if says("dwelling", whole) else None
    flats = frozenset(re.findall(r"\d+", listed[0])) if listed else frozenset()
    count = count or len(flats) or None
    return Title(
        heading,
        _titled_projection(first),
        is_detail=says("detail", first),
        is_section=says("section", first),
        scale=next(filter(None, map(find_scale, lines)), None),
        label_unit_m=find_label_unit_m(whole),
        storeys=storeys,
        floor_level=level[0] if level and len(storeys) < 2 else None,
        is_typical=says("typical", whole) or bool(count),
        count=count,
        number=int(number[1]) if number else None,
        marks=find_marks([heading, *(line for line in sublines if says("repeated", fold(line)))]),
        flats=flats,
    )
