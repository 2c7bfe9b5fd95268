"""Gathers the designed zones into the states of the whole network on each gas."""

from pipeline.model.findings import Finding, error
from pipeline.model.network import Network
from pipeline.model.rules import Rules
from pipeline.model.sizing import Case, ConsumerState, RegulatorState, RunState, WallCheck, ZoneState
from pipeline.model.units import ATMOSPHERE_MBAR
from pipeline.sizing.hydraulics import injections_m3h, main_path
from pipeline.sizing.loads import Demand, flow_m3h
from pipeline.sizing.spare import spare_m3h
from pipeline.sizing.zone_design import ZoneDesign


def against_layout(design: ZoneDesign, run: int) -> bool:
    """The first gas settles which way a run of a mesh points."""
    return design.solutions[0].flows_m3h[run] < -1e-9


def _run_states(design: ZoneDesign, number: int, installed_kw: list[float]) -> list[RunState]:
    problem, solution = design.problem, design.solutions[number]
    duty, layout, states = problem.duties[number], problem.layout, []
    for run, pick in enumerate(design.picks):
        sign = -1 if against_layout(design, run) else 1
        inlet, outlet = (solution.pressures_mbar[ends[run]] for ends in (layout.starts, layout.ends)[::sign])
        flow = sign * solution.flows_m3h[run]
        flow = 0.0 if abs(flow) <= 1e-9 else flow
        carried_kw = flow * duty.gas.lower_heating_mj_m3 / 3.6
        power_kw = installed_kw[run] if installed_kw else carried_kw
        states.append(
            RunState(
                flow, power_kw, carried_kw / power_kw if power_kw else 1.0, problem.equivalent_m(run, pick),
                design.theories[number].diameters_mm[run], inlet, outlet, problem.velocity(duty, solution, run, pick),
                problem.size(run, design.own_picks[number][run]), duty.losses_mbar[run],
            )
        )  # fmt: skip
    return states


def gather_case(
    network: Network, designs: list[ZoneDesign], number: int, demands: list[Demand], installed_kw: list[list[float]]
) -> Case:
    """`designs` are upstream first; `number` counts the gases."""
    runs: dict[int, RunState] = {}
    zones = []
    arriving: dict[str, tuple[float, float, float | None, float]] = {}  # pressure, margin, spare, highest pressure
    physical: dict[str, float] = {}
    leaving: dict[str, tuple[float, float]] = {}  # set pressure, flow
    for design, powers in zip(designs, installed_kw, strict=True):
        problem, solution, found = design.problem, design.solutions[number], design.theories[number]
        duty, layout, pressures = problem.duties[number], problem.layout, solution.pressures_mbar
        runs |= zip(layout.runs, _run_states(design, number, powers), strict=True)
        spare = spare_m3h(problem, duty, solution, design.picks)
        upstream = [arriving[layout.nodes[node]][2] for node in layout.sources if layout.nodes[node] in arriving]
        for node, floor in duty.floors.items():
            physical[layout.nodes[node]] = design.physical_mbar[number][node]
            rooms = [spare.get(node), *upstream]
            room = None if None in rooms else min(room for room in rooms if room is not None)
            arriving[layout.nodes[node]] = (pressures[node], pressures[node] - floor, room, duty.limits.pressure_mbar)
        for node, flow in injections_m3h(problem, duty, solution.flows_m3h).items():
            leaving[layout.nodes[node]] = (duty.sources[node], max(0.0, flow))
        lowest = min(duty.floors, key=lambda node: pressures[node] - duty.floors[node], default=layout.ends[-1])
        paths = [tuple(layout.runs[run] for run in main_path(problem, solution, n)) for n in (found.farthest, lowest)]
        zones.append(
            ZoneState(duty.limits, found.critical_equivalent_m, found.gradient, paths[0], paths[1], duty.by_code_mbar)
        )
    gas = designs[0].problem.duties[number].gas
    outlets = {regulator.node: regulator.outlet_mbar for regulator in network.regulators}
    consumers, drawn_at = [], dict.fromkeys(outlets, 0.0)
    for consumer, demand in zip(network.consumers, demands, strict=True):
        pressure, margin, room, _ = arriving[consumer.node]
        flow, second = flow_m3h(demand.installed_kw, gas), physical[consumer.node]
        if consumer.node in outlets:  # it is fed through the regulator at its node
            drawn_at[consumer.node] += flow
            pressure = leaving.get(consumer.node, (outlets[consumer.node],))[0]
            second = min(second, pressure)
        consumers.append(ConsumerState(demand.installed_kw, flow, pressure, second, margin, room))
    regulators = []
    for name, stated in outlets.items():
        outlet, flow = leaving.get(name, (stated, 0.0))
        regulators.append(RegulatorState(flow + drawn_at[name], arriving[name][0], outlet, arriving[name][3]))
    supplies = [leaving[supply.node] for supply in network.supplies]
    return Case(
        gas, tuple(runs[index] for index in range(len(runs))), tuple(zones), tuple(consumers), tuple(regulators),
        tuple(pressure for pressure, _ in supplies), tuple(flow for _, flow in supplies),
    )  # fmt: skip


def check_walls(network: Network, designs: list[ZoneDesign], rules: Rules) -> tuple[list[WallCheck], list[Finding]]:
    """Of steel pipe, at the absolute pressure of the strength test."""
    checks, findings, wall = [], [], rules.wall
    for zone, design in enumerate(designs) if wall else ():
        assert wall is not None
        problem = design.problem
        service_mbar = max(duty.limits.pressure_mbar for duty in problem.duties)
        test_mbar = rules.tests.strength_mbar(service_mbar) if rules.tests else service_mbar
        absolute_bar = (test_mbar + ATMOSPHERE_MBAR) / 1000
        used = {problem.size(run, pick): problem.layout.runs[run] for run, pick in enumerate(design.picks)}
        for size in sorted((size for size in used if size.material == "steel"), key=lambda size: size.dn):
            check = WallCheck(
                zone, size, absolute_bar, wall.wall_mm(absolute_bar, size.outer_mm), wall.legal_mm.get(size.dn)
            )
            checks.append(check)
            if size.wall_mm < (needed := max(check.formula_mm, check.legal_mm or 0.0)):
                findings.append(error("wall-thin", network.runs[used[size]].source, size=size.label, wall=needed))
    return checks, findings
