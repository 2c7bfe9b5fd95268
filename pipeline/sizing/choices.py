"""The sizes that each run may take: its material's series, and the size that is drawn on it."""

from dataclasses import dataclass, replace

from pipeline.catalog.pipes import SAME_OUTER_MM, drawn_only, family, series, with_wall
from pipeline.model.findings import Finding, Phrase, error, phrase, warning
from pipeline.model.network import DrawnSize, Network, Run
from pipeline.model.settings import Settings
from pipeline.model.sizing import PipeSize
from pipeline.sizing.rules import RuleSet

_INCHES_IN_MM: dict[float, int] = {13: 15, 19: 20, 38: 40, 51: 50, 64: 65, 76: 80, 102: 100}
"""Argentine drawings name steel pipe by its inches times 25.4; here with its DN."""
_NAMED_BY_OUTSIDE = ("copper", "pe", "thermofusion")


@dataclass(frozen=True, slots=True)
class Choice:
    sizes: tuple[PipeSize, ...]
    drawn_dn: int | None = None
    fixed: int | None = None
    """The index of the drawn size, where it is kept."""


def _find(drawn: DrawnSize, material: str) -> PipeSize | None:
    if drawn.wall_mm:
        fits = any(abs(size.outer_mm - drawn.value) <= SAME_OUTER_MM for size in series(material))
        return with_wall(material, drawn.value, drawn.wall_mm) if fits else None
    if drawn.notation == "inch":
        return next((size for size in series(material) if size.steel_dn == drawn.value), None)
    if drawn.notation == "diameter" and drawn.value in _INCHES_IN_MM and family(material) not in _NAMED_BY_OUTSIDE:
        return next((size for size in series(material) if size.dn == _INCHES_IN_MM[drawn.value]), None)
    named = (size for size in series(material) if size.dn == drawn.value)
    measured = (
        size
        for size in series(material)
        if abs(size.outer_mm - drawn.value) <= SAME_OUTER_MM and drawn.notation != "dn"
    )
    return next(named, None) or next(measured, None) or drawn_only(material, drawn.value)


def _coppers(rules: RuleSet) -> tuple[str, ...]:
    return tuple(dict.fromkeys((rules.record.copper, "copper", "copper-en")))


def _base_material(network: Network, rules: RuleSet, settings: Settings) -> str:
    """Where nothing names a material, sizes such as Ø22 do."""
    drawn = [run.drawn_size for run in network.runs if run.drawn_size]
    default, coppers = rules.record.default_material, _coppers(rules)
    if settings.material:
        return rules.record.copper if settings.material == "copper" else settings.material
    in_copper = bool(drawn) and all(size.material == "copper" for size in drawn)
    candidates = coppers if in_copper else (default, *coppers)
    return next((name for name in candidates if all(_find(size, name) for size in drawn)), candidates[0])


def _drawn_size(drawn: DrawnSize, tried: list[str]) -> PipeSize | None:
    """In the first material that has it. A material on the label narrows the choice, and a stated wall always holds."""
    if drawn.material:
        tried = [name for name in tried if _kind(name) == _kind(drawn.material)] or [drawn.material]
    size = next(filter(None, (_find(drawn, name) for name in tried)), None)
    return size or (with_wall(tried[0], drawn.value, drawn.wall_mm) if drawn.wall_mm else None)


def _kind(material: str) -> str:
    """A label's `aço` does not say which steel."""
    return "steel" if material in ("nbr5580", "en10255") else family(material)


def _with_bore(size: PipeSize, inner_mm: float, default: str) -> tuple[tuple[PipeSize, ...], int]:
    """The series with the designer's own bore in its place."""
    if abs(size.inner_mm - inner_mm) < 0.005 and not size.stated:
        return series(size.material), series(size.material).index(size)
    listed = series(size.material) or series(default)
    smaller = [other for other in listed if other.inner_mm < inner_mm and other.dn < size.dn]
    larger = [other for other in listed if other.inner_mm > inner_mm and other.dn > size.dn]
    return (*smaller, replace(size, inner_mm=inner_mm), *larger), len(smaller)


class Chooser:
    def __init__(self, network: Network, rules: RuleSet, settings: Settings) -> None:
        self.rules, self.settings = rules, settings
        self.material = _base_material(network, rules, settings)
        self.findings: list[Finding] = []
        self.violations: list[Finding] = []
        self.assumptions: list[Phrase] = []
        self.replaced: dict[str, list[Run]] = {}
        if not settings.material:
            self.assumptions.append(phrase("assume.material", material=phrase(f"material.{self.material}")))

    def _allows(self, material: str, pressure_mbar: float, buried: bool) -> bool:
        """To choose from: all of its series."""
        thinnest = min(series(material), key=lambda size: size.wall_mm, default=None)
        return thinnest is not None and self.rules.allows(thinnest, pressure_mbar, buried)

    def choose(self, run: Run, pressure_mbar: float) -> Choice:
        rules, default = self.rules, self.rules.record.default_material
        material = self.material
        if run.buried and not self.settings.material and self._allows("pe", pressure_mbar, True):
            material = "pe"
        if run.material and _kind(run.material) != _kind(material):
            of_that_kind = (name for name in (default, rules.record.copper) if _kind(name) == run.material)
            material = next(of_that_kind, run.material)
        drawn = run.drawn_size
        if drawn and not drawn.wall_mm and not series(drawn.material or material):  # its bore is not known
            material = drawn.material or material
            if self.rules.record.materials.get(material) and not self.settings.resize:
                self.findings.append(warning("wall-unknown", drawn.source, run=run.name, size=drawn.value))
            drawn = None
        if drawn is None and run.inner_diameter_mm:
            nearest = min(
                series(material) or series(default), key=lambda size: abs(size.inner_mm - (run.inner_diameter_mm or 0))
            )
            drawn = DrawnSize(nearest.dn, "dn", run.source)
        size = None
        if drawn:
            tried = [material, default, "steel", *_coppers(rules), "pe"]
            if drawn.notation == "inch" and material == "pe" and not self.settings.material:
                tried.remove("pe")
            size = _drawn_size(drawn, tried)
            if size is None and not self.settings.resize:
                self.findings.append(error("size-unknown", drawn.source, run=run.name, size=drawn.value))
        drawn_dn = None if not drawn else size.dn if size and drawn.notation == "diameter" else round(drawn.value)
        if size and not self.settings.resize:
            if not rules.allows(size, pressure_mbar, run.buried):
                named = phrase(f"material.{size.material}")
                self.violations.append(error("material-forbidden", run.source, run=run.name, material=named))
            elif family(size.material) != family(material) and not (drawn and drawn.material):
                self.findings.append(
                    warning("material-by-size", run.source, run=run.name, material=phrase(f"material.{size.material}"))
                )
            sizes, fixed = _with_bore(size, run.inner_diameter_mm or size.inner_mm, default)
            return Choice(sizes, drawn_dn, fixed)
        if not self._allows(material, pressure_mbar, run.buried):
            self.replaced.setdefault(material, []).append(run)
            material = default
        return Choice(series(material), drawn_dn)

    def report_replacements(self, run_count: int) -> None:
        """A material that was asked for and is allowed nowhere is a violation; allowed in places, a warning."""
        default = phrase(f"material.{self.rules.record.default_material}")
        for material, runs in self.replaced.items():
            report, into = (error, self.violations) if len(runs) == run_count else (warning, self.findings)
            named = phrase(f"material.{material}")
            into.append(report("material-replaced", runs[0].source, material=named, count=len(runs), other=default))
