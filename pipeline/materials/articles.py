"""The articles that can be ordered, each described as a supplier needs it."""

from dataclasses import dataclass, field
from functools import lru_cache

from pipeline.catalog.fittings import stud_bolts
from pipeline.catalog.pipes import family, usual_joint
from pipeline.model.findings import Phrase, phrase
from pipeline.model.sizing import PipeSize

FLANGED_FROM_DN = 50
"""Steel pipe may not be threaded from this size on: Marques (2014), 5.1.2.1."""
NETWORK_CLASS = 150


@dataclass(frozen=True)
class Article:
    code: str
    category: str = field(compare=False)
    description: Phrase = field(compare=False)
    dn: int | None = field(default=None, compare=False)
    specification: Phrase | None = field(default=None, compare=False)
    unit: str = field(default="pc", compare=False)
    mass_kg: float | None = field(default=None, compare=False)
    certified: bool = field(default=True, compare=False)


def _code(category: str, size: PipeSize, *more: object) -> str:
    return "/".join(map(str, (category, size.material, size.dn, *more)))


@lru_cache(maxsize=4096)
def pipe(size: PipeSize) -> Article:
    material = phrase(f"family.{family(size.material)}" if size.stated else f"material.{size.material}")
    text = phrase("item.pipe", material=material, size=size.label, outer=size.outer_mm, wall=size.wall_mm)
    if size.stated:
        code = _code("pipe", size, f"{size.wall_mm:g}")
        return Article(code, "pipe", text, size.dn, phrase("spec.pipe-stated"), "m", size.mass_kg_m or None)
    return Article(
        _code("pipe", size), "pipe", text, size.dn, phrase(f"spec.pipe-{size.material}"), "m", size.mass_kg_m or None
    )


@lru_cache(maxsize=4096)
def fitting(category: str, size: PipeSize, other: PipeSize | None = None, angle_deg: int = 0) -> Article:
    """An elbow, tee, reducer, cap, coupling or adaptor; `other` is its smaller end."""
    other = None if other and other.dn == size.dn else other
    name = "tee-reducing" if category == "tee" and other else "elbow-cut" if angle_deg not in (0, 45, 90) else category
    text = phrase(f"item.{name}", size=f"{size.label} × {other.label}" if other else size.label, angle=angle_deg)
    code = _code(category, size, *filter(None, (other and other.dn, angle_deg)))
    made = category if category in ("elbow", "adaptor") and size.material == "steel" else "fitting"
    system = size.material if size.material == "copper-en" else family(size.material)
    return Article(code, category, text, size.dn, phrase(f"spec.{made}-{system}"))


def transition(one: PipeSize, other: PipeSize) -> Article:
    materials = {"one": phrase(f"material.{one.material}"), "other": phrase(f"material.{other.material}")}
    text = phrase("item.transition", size=f"{one.label} × {other.label}", **materials)
    return Article(
        _code("transition", one, other.material, other.dn), "transition", text, one.dn, phrase("spec.for-gas")
    )


def connection(kind: str, variant: str, size: PipeSize) -> str:
    """How a valve or a piece of equipment joins this pipe."""
    joint = usual_joint(size.material)
    if variant == "butterfly" or kind == "flange":
        return "flanged"
    if kind in ("valve", "joint") and joint in ("welded", "fused"):
        return joint
    return "flanged" if size.steel_dn >= FLANGED_FROM_DN and joint != "threaded" and kind != "valve" else "threaded"


@lru_cache(maxsize=4096)
def valve(variant: str, size: PipeSize, rating_bar: float) -> Article:
    """A valve drawn without a type is a ball valve, which is what both rule sets ask for."""
    variant, ends = variant or "ball", connection("valve", variant, size)
    text = phrase("item.valve", type=phrase(f"valve.{variant}"), size=size.label, ends=phrase(f"ends.{ends}"))
    steel_ball = variant == "ball" and size.material == "steel"
    specification = phrase("spec.valve-steel" if steel_ball else "spec.valve", pressure=rating_bar)
    return Article(_code("valve", size, variant, ends, f"{rating_bar:g}bar"), "valve", text, size.dn, specification)


def equipment(kind: str, size: PipeSize, requirement: Phrase, identity: str) -> Article:
    ends = phrase(f"ends.{connection(kind, '', size)}")
    text = phrase("item.equipment", name=phrase(f"part.{kind}"), size=size.label, ends=ends)
    return Article(_code(kind, size, identity), kind, text, size.dn, requirement)


def flange(size: PipeSize, flange_class: int) -> Article:
    text = phrase("item.flange", size=size.label, rating=str(flange_class))
    specification = phrase("spec.flange" if size.material == "steel" else "spec.flange-adaptor")
    return Article(_code("flange", size, flange_class), "flange", text, size.dn, specification)


def joint_set(steel_dn: int, flange_class: int, against: str = "") -> list[tuple[Article, float]]:
    """The gasket and the bolts of one flanged joint. A `lug` valve takes screws; a `blind` shares long studs."""
    text = phrase("item.gasket", dn=str(steel_dn), rating=str(flange_class))
    gasket = Article(
        f"gasket/{steel_dn}/{flange_class}", "gasket", text, steel_dn, phrase("spec.gasket"), certified=False
    )
    row, specification = stud_bolts(steel_dn, flange_class), phrase("spec.bolt")
    if row and against:
        text = phrase(f"item.bolt-{against}", size=f'{row["diameter_in"]}"', dn=str(steel_dn), rating=str(flange_class))
        bolt = Article(f"bolt/{against}/{steel_dn}/{flange_class}", "bolt", text, None, phrase(f"spec.bolt-{against}"))
        return [(gasket, 1), (bolt, int(row["count"]) / (2 if against == "blind" else 1))]
    if row is None or not row["length_mm"]:
        text = phrase("item.bolt-set", dn=str(steel_dn), rating=str(flange_class))
        return [
            (gasket, 1),
            (Article(f"bolt/set/{steel_dn}/{flange_class}", "bolt", text, steel_dn, specification, "set"), 1),
        ]
    text = phrase("item.bolt", size=f'{row["diameter_in"]}" × {row["length_mm"]} mm')
    code = f"bolt/{row['diameter_in'].replace(' ', '+').replace('/', '-')}/{row['length_mm']}"
    return [(gasket, 1), (Article(code, "bolt", text, None, specification), int(row["count"]))]


@lru_cache(maxsize=4096)
def support(size: PipeSize) -> Article:
    specification = phrase("spec.support-copper" if family(size.material) == "copper" else "spec.support")
    return Article(
        _code("support", size),
        "support",
        phrase("item.support", size=size.label),
        size.dn,
        specification,
        certified=False,
    )


def sleeve(size: PipeSize) -> Article:
    specification = phrase("spec.sleeve", bore=size.outer_mm + 60)  # 30 mm all round: Marques (2014), chapter 8
    return Article(
        _code("sleeve", size), "sleeve", phrase("item.sleeve", size=size.label), size.dn, specification, certified=False
    )


def paint(colour: str | None) -> Article:
    specification = phrase("spec.paint", colour=colour or phrase("word.colour-by-code"))
    return Article("paint", "paint", phrase("item.paint"), None, specification, "m2", certified=False)
