"""A rule set for networks, whether ours or an office's own."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from pipeline.model.findings import Phrase


class Basis(StrEnum):
    """What a rule rests on."""

    TEXT = "text"
    """The document itself."""
    SECONDARY = "secondary"
    OFFICE = "office"
    OWN = "own"
    """No code states it: it is gasiso's."""


class Topic(StrEnum):
    """What a check, and the clause behind it, is about. In the order of the report."""

    PRESSURE = "pressure"
    LOSS = "loss"
    REGULATOR_LOSS = "regulator_loss"
    VELOCITY = "velocity"
    HEAD = "head"
    BAND = "band"
    RANGE = "range"
    HOUSEHOLD = "household"
    SIMULTANEITY = "simultaneity"
    MATERIAL = "material"
    LEAST_SIZE = "least_size"
    WALL = "wall"
    CONDENSATION = "condensation"


@dataclass(frozen=True)
class Clause:
    text: str = ""
    basis: Basis = Basis.OWN


@dataclass(frozen=True)
class GasRule:
    lower_heating_mj_m3: float
    higher_heating_mj_m3: float | None
    relative_density: float
    corrected_density: float
    composition: Mapping[str, float] | None
    head_mbar_m: float | None
    head_per_density: float
    """Times (1 − relative density), in mbar per metre, unless `head_mbar_m` is given."""
    design_mbar: float | None
    """The pressure that the code has a low-pressure network calculated for."""
    usual_mbar: float | None
    """What household appliances are made for."""
    borrowed: str | None
    """Where its data are from, if not from these rules."""


@dataclass(frozen=True)
class Regime:
    """The formula and the limits of zones up to a pressure."""

    up_to_mbar: float
    gas: str | None
    quadratic: bool
    coefficient: float
    corrected_density: bool
    density_exponent: float
    flow_exponent: float
    diameter_exponent: float
    loss_mbar: float | None
    loss_fraction: float | None
    regulator_loss_fraction: float | None
    min_end_mbar: float
    velocity_m_s: float | None
    length_factor: float | None
    """None where fittings count one by one."""
    nominal_bore: bool
    """The formula takes a steel pipe's inches for its bore."""
    longest_run: bool
    """Each run is sized at the length of the farthest appliance that it feeds, not of the zone's."""
    after_meter: bool
    """The allowed loss starts at the outlet of the meter."""
    code: Phrase
    clauses: Mapping[Topic, Clause]


@dataclass(frozen=True)
class FittingTable:
    """Equivalent lengths in metres, by DN."""

    elbow: Mapping[int, float]
    tee: Mapping[int, float]
    tee_through: Mapping[int, float]
    valve: Mapping[int, float]


@dataclass(frozen=True)
class Band:
    """F = factor, or else 1 / (1 + a (C − b)^c), for a power C under `below`, both in kcal/min."""

    below: float
    factor: float | None
    a: float
    b: float
    c: float


@dataclass(frozen=True)
class Simultaneity:
    bands: tuple[Band, ...]
    by_dwellings: Mapping[int, float]
    shared_pipes_only: bool


@dataclass(frozen=True)
class ListedAppliance:
    words: tuple[str, ...]
    """Regular expressions that must all be in its name."""
    power_kw: float


@dataclass(frozen=True)
class MaterialRule:
    max_mbar: float = math.inf
    buried_only: bool = False
    min_wall_mm: float = 0.0


@dataclass(frozen=True)
class WallRule:
    yield_n_mm2: float
    location_factor: float
    legal_mm: Mapping[int, float]

    def wall_mm(self, absolute_bar: float, outer_mm: float) -> float:
        """e = P·D / (20·E·F)."""
        return absolute_bar * outer_mm / (20 * self.yield_n_mm2 * self.location_factor)


@dataclass(frozen=True)
class TestRule:
    strength_factor: float
    strength_min_mbar: float
    classes_mbar: tuple[float, ...]
    """If given, the factor applies to the highest pressure of the zone's class."""
    strength_hours: float
    tightness_hours: float
    tightness_at_service: bool
    gauge_scale: tuple[float, float]

    def strength_mbar(self, pressure_mbar: float) -> float:
        of_class = next((top for top in self.classes_mbar if pressure_mbar <= top), pressure_mbar)
        return max(self.strength_factor * of_class, self.strength_min_mbar)


@dataclass(frozen=True)
class Construction:
    examination: str
    certificate: str
    colour: str | None
    purge_gas_up_to_l: float | None
    appliance_valve_m: float | None
    checklist: tuple[str, ...]


@dataclass(frozen=True)
class Rules:
    name: str
    """As it is chosen: `pt`, or a file's name."""
    source: str
    is_builtin: bool
    reference_c: float
    default_material: str
    copper: str
    """The series that plain `copper` stands for."""
    max_pressure_mbar: float
    household_max_mbar: float
    band: tuple[float, float] | None
    """The least and the greatest share of its nominal pressure that an appliance may get."""
    least_dn: int
    velocity_at_outlet: bool
    for_dwellings_only: bool
    station_rules: str
    gases: Mapping[str, GasRule]
    regimes: tuple[Regime, ...]
    fittings: Mapping[str, FittingTable]
    """By family of material."""
    simultaneity: Simultaneity | None
    appliances: tuple[ListedAppliance, ...]
    materials: Mapping[str, MaterialRule]
    """By material or family."""
    wall: WallRule | None
    tests: TestRule | None
    construction: Construction

    def regime(self, gas: str, pressure_mbar: float) -> Regime:
        own = sorted((r for r in self.regimes if r.gas in (None, gas)), key=lambda regime: regime.up_to_mbar)
        return next((regime for regime in own if pressure_mbar <= regime.up_to_mbar), own[-1])
