"""Compares each consumer's `physical_pressure_mbar` with pandapipes, on the same pipes, gas and mass flows.

Usage, from the checkout: pip install pandapipes; python -m benchmarks.physics [TABLE PRESSURE]...
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import pandapipes

import pipeline
from pipeline.catalog.pipes import roughness_mm

HEAD = "from,to,length_m,rise_m,name,power_kw\n"
CASES = {
    "riser of 60 m at 3.5 bar": (f"{HEAD}A,B,60,60,Forno,500", "3.5 bar"),
    "riser of 30 m at 21 mbar": (f"{HEAD}A,B,30,30,,\nB,C,8,0,Forno,60\nB,D,5,-2,Estufa,45", "21 mbar"),
    "ring at 300 mbar": (
        f"{HEAD}A,B,90,4,Forno,900\nB,C,70,-4,Estufa,400\nA,C,200,0,,\nC,D,30,0,Forno 2,700",
        "0.3 bar",
    ),
}
KELVIN, AIR_0C_KG_M3 = 288.15, 1.293


def by_pandapipes(result: dict[str, Any]) -> dict[str, float]:
    """Gauge, in mbar, by node. The flows of `result` are at 0 °C."""
    density = result["gas"]["relative_density"] * AIR_0C_KG_M3
    supply_bar = result["supply"]["pressure_mbar"] / 1000
    fluid = pandapipes.create_constant_fluid(
        "gas", "gas", density=density, viscosity=10.8e-6, compressibility=1 - 0.002 * supply_bar,
        der_compressibility=0, heat_capacity=2200, molar_mass=29 * result["gas"]["relative_density"],
    )  # fmt: skip
    net = pandapipes.create_empty_network(fluid=fluid)
    heights_m, open_runs = {result["supply"]["node"]: 0.0}, result["runs"]
    while open_runs := [run for run in open_runs if run["to"] not in heights_m]:
        heights_m |= {
            run["to"]: heights_m[run["from"]] + run["rise_m"] for run in open_runs if run["from"] in heights_m
        }
    nodes = {name: pandapipes.create_junction(net, supply_bar, KELVIN, height) for name, height in heights_m.items()}
    for run in result["runs"]:
        ends, length_km = (nodes[run["from"]], nodes[run["to"]]), run["equivalent_length_m"] / 1000
        pandapipes.create_pipe_from_parameters(
            net, *ends, length_km, run["inner_diameter_mm"], k_mm=roughness_mm(run["material"])
        )
    pandapipes.create_ext_grid(net, nodes[result["supply"]["node"]], supply_bar, KELVIN)
    for consumer in result["consumers"]:
        pandapipes.create_sink(net, nodes[consumer["node"]], consumer["flow_m3h"] * density / 3600)
    pandapipes.pipeflow(net, friction_model="colebrook", max_iter_hyd=200, max_iter_colebrook=200, tol_p=1e-8)
    return {name: 1000 * net.res_junction.p_bar[index] for name, index in nodes.items()}


def compare(name: str, table: Path, pressure: str, folder: Path) -> None:
    result = pipeline.process(table, folder, rules="pt", pressure=pressure).data
    theirs, top = by_pandapipes(result), result["supply"]["pressure_mbar"]
    ours = {consumer["node"]: consumer["physical_pressure_mbar"] for consumer in result["consumers"]}
    lowest, apart = min(ours, key=ours.__getitem__), max(abs(mbar - theirs[node]) for node, mbar in ours.items())
    print(
        f"{name}: largest loss {top - ours[lowest]:.2f} mbar, pandapipes {top - theirs[lowest]:.2f}; "
        f"no consumer differs by more than {apart:.2f}"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for case, (text, pressure) in CASES.items():
            (folder / "table.csv").write_text(text, encoding="utf-8")
            compare(case, folder / "table.csv", pressure, folder)
        for table, pressure in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
            compare(Path(table).name, Path(table), pressure, folder)


if __name__ == "__main__":
    main()
