"""Reads a rule file into its record. A wrong key or value is refused with its place."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

from pipeline.catalog.files import toml
from pipeline.catalog.gases import mole_fractions
from pipeline.catalog.pipes import materials
from pipeline.model.fields import Fields
from pipeline.model.findings import Phrase, Refusal, error, phrase
from pipeline.model.rules import (
    Band,
    Basis,
    Clause,
    Construction,
    FittingTable,
    GasRule,
    ListedAppliance,
    MaterialRule,
    Regime,
    Rules,
    Simultaneity,
    TestRule,
    Topic,
    WallRule,
)
from pipeline.model.units import KW_PER_KCAL_H

FORMAT = 1
_TOP = (
    "format", "based_on", "code", "source", "reference_c", "default_material", "copper", "max_pressure_mbar",
    "household_max_mbar", "band_percent", "least_dn", "velocity_at_outlet", "for_dwellings_only", "station_rules",
    "gases", "regime", "fittings", "simultaneity", "appliance", "materials", "wall", "tests", "construction", "clauses",
)  # fmt: skip
_GAS = (
    "lower_heating_mj_m3", "higher_heating_mj_m3", "relative_density", "corrected_density", "composition",
    "head_mbar_m", "head_per_density", "design_mbar", "usual_mbar", "borrowed",
)  # fmt: skip
_REGIME = (
    "up_to_mbar", "gas", "quadratic", "coefficient", "density", "density_exponent", "flow_exponent",
    "diameter_exponent", "loss_mbar", "loss_fraction", "regulator_loss_fraction", "min_end_mbar", "velocity_m_s",
    "length_factor", "nominal_bore", "longest_run", "after_meter", "code", "clauses",
)  # fmt: skip
_TESTS = (
    "strength_factor", "strength_min_mbar", "classes_mbar", "strength_hours", "tightness_hours",
    "tightness_at_service", "gauge_scale",
)  # fmt: skip
_CONSTRUCTION = ("examination", "certificate", "colour", "purge_gas_up_to_l", "appliance_valve_m", "checklist")
_CHECKLIST = (
    "earthing", "valve-height", "valve-vertical", "sleeves", "clearances-pt", "storage", "supports", "paint", "ducts",
    "clearances-br", "main-valve", "shelter", "vents", "no-earthing",
)  # fmt: skip
_GASES = ("ng", "lpg")


def _choice(fields: Fields, key: str, choices: Collection[str]) -> str:
    if (value := fields.text(key, choices)) is None:
        raise fields.refuse(key, "text")
    return value


def _by_number(fields: Fields, key: str, low: float, high: float) -> dict[int, float]:
    """`{ 15 = 0.47, 20 = 0.70 }`."""
    table = fields.table(key, None)
    if not all(re.fullmatch(r"[1-9]\d{0,3}", name) for name in table.values):
        raise fields.refuse(key, "by-number")
    return dict(sorted((int(name), table.figure(name, low, high)) for name in table.values))


def _figures(fields: Fields, key: str, low: float, high: float, count: int | None = None) -> tuple[float, ...]:
    """A rising list."""
    given = fields.values.get(key, [])
    if not isinstance(given, list) or (given and count and len(given) != count):
        raise fields.refuse(key, "rising")
    figures = [Fields({key: value}, fields.place, None).figure(key, low, high) for value in given]
    if figures != sorted(figures):
        raise fields.refuse(key, "rising")
    return tuple(figures)


def _gas(fields: Fields) -> GasRule:
    density, composition = fields.figure("relative_density", 0.05, 2.5), fields.table("composition", None).numbers()
    return GasRule(
        fields.figure("lower_heating_mj_m3", 5, 135), fields.number("higher_heating_mj_m3", 5, 150), density,
        fields.figure("corrected_density", 0.05, 2.5, density),
        mole_fractions(composition, fields.place) if composition else None,
        fields.number("head_mbar_m", -1, 1), fields.figure("head_per_density", 0, 0.2, 0.0),
        fields.number("design_mbar", 1, 1000), fields.number("usual_mbar", 1, 1000), fields.text("borrowed"),
    )  # fmt: skip


def _code(fields: Fields, is_builtin: bool) -> Phrase:
    """A name of ours that needs translating is a key of the locale files."""
    name = " ".join(fields.name("code").split())
    return phrase(name) if is_builtin and name.startswith("code.") else phrase("code.named", name=name)


def _clauses(fields: Fields, is_builtin: bool) -> dict[Topic, Clause]:
    """Ours are `[text, basis]`; an office gives only the text."""
    table = fields.table("clauses", list(Topic))
    if is_builtin:
        return {Topic(key): Clause(text, Basis(basis)) for key, (text, basis) in table.values.items()}
    return {Topic(key): Clause(table.name(key), Basis.OFFICE) for key in table.values}


def _regime(fields: Fields, top: Fields, is_builtin: bool) -> Regime:
    if not {"loss_mbar", "loss_fraction", "min_end_mbar"} & fields.values.keys():
        raise fields.refuse("loss_mbar", "number")
    if "length_factor" not in fields.values and "steel" not in top.table("fittings", None).values:
        raise fields.refuse("length_factor", "number")
    unsaid = {} if is_builtin else dict.fromkeys(Topic, Clause(basis=Basis.OFFICE))
    return Regime(
        up_to_mbar=fields.figure("up_to_mbar", 1, default=math.inf),
        gas=fields.text("gas", _GASES),
        quadratic=bool(fields.flag("quadratic")),
        coefficient=fields.figure("coefficient", *((1e7, 2e8) if fields.flag("quadratic") else (5e3, 1e5))),
        corrected_density=fields.text("density", ("relative", "corrected")) == "corrected",
        density_exponent=fields.figure("density_exponent", 0.5, 1.5, 1.0),
        flow_exponent=fields.figure("flow_exponent", 1.5, 2),
        diameter_exponent=fields.figure("diameter_exponent", 4.5, 5.5),
        loss_mbar=fields.number("loss_mbar", 0.01),
        loss_fraction=fields.number("loss_fraction", 0.001, 0.9),
        regulator_loss_fraction=fields.number("regulator_loss_fraction", 0.001, 0.9),
        min_end_mbar=fields.figure("min_end_mbar", default=0.0),
        velocity_m_s=fields.number("velocity_m_s", 1, 100),
        length_factor=fields.number("length_factor", 1, 3),
        nominal_bore=bool(fields.flag("nominal_bore")),
        longest_run=bool(fields.flag("longest_run")),
        after_meter=bool(fields.flag("after_meter")),
        code=_code(fields if "code" in fields.values else top, is_builtin),
        clauses=unsaid | _clauses(top, is_builtin) | _clauses(fields, is_builtin),
    )


def _fittings(fields: Fields) -> FittingTable:
    tables = {key: _by_number(fields, key, 0, 100) for key in ("elbow", "tee", "tee_through", "valve")}
    for key in (key for key in ("elbow", "tee", "valve") if not tables[key]):
        raise fields.refuse(key, "by-number")
    return FittingTable(**tables | {"tee_through": tables["tee_through"] or tables["tee"]})


def _band(fields: Fields, from_kcal_min: float) -> Band:
    below, factor = fields.figure("below", from_kcal_min + 1, default=math.inf), fields.number("factor", 0.05, 1)
    if factor:
        return Band(below, factor, 0.0, 0.0, 0.0)
    return Band(below, None, fields.figure("a", 0, 10), fields.figure("b", 0, from_kcal_min), fields.figure("c", 0, 2))


def _simultaneity(top: Fields) -> Simultaneity | None:
    fields, bands = top.table("simultaneity", ("bands", "by_dwellings", "shared_pipes_only")), list[Band]()
    for row in fields.tables("bands", ("below", "factor", "a", "b", "c")):
        bands.append(_band(row, bands[-1].below if bands else 0.0))
    by_dwellings = _by_number(fields, "by_dwellings", 0.05, 1)
    if bands and (by_dwellings or bands[-1].below < math.inf):
        raise fields.refuse("bands", "bands")
    is_shared_only = bool(by_dwellings or fields.flag("shared_pipes_only"))
    return Simultaneity(tuple(bands), by_dwellings, is_shared_only) if bands or by_dwellings else None


def _appliance(fields: Fields) -> ListedAppliance:
    try:
        words = tuple(re.compile(pattern).pattern for pattern in fields.texts("words"))
    except re.error as cause:
        raise fields.refuse("words", "texts") from cause
    if not words:
        raise fields.refuse("words", "texts")
    return ListedAppliance(words, fields.figure("kcal_h", 1) * KW_PER_KCAL_H)


def _material(fields: Fields) -> MaterialRule:
    return MaterialRule(
        fields.figure("max_mbar", 1, default=math.inf),
        bool(fields.flag("buried_only")),
        fields.figure("min_wall_mm", 0, 20, 0.0),
    )


def _wall(top: Fields) -> WallRule | None:
    fields = top.table("wall", ("yield_n_mm2", "location_factor", "legal_mm"))
    if not fields.values:
        return None
    stress, factor = fields.figure("yield_n_mm2", 50, 1000), fields.figure("location_factor", 0.1, 1)
    return WallRule(stress, factor, _by_number(fields, "legal_mm", 0, 30))


def _tests(top: Fields) -> TestRule | None:
    fields = top.table("tests", _TESTS)
    if not fields.values:
        return None
    low, high = _figures(fields, "gauge_scale", 1, 10, 2) or (fields.figure("gauge_scale"),) * 2
    return TestRule(
        fields.figure("strength_factor", 1, 10), fields.figure("strength_min_mbar", default=0.0),
        _figures(fields, "classes_mbar", 1, 1e5), fields.figure("strength_hours", 0.01, 100),
        fields.figure("tightness_hours", 0.01, 100), bool(fields.flag("tightness_at_service")), (low, high),
    )  # fmt: skip


def _construction(top: Fields) -> Construction:
    fields = top.table("construction", _CONSTRUCTION)
    if not set(fields.texts("checklist")) <= set(_CHECKLIST):
        raise fields.refuse("checklist", "choice", names=", ".join(_CHECKLIST))
    return Construction(
        fields.text("examination", ("visual", "radiography")) or "visual", fields.text("certificate") or "",
        fields.text("colour"), fields.number("purge_gas_up_to_l"), fields.number("appliance_valve_m", 0.1, 100),
        fields.texts("checklist"),
    )  # fmt: skip


def _on_its_base(values: Mapping[str, Any], place: str, builtin: Collection[str]) -> Mapping[str, Any]:
    """A key or table of the file replaces the whole of the base's. Names and clauses are never inherited."""
    if not (name := Fields(values, place, _TOP).text("based_on", builtin)):
        return values
    base = {key: value for key, value in toml(f"rules/{name}").items() if key not in ("code", "source", "clauses")}
    base["regime"] = [{key: row[key] for key in row if key not in ("code", "clauses")} for row in base["regime"]]
    gases = values.get("gases", {})
    return base | dict(values) | ({"gases": base["gases"] | gases} if isinstance(gases, dict) else {})


def read_rules(values: Mapping[str, Any], name: str, builtin: Collection[str], stations: Collection[str]) -> Rules:
    is_builtin = name in builtin
    top = Fields(_on_its_base(values, name, builtin), name, _TOP)
    if top.figure("format", 1, default=FORMAT) > FORMAT:
        raise Refusal(error("format-newer", file=name))
    gases, fittings = top.table("gases", _GASES), top.table("fittings", ("steel", "copper", "thermofusion"))
    allowed, band = top.table("materials", toml("materials")), _figures(top, "band_percent", -90, 100, 2)
    if band and not band[0] < 0 < band[1]:
        raise top.refuse("band_percent", "band")
    rules = Rules(
        name=name,
        source=top.text("source") or top.name("code"),
        is_builtin=is_builtin,
        reference_c=top.figure("reference_c", 0, 30),
        default_material=_choice(top, "default_material", materials()),
        copper=top.text("copper", [name for name in materials() if name.startswith("copper")]) or "copper",
        max_pressure_mbar=top.figure("max_pressure_mbar", 1, default=math.inf),
        household_max_mbar=top.figure("household_max_mbar", 1, 500, 50.0),
        band=(1 + band[0] / 100, 1 + band[1] / 100) if band else None,
        least_dn=round(top.figure("least_dn", 0, 100, 0.0)),
        velocity_at_outlet=top.flag("velocity_at_outlet") is not False,
        for_dwellings_only=bool(top.flag("for_dwellings_only")),
        station_rules=top.text("station_rules", stations) or "pt",
        gases={key: _gas(gases.table(key, _GAS)) for key in gases.values},
        regimes=tuple(_regime(fields, top, is_builtin) for fields in top.tables("regime", _REGIME)),
        fittings={k: _fittings(fittings.table(k, ("elbow", "tee", "tee_through", "valve"))) for k in fittings.values},
        simultaneity=_simultaneity(top),
        appliances=tuple(map(_appliance, top.tables("appliance", ("words", "kcal_h")))),
        materials={k: _material(allowed.table(k, ("max_mbar", "buried_only", "min_wall_mm"))) for k in allowed.values},
        wall=_wall(top),
        tests=_tests(top),
        construction=_construction(top),
    )
    _check_whole(rules)
    return rules


def _check_whole(rules: Rules) -> None:
    for key, is_given in (("gases", rules.gases), ("regime", rules.regimes), ("materials", rules.materials)):
        if not is_given:
            raise Refusal(error("key-missing", place=rules.name, key=key))
    for gas in rules.gases:
        tops = [regime.up_to_mbar for regime in rules.regimes if regime.gas in (None, gas)]
        if max(tops, default=0.0) < rules.max_pressure_mbar or len(set(tops)) < len(tops):
            raise Refusal(error("rules-regimes", file=rules.name, gas=phrase(f"gas.{gas}")))
