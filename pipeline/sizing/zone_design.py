"""Chooses the sizes of one zone, keeps those that are drawn, and says what fails."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pipeline.model.findings import Finding, Refusal, Source, error, phrase, warning
from pipeline.model.network import Network
from pipeline.model.settings import Settings
from pipeline.sizing.gradient import Theory, theory
from pipeline.sizing.hydraulics import main_path, solve
from pipeline.sizing.physics import physical_pressures_mbar
from pipeline.sizing.problem import Duty, Picks, Problem, Solution
from pipeline.sizing.raising import raise_sizes

Prices = Mapping[tuple[str, int], float]
"""Per metre, by material and DN."""
_STEPS_AROUND_DRAWN = 3
"""How many sizes the other runs may grow to make up for a drawn one, before the drawn one is called too small."""
_OVERRUN = 1.25
"""Of its own pressure, from which the protection of a source acts: the lowest figure of NBR 14570 table 1."""
_LEAST_USUAL_MBAR = 12.0
"""No code limit: well under the 19.6 mbar of appliances, to catch bar or kPa written as mbar."""
_RENOUARD_Q_PER_D = 150.0
"""m³/h per mm of bore: the limit of validity in Saint-Gobain PAM's formulary."""


@dataclass
class ZoneDesign:
    problem: Problem
    theories: list[Theory]
    own_picks: list[Picks]
    """What each gas alone would need."""
    picks: Picks
    solutions: list[Solution] = field(default_factory=list)
    physical_mbar: list[list[float]] = field(default_factory=list)
    """On each gas, by node."""
    failing: set[int] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)
    cost_and_bound: tuple[float, float] | None = None


def outlet_named(network: Network, name: str) -> tuple[str, Source]:
    """What to call a node in a message, and where it is."""
    for consumer in network.consumers:
        if consumer.node == name:
            return consumer.name, consumer.source
    node = next(node for node in network.nodes if node.name == name)
    return name, Source(at=node.at, sheet=node.sheet)


def _infeasible(problem: Problem, network: Network, picks: Picks, code: str) -> Finding:
    """Names the worst outlet, and the run on its way that loses most."""
    for duty in problem.duties:
        solution, layout, law = solve(problem, duty, picks), problem.layout, duty.limits.law
        low, fast = problem.too_low(duty, solution), problem.too_fast(duty, solution, picks)
        if not low and not fast:
            continue
        outlets = [node for node in low if node in duty.floors] or low
        node = outlets[0] if low else max(duty.floors, key=lambda outlet: duty.draws_m3h[outlet])
        per_mbar = law.potential(duty.limits.pressure_mbar + 1) - law.potential(duty.limits.pressure_mbar)
        losses = {
            run: problem.drop(duty, run, picks[run], solution.flows_m3h[run]) / per_mbar
            - law.head_mbar_m * problem.rises_m[run]
            for run in (main_path(problem, solution, node) if low else fast)
        }
        worst = max(losses, key=losses.__getitem__, default=0)
        run, name = network.runs[layout.runs[worst]], outlet_named(network, layout.nodes[node])[0]
        size, gas = problem.size(worst, picks[worst]).label, phrase(f"gas.{duty.gas.key}")
        head_mbar = -law.head_mbar_m * sum(problem.rises_m[index] for index in losses)
        if low and head_mbar >= duty.limits.pressure_mbar - duty.floors.get(node, 0.0):
            return error("too-steep", run.source, name=name, run=run.name, gas=gas, pressure=head_mbar)
        return error(code, run.source, name=name, run=run.name, size=size, gas=gas, limit=duty.floors.get(node, 0.0))
    return error("no-convergence", network.runs[problem.layout.runs[0]].source, element=problem.layout.nodes[0])


def _start(problem: Problem, theoretical: Picks) -> Picks:
    """The drawn sizes, and for the rest the theoretical ones, but none larger than a drawn size that feeds it."""
    layout, picks, caps = problem.layout, [], dict[int, float]()
    for run, choice in enumerate(problem.choices):
        pick, cap = theoretical[run], math.inf if layout.meshed else caps.get(layout.starts[run], math.inf)
        while pick and choice.sizes[pick].steel_dn > cap:
            pick -= 1
        picks.append(pick if choice.fixed is None else choice.fixed)
        caps[layout.ends[run]] = cap if choice.fixed is None else choice.sizes[choice.fixed].steel_dn
    return picks


def _passing(problem: Problem, duties: list[Duty], theoretical: Picks) -> Picks | None:
    """Compliant sizes that change drawn ones only where the others cannot make up for them."""
    start, choices = _start(problem, theoretical), problem.choices
    tops = [len(choice.sizes) - 1 for choice in choices]
    if any(choice.fixed is not None for choice in choices):
        around = [
            min(top, max(own, first) + _STEPS_AROUND_DRAWN) if choice.fixed is None else choice.fixed
            for choice, top, own, first in zip(choices, tops, theoretical, start, strict=True)
        ]
        if picks := raise_sizes(problem, duties, start, around):
            return picks
        start = [
            own if choice.fixed is None else choice.fixed for choice, own in zip(choices, theoretical, strict=True)
        ]
    return raise_sizes(problem, duties, start, tops)


def _verify(design: ZoneDesign, network: Network, passing: Picks) -> None:
    problem, picks, layout = design.problem, design.picks, design.problem.layout
    for run in (run for run, pick in enumerate(picks) if passing[run] > pick):
        drawn, needed = problem.size(run, picks[run]), problem.size(run, passing[run])
        of = network.runs[layout.runs[run]]
        design.failing.add(layout.runs[run])
        design.findings.append(
            error("too-small", of.source, run=of.name, drawn=drawn.label, size=needed.label, dn=str(needed.dn))
        )
    for duty, solution in zip(problem.duties, design.solutions, strict=True):
        if min(solution.pressures_mbar) <= 0:
            raise Refusal(_infeasible(problem, network, picks, "collapse"), *design.findings)
        gas = phrase(f"gas.{duty.gas.key}")
        for node in problem.too_low(duty, solution):
            name, where = outlet_named(network, layout.nodes[node])
            pressure, limit = solution.pressures_mbar[node], duty.floors[node]
            design.findings.append(error("pressure-low", where, name=name, pressure=pressure, limit=limit, gas=gas))
        for run in problem.too_fast(duty, solution, picks):
            of, velocity = network.runs[layout.runs[run]], problem.velocity(duty, solution, run, picks[run])
            design.failing.add(layout.runs[run])
            design.findings.append(
                error("too-fast", of.source, run=of.name, velocity=velocity, limit=duty.limits.velocity_m_s)
            )
        for run, flow in enumerate(solution.flows_m3h):
            if (ratio := abs(flow) / problem.size(run, picks[run]).inner_mm) > _RENOUARD_Q_PER_D:
                of = network.runs[layout.runs[run]]
                design.findings.append(
                    warning("renouard-range", of.source, run=of.name, ratio=ratio, limit=_RENOUARD_Q_PER_D)
                )
        for node in solution.closed:
            name, held, own = layout.nodes[node], solution.pressures_mbar[node], duty.sources[node]
            where = outlet_named(network, name)[1]
            if held > _OVERRUN * own:
                design.findings.append(error("source-overrun", where, node=name, pressure=held, limit=own))
            else:
                design.findings.append(warning("source-closed", where, node=name))


def _optimise(design: ZoneDesign, network: Network, prices: Prices, seconds: float) -> None:
    from pipeline.sizing.lightest import lightest  # scipy is slow to import

    problem = design.problem

    def cost(run: int, pick: int) -> float:
        if not prices:
            return problem.mass_kg(run, pick)
        size, drawn = problem.size(run, pick), problem.choices[run].fixed is not None
        return prices.get((size.material, size.dn), 0.0 if drawn else math.inf) * problem.routes[run].length_m

    design.picks, total, bound = lightest(problem, design.picks, cost, seconds)
    if math.isinf(total):
        design.findings.append(warning("prices-short", network.runs[problem.layout.runs[0]].source))
        _optimise(design, network, {}, seconds)
    else:
        design.cost_and_bound = (total, bound)
        unpriced = {
            problem.size(run, pick): None
            for run, taken in enumerate(design.picks if prices else ())
            for pick in range(taken)
            if math.isinf(cost(run, pick))
        }
        if unpriced:
            where, names = network.runs[problem.layout.runs[0]].source, ", ".join(size.label for size in unpriced)
            design.findings.append(warning("prices-partial", where, names=names))


def _on_each_gas(problem: Problem, theories: list[Theory]) -> tuple[list[Picks], Picks | None]:
    """The sizes that each gas alone needs, and those that serve all."""
    own = [_passing(problem, [duty], found.picks) for duty, found in zip(problem.duties, theories, strict=True)]
    alone = [picks for picks in own if picks]
    if len(alone) < len(own):
        return alone, None
    larger = [max(picks) for picks in zip(*alone, strict=True)]
    return alone, larger if len(alone) == 1 else _passing(problem, problem.duties, larger)


def _by_the_code_alone(duty: Duty) -> Duty:
    floors = {node: max(0.1, outlet.by_code_mbar - outlet.equipment_mbar) for node, outlet in duty.outlets.items()}
    return replace(duty, floors=floors)


def design_zone(problem: Problem, network: Network, settings: Settings, prices: Prices, seconds: float) -> ZoneDesign:
    first = network.runs[problem.layout.runs[0]].source
    for duty in problem.duties:
        if (floor := duty.by_code_mbar) >= duty.limits.pressure_mbar:
            gas = phrase(f"gas.{duty.gas.key}")
            raise Refusal(error("no-budget", first, pressure=duty.limits.pressure_mbar, limit=floor, gas=gas))
    theories = [theory(problem, duty) for duty in problem.duties]
    alone, passing = _on_each_gas(problem, theories)
    is_attainable = passing is not None
    if passing is None:  # the pipe is then sized by the rules' loss alone, and what falls short is a violation
        lenient = replace(problem, duties=list(map(_by_the_code_alone, problem.duties)))
        alone, passing = _on_each_gas(lenient, theories)
        if passing is None:
            largest = [len(choice.sizes) - 1 for choice in problem.choices]
            raise Refusal(_infeasible(lenient, network, largest, "infeasible"))
    picks = [
        pick if choice.fixed is None else choice.fixed for pick, choice in zip(passing, problem.choices, strict=True)
    ]
    design = ZoneDesign(problem, theories, alone, picks)
    if settings.method == "lightest" and (problem.layout.meshed or picks != passing or not is_attainable):
        design.findings.append(warning("lightest-skipped", first))
    elif settings.method == "lightest":
        _optimise(design, network, prices, seconds)
        passing = design.picks
    if (pressure := min(duty.limits.pressure_mbar for duty in problem.duties)) < _LEAST_USUAL_MBAR:
        design.findings.append(warning("pressure-faint", first, pressure=pressure))
    design.solutions = [solve(problem, duty, design.picks) for duty in problem.duties]
    _verify(design, network, passing)
    design.physical_mbar = [
        physical_pressures_mbar(problem, duty, design.picks, solution)
        for duty, solution in zip(problem.duties, design.solutions, strict=True)
    ]
    return design
