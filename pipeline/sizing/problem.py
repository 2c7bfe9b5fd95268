"""One zone as a problem: its pipes, its demands, and its limits on each gas."""

from dataclasses import dataclass

from pipeline.model.sizing import Gas, Limits, PipeSize
from pipeline.model.units import ATMOSPHERE_MBAR
from pipeline.sizing.choices import Choice
from pipeline.sizing.rules import Route, RuleSet, formula_bore_mm
from pipeline.sizing.zones import Layout

VELOCITY_CONSTANT = 354.0
"""m/s for m³/h in a bore in mm."""
SLACK = 1e-9
Picks = list[int]
"""For each run, the index of a size among its choices."""


@dataclass(frozen=True, slots=True)
class Outlet:
    """An appliance or a regulator, as its zone must serve it."""

    is_regulator: bool
    by_code_mbar: float
    """The least pressure by the allowed loss."""
    excused_mbar: float
    """What is lost before the place from which the rules count."""
    own_least_mbar: float
    head_allowance_mbar: float
    """By how much the rules' elevation term is more favourable than the real one."""
    equipment_mbar: float
    at_rest_mbar: float
    greatest_mbar: float

    @property
    def least_mbar(self) -> float:
        return max(self.by_code_mbar - self.excused_mbar, self.own_least_mbar)

    @property
    def floor_mbar(self) -> float:
        """What the rules' own formulas must give, for the least pressure to hold under the worse head."""
        return self.least_mbar + self.head_allowance_mbar


@dataclass
class Duty:
    """The zone on one gas."""

    gas: Gas
    limits: Limits
    sources: dict[int, float]
    outlets: dict[int, Outlet]
    floors: dict[int, float]
    """The pressure that each outlet is sized for."""
    draws_m3h: list[float]
    """By node."""
    flows_m3h: list[float]
    """By run, in a tree, where the sizes do not change them."""
    losses_mbar: list[float]
    """By run: what its meters and filters take."""

    @property
    def by_code_mbar(self) -> float:
        """Of the strictest outlet."""
        return max((outlet.by_code_mbar for outlet in self.outlets.values()), default=self.limits.min_mbar)


@dataclass
class Solution:
    flows_m3h: list[float]
    """Negative against the direction of the layout."""
    pressures_mbar: list[float]
    closed: tuple[int, ...] = ()
    """Sources that the network holds above their own pressure."""


@dataclass
class Problem:
    layout: Layout
    rules: RuleSet
    routes: list[Route]
    rises_m: list[float]
    choices: list[Choice]
    duties: list[Duty]

    def size(self, run: int, pick: int) -> PipeSize:
        return self.choices[run].sizes[pick]

    def equivalent_m(self, run: int, pick: int) -> float:
        return self.rules.equivalent_m(self.duties[0].limits.regime, self.routes[run], self.size(run, pick))

    def lift_mbar(self, duty: Duty, run: int) -> float:
        return duty.limits.law.head_mbar_m * self.rises_m[run] - duty.losses_mbar[run]

    def resistance(self, duty: Duty, run: int, pick: int) -> float:
        regime, size = duty.limits.regime, self.choices[run].sizes[pick]
        length_m = self.rules.equivalent_m(regime, self.routes[run], size)
        return duty.limits.law.resistance(length_m, formula_bore_mm(regime, size))

    def drop(self, duty: Duty, run: int, pick: int, flow_m3h: float) -> float:
        return float(self.resistance(duty, run, pick) * abs(flow_m3h) ** duty.limits.law.flow_exponent)

    def mass_kg(self, run: int, pick: int) -> float:
        """Where a series' mass is not known, its sizes are compared by their walls."""
        size = self.size(run, pick)
        return (size.mass_kg_m or size.outer_mm * size.wall_mm / 100) * self.routes[run].length_m

    def velocity(self, duty: Duty, solution: Solution, run: int, pick: int) -> float:
        inlet, outlet = (solution.pressures_mbar[ends[run]] for ends in (self.layout.starts, self.layout.ends))
        return velocity_m_s(solution.flows_m3h[run], self.size(run, pick).inner_mm, inlet, outlet, duty.limits)

    def too_fast(self, duty: Duty, solution: Solution, picks: Picks) -> list[int]:
        limit = duty.limits.velocity_m_s
        return [
            run for run, pick in enumerate(picks) if limit and self.velocity(duty, solution, run, pick) > limit + SLACK
        ]

    def too_low(self, duty: Duty, solution: Solution) -> list[int]:
        """Nodes under their floor, the worst first. No node at all may be at or under the atmosphere."""
        margins = [(p - duty.floors.get(node, 2 * SLACK), node) for node, p in enumerate(solution.pressures_mbar)]
        return [node for margin, node in sorted(pair for pair in margins if pair[0] < -SLACK)]


def velocity_m_s(flow_m3h: float, inner_mm: float, inlet_mbar: float, outlet_mbar: float, limits: Limits) -> float:
    a, b = max(inlet_mbar, 0.0) + ATMOSPHERE_MBAR, max(outlet_mbar, 0.0) + ATMOSPHERE_MBAR
    mean = 2 / 3 * (a * a + a * b + b * b) / (a + b) if limits.law.quadratic else (a + b) / 2
    at_mbar = min(a, b) if limits.velocity_at_outlet else mean
    return VELOCITY_CONSTANT * abs(flow_m3h) * ATMOSPHERE_MBAR / (inner_mm**2 * at_mbar)
