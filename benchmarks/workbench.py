"""Times each kind of change in the workbench, as the page asks for it, against a full run in the same process.

Usage, from the checkout: python -m benchmarks.workbench [DRAWING...]
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import pipeline
from benchmarks.package import ROOT, ROUNDS, isometric
from pipeline.app.serve import create_app
from tests.generator.layout import comb


def seconds(work: Callable[[int], object]) -> float:
    times = []
    for number in range(ROUNDS):
        start = time.perf_counter()
        work(number)
        times.append(time.perf_counter() - start)
    return median(times)


def measure(path: Path, folder: Path) -> None:
    full = seconds(lambda _: pipeline.process(path, folder / "output"))
    client = create_app(folder).test_client()
    job = "/jobs/" + client.post("/jobs", data={"file": (path.open("rb"), path.name), "draft": "yes"}).json["id"]
    state = client.get(f"{job}/bench").json
    end = client.post(f"{job}/offers", json={"node": state["consumers"]["texts"][0][1]}).json["offers"][0]["place"]
    run, leg, *_ = (offer["place"] for offer in client.post(f"{job}/offers", json={"run": 0}).json["offers"])

    def change(action: str, place: dict[str, object], key: str, values: tuple[str, ...]) -> float:
        def send(number: int) -> None:
            assert client.post(f"{job}/{action}", json={**place, key: values[number]}).json["status"] != "unreadable"

        return seconds(send) / full

    ratios = {
        "load": change("answer", end, "load", ("20 kW", "21 kW", "22 kW")),
        "size": change("answer", run, "size", ("DN150", "DN200", "auto")),
        "material": change("settings", {}, "material", ("steel", "en10255", "")),
        "gas": change("settings", {}, "gas", ("ng", "", "ng")),
        "rules": change("settings", {}, "rules", ("pt", "br", "")),
        "length": change("answer", leg, "length", ("5 m", "6 m", "7 m")),
    }
    print(f"{path.stem:12} full run {full:5.2f} s;", ", ".join(f"{name} {ratio:.2f}" for name, ratio in ratios.items()))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        isometric(comb(1000), folder / "1000-legs.dxf")
        samples = [ROOT / "drawings" / "factory-iso.dxf", ROOT / "drawings" / "tower.dxf", folder / "1000-legs.dxf"]
        for path in list(map(Path, sys.argv[1:])) or samples:
            measure(path, folder)


if __name__ == "__main__":
    main()
