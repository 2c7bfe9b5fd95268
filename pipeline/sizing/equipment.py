"""The pressure that meters and filters take: as stated, else by the catalogue, else unknown and said to be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pipeline.catalog.files import rows
from pipeline.model.findings import Finding, phrase, warning
from pipeline.model.network import Component, Network
from pipeline.model.sizing import Gas
from pipeline.model.units import restate_flow
from pipeline.sizing.physics import TEMPERATURE_C, density_kg_m3

LOSSY_KINDS = ("meter", "filter")


@dataclass(frozen=True)
class RunLosses:
    """By run of a zone."""

    all_mbar: list[float]
    meters_mbar: list[float]


def _listed(component: Component) -> Mapping[str, str] | None:
    return next((row for row in rows("rotary_meters") if component.model == f"rotary {row['size']}"), None)


class Equipment:
    def __init__(self, network: Network, given_mbar: Mapping[str, float]) -> None:
        """`given_mbar`: the project file's losses, by kind."""
        self.given_mbar, self.on_runs = given_mbar, dict[int, list[Component]]()
        for component in (component for component in network.components if component.kind in LOSSY_KINDS):
            self.on_runs.setdefault(component.run, []).append(component)

    def _loss_mbar(self, component: Component, gas: Gas, pressure_mbar: float, flow_m3h: float) -> float:
        stated = self.given_mbar.get(component.kind) if component.loss_mbar is None else component.loss_mbar
        if stated is not None or not (row := _listed(component)):
            return stated or 0.0
        density = density_kg_m3(gas, pressure_mbar)
        actual_m3h = restate_flow(flow_m3h, gas.reference_c, TEMPERATURE_C) * density_kg_m3(gas, 0.0) / density
        return float(row["loss_mbar"]) * density * (actual_m3h / float(row["max_m3h"])) ** 2

    def losses(self, runs: Sequence[int], flows_m3h: Sequence[float], gas: Gas, pressure_mbar: float) -> RunLosses:
        found = RunLosses([0.0] * len(runs), [0.0] * len(runs))
        for number, (run, flow) in enumerate(zip(runs, flows_m3h, strict=True)):
            for component in self.on_runs.get(run, ()):
                loss_mbar = self._loss_mbar(component, gas, pressure_mbar, flow)
                found.all_mbar[number] += loss_mbar
                found.meters_mbar[number] += loss_mbar if component.kind == "meter" else 0.0
        return found

    def findings(self) -> list[Finding]:
        """One for each kind."""
        unknown: dict[str, list[Component]] = {}
        for component in (component for own in self.on_runs.values() for component in own):
            if component.loss_mbar is None and component.kind not in self.given_mbar and not _listed(component):
                unknown.setdefault(component.kind, []).append(component)
        return [
            warning("loss-unknown", own[0].source, name=phrase(f"category.{kind}"), count=len(own), key=kind)
            for kind, own in unknown.items()
        ]
