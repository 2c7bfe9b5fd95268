"""The sized network."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from pipeline.model.findings import Phrase
from pipeline.model.network import Network
from pipeline.model.rules import Clause, Regime, Rules, Topic
from pipeline.model.units import ATMOSPHERE_MBAR


@dataclass(frozen=True)
class PipeSize:
    material: str
    dn: int
    """As the material's own series names it: 22 for copper of 22 mm."""
    label: str
    steel_dn: int
    """The steel size that it stands for, by which sizes of different materials are compared."""
    outer_mm: float
    wall_mm: float
    inner_mm: float
    mass_kg_m: float
    """0 where the material's density is not known."""
    stated: bool = False
    """Its wall is the drawing's own, and is in no series of ours."""


@dataclass(frozen=True)
class Gas:
    key: str
    lower_heating_mj_m3: float
    relative_density: float
    corrected_density: float
    """Renouard's density, corrected for viscosity."""
    reference_c: float
    """The temperature of its cubic metre, at 1013.25 mbar."""
    higher_heating_mj_m3: float | None = None
    composition: Mapping[str, float] | None = None

    @property
    def wobbe_mj_m3(self) -> float | None:
        return self.higher_heating_mj_m3 / math.sqrt(self.relative_density) if self.higher_heating_mj_m3 else None


@dataclass(frozen=True)
class FlowLaw:
    """Φ(in) − Φ(f) = coefficient · density · Leq · Q^n / D^m, then out = f + head · rise.

    Φ is the gauge pressure in mbar or, where the law is quadratic, the square of the absolute pressure.
    """

    quadratic: bool
    coefficient: float
    density: float
    flow_exponent: float
    diameter_exponent: float
    head_mbar_m: float

    def potential(self, pressure_mbar: float) -> float:
        return (pressure_mbar + ATMOSPHERE_MBAR) ** 2 if self.quadratic else pressure_mbar

    def resistance(self, equivalent_m: float, inner_mm: float) -> float:
        return self.coefficient * self.density * equivalent_m / inner_mm**self.diameter_exponent

    def outlet_mbar(self, inlet_mbar: float, drop: float, lift_mbar: float) -> float:
        """`drop` is the fall in Φ, and `lift_mbar` the head less what equipment takes.

        Where the pipe cannot pass the flow at all, the result is a full vacuum.
        """
        if not self.quadratic:
            return inlet_mbar - drop + lift_mbar
        left = (inlet_mbar + ATMOSPHERE_MBAR) ** 2 - drop
        return math.sqrt(left) - ATMOSPHERE_MBAR + lift_mbar if left > 0 else -ATMOSPHERE_MBAR

    def diameter_mm(self, flow_m3h: float, gradient: float) -> float:
        """The bore at which the flow loses `gradient` of Φ per metre."""
        load = self.coefficient * self.density * flow_m3h**self.flow_exponent
        return float((load / gradient) ** (1 / self.diameter_exponent))


@dataclass(frozen=True)
class Limits:
    regime: Regime
    law: FlowLaw
    pressure_mbar: float
    min_mbar: float
    """At every appliance of the zone."""
    regulator_min_mbar: float
    velocity_at_outlet: bool
    """If not, at the mean pressure of a run."""

    @property
    def velocity_m_s(self) -> float | None:
        return self.regime.velocity_m_s

    @property
    def level(self) -> str:
        return "medium" if self.law.quadratic else "low"


@dataclass(frozen=True, slots=True)
class RunState:
    flow_m3h: float
    power_kw: float
    """Installed beyond the run; in a mesh, what the run carries."""
    factor: float
    equivalent_m: float
    theoretical_mm: float
    pressure_in_mbar: float
    pressure_out_mbar: float
    velocity_m_s: float
    own_size: PipeSize
    """What this gas alone would need."""
    equipment_mbar: float


@dataclass(frozen=True)
class ZoneState:
    limits: Limits
    critical_equivalent_m: float
    gradient: float
    critical_path: tuple[int, ...]
    lowest_path: tuple[int, ...]
    """The runs from the source to the outlet with the least margin."""
    floor_mbar: float
    """The least pressure that the rules allow at the zone's strictest outlet."""


@dataclass(frozen=True, slots=True)
class ConsumerState:
    power_kw: float
    flow_m3h: float
    pressure_mbar: float
    physical_pressure_mbar: float
    """By the second opinion."""
    margin_mbar: float
    spare_m3h: float | None
    """What it could draw more before any limit of the pipes is reached. None where it was not computed."""

    @property
    def spare_kw(self) -> float | None:
        return None if self.spare_m3h is None else self.spare_m3h * self.power_kw / self.flow_m3h


@dataclass(frozen=True, slots=True)
class RegulatorState:
    flow_m3h: float
    inlet_mbar: float
    outlet_mbar: float
    inlet_max_mbar: float


@dataclass(frozen=True)
class Case:
    """The network on one gas. The tuples follow those of the Network and of the zones."""

    gas: Gas
    runs: tuple[RunState, ...]
    zones: tuple[ZoneState, ...]
    consumers: tuple[ConsumerState, ...]
    regulators: tuple[RegulatorState, ...]
    supply_mbar: tuple[float, ...]
    supply_m3h: tuple[float, ...]


@dataclass(frozen=True)
class Zone:
    """The runs between regulators."""

    sources: tuple[str, ...]
    runs: tuple[int, ...]
    meshed: bool
    pressure_mbar: float
    """The highest on any gas."""


@dataclass(frozen=True)
class WallCheck:
    zone: int
    size: PipeSize
    absolute_bar: float
    formula_mm: float
    legal_mm: float | None


class Measure(StrEnum):
    MBAR = "mbar"
    M_S = "m/s"
    MM = "mm"
    DN = "DN"


@dataclass(frozen=True)
class Check:
    topic: Topic
    code: Phrase
    clause: Clause
    gas: str
    place: str
    figure: float
    limit: float
    measure: Measure
    is_least: bool
    """The limit is a lower one."""
    passed: bool

    @property
    def use(self) -> float:
        """Over 1 beyond the limit."""
        used, allowed = (self.limit, self.figure) if self.is_least else (self.figure, self.limit)
        return used / allowed if allowed > 0 else math.inf


@dataclass(frozen=True)
class Sizing:
    network: Network
    """With every run pointing downstream."""
    rules: Rules
    method: str
    sizes: tuple[PipeSize, ...]
    drawn_dn: tuple[int | None, ...]
    kept: frozenset[int]
    """The runs whose drawn size was kept."""
    failing: frozenset[int]
    zones: tuple[Zone, ...]
    cases: tuple[Case, ...]
    walls: tuple[WallCheck, ...]
    gap: float | None
    """For the lightest method: how far above the optimum the result may still be, as a fraction."""
    assumptions: tuple[Phrase, ...]
    checks: tuple[Check, ...]

    @property
    def codes(self) -> list[Phrase]:
        """Those that its zones were sized by."""
        named = (zone.limits.regime.code for case in self.cases for zone in case.zones)
        return list({repr(code): code for code in named}.values())

    @property
    def least_factor(self) -> float:
        """Of simultaneity."""
        return min(run.factor for case in self.cases for run in case.runs)

    def mass_kg(self, runs: tuple[int, ...]) -> float:
        return sum(self.sizes[index].mass_kg_m * self.network.runs[index].length_m for index in runs)
