"""The second opinion: a zone solved by Darcy-Weisbach, with the weight of the gas at its real density.

It shares no constant with the rules' formulas. The flow is isothermal, and the air outside is at rest.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pipeline.catalog.pipes import roughness_mm
from pipeline.model.sizing import FlowLaw, Gas
from pipeline.model.units import AIR_DENSITY_0C_KG_M3, ATMOSPHERE_MBAR, restate_flow
from pipeline.sizing.problem import Duty, Picks, Problem, Solution

Floats = NDArray[np.float64]
TEMPERATURE_C = 15.0
_GRAVITY_M_S2 = 9.80665
_AIR_KG_M3 = AIR_DENSITY_0C_KG_M3 / restate_flow(1.0, 0.0, TEMPERATURE_C)
# At 15 °C by CoolProp 8.1.0: methane, and the mean of propane and butane.
_VISCOSITY_PA_S = {"ng": 10.8e-6, "lpg": 7.5e-6}
_COMPRESSIBILITY_PER_BAR = {"ng": 0.002, "lpg": 0.027}
_LAMINAR_UP_TO, _TURBULENT_FROM = 2000.0, 2300.0
_MOST_ROUNDS = 60
_SQUARE_LAW = FlowLaw(True, 1.0, 1.0, 2.0, 5.0, 1.0)


def density_kg_m3(gas: Gas, pressure_mbar: float) -> float:
    z = 1 - _COMPRESSIBILITY_PER_BAR[gas.key] * pressure_mbar / 1000
    return gas.relative_density * _AIR_KG_M3 * (1 + pressure_mbar / ATMOSPHERE_MBAR) / max(z, 0.7)


def head_mbar_m(gas: Gas, pressure_mbar: float) -> float:
    """What the gauge pressure gains with each metre of height."""
    return (_AIR_KG_M3 - density_kg_m3(gas, pressure_mbar)) * _GRAVITY_M_S2 / 100


def friction_factors(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """64/Re, or Colebrook's; between them a ramp, without which a mesh could have no solution.

    >>> friction_factors(np.array([1e3, 1e5]), np.array([0.0, 1e-4])).round(5).tolist()
    [0.064, 0.01851]
    """
    turbulent, inverse_root = np.maximum(reynolds, _LAMINAR_UP_TO), np.full(len(reynolds), 6.0)
    for _ in range(14):
        inverse_root = -2 * np.log10(relative_roughness / 3.7 + 2.51 * inverse_root / turbulent)
    share = np.clip((reynolds - _LAMINAR_UP_TO) / (_TURBULENT_FROM - _LAMINAR_UP_TO), 0, 1)
    return np.asarray((1 - share) * 64 / np.maximum(reynolds, 1e-3) + share / inverse_root**2)


class _Pipes:
    def __init__(self, problem: Problem, duty: Duty, picks: Picks) -> None:
        sizes = [problem.size(run, pick) for run, pick in enumerate(picks)]
        self.gas, self.bores_m = duty.gas, np.array([size.inner_mm / 1000 for size in sizes])
        self.lengths_m = np.array([problem.equivalent_m(run, pick) for run, pick in enumerate(picks)])
        self.roughness = np.array([roughness_mm(size.material) / size.inner_mm for size in sizes])
        reference_kg_m3 = (
            AIR_DENSITY_0C_KG_M3 * duty.gas.relative_density / restate_flow(1.0, 0.0, duty.gas.reference_c)
        )
        self.kg_s_per_m3h = reference_kg_m3 / 3600

    def resistances(self, flows_m3h: Floats, pressure_mbar: float) -> Floats:
        """P1² − P2² in mbar², per square of the flow in m³/h."""
        areas_m2 = math.pi / 4 * self.bores_m**2
        reynolds = np.abs(flows_m3h) * self.kg_s_per_m3h * self.bores_m / areas_m2 / _VISCOSITY_PA_S[self.gas.key]
        pa_per_density = 100 * (pressure_mbar + ATMOSPHERE_MBAR) / density_kg_m3(self.gas, pressure_mbar)
        friction = friction_factors(np.maximum(reynolds, 1.0), self.roughness) * self.lengths_m / self.bores_m
        return np.asarray(friction * pa_per_density * (self.kg_s_per_m3h / areas_m2) ** 2 / 1e4)


def _tree(problem: Problem, duty: Duty, pipes: _Pipes) -> list[float]:
    layout, flows = problem.layout, np.array(duty.flows_m3h)
    drops = (pipes.resistances(flows, duty.limits.pressure_mbar) * flows**2).tolist()
    pressures = [duty.sources.get(node, 0.0) for node in range(len(layout.nodes))]
    for run, (start, end) in enumerate(zip(layout.starts, layout.ends, strict=True)):
        after_friction = _SQUARE_LAW.outlet_mbar(max(pressures[start], 0.0), drops[run], 0.0)
        head = head_mbar_m(duty.gas, max(0.0, pressures[start] + after_friction) / 2)
        pressures[end] = after_friction + head * problem.rises_m[run] - duty.losses_mbar[run]
    return pressures


def _mesh(problem: Problem, duty: Duty, pipes: _Pipes, start: Solution) -> list[float]:
    """Friction and density are held while the flows are balanced, and then brought up to date."""
    from pipeline.sizing.mesh import solve_mesh  # scipy is slow to import

    starts, ends, draws = np.array(problem.layout.starts), np.array(problem.layout.ends), np.array(duty.draws_m3h)
    sources = {node: mbar for node, mbar in duty.sources.items() if node not in start.closed}
    flows, pressures, top = np.array(start.flows_m3h), np.array(start.pressures_mbar), duty.limits.pressure_mbar
    for _ in range(_MOST_ROUNDS):
        means = np.maximum(pressures[starts] + pressures[ends], 0.0) / 2
        lifts = np.array([head_mbar_m(duty.gas, mean) for mean in means.tolist()]) * problem.rises_m
        lifts -= np.sign(flows) * duty.losses_mbar
        before, (balanced, pressures) = (
            pressures,
            solve_mesh(_SQUARE_LAW, starts, ends, pipes.resistances(flows, top), lifts, draws, sources),
        )
        flows = (flows + 2 * balanced) / 3  # damped, for pipes on the edge of turbulence
        if np.abs(pressures - before).max() <= 1e-4 * max(np.abs(top - pressures).max(), 1e-3):
            break
    return [float(pressure) for pressure in pressures]


def physical_pressures_mbar(problem: Problem, duty: Duty, picks: Picks, by_the_rules: Solution) -> list[float]:
    """By node; zero where no pressure is left."""
    pipes = _Pipes(problem, duty, picks)
    pressures = _mesh(problem, duty, pipes, by_the_rules) if problem.layout.meshed else _tree(problem, duty, pipes)
    return [max(pressure, 0.0) for pressure in pressures]
