import json
import math

import ezdxf
import pytest

import pipeline
from tests.generator.judge import read
from tests.generator.paper import Truth
from tests.generator.sheets import sheet_differences
from tests.support import CASES, DRAWINGS


@pytest.mark.parametrize("name", sorted(path.name.split(".")[0] for path in CASES.glob("*.expected.json")))
def test_a_sample_gives_its_true_reading(tmp_path, name):
    want = json.loads((CASES / f"{name}.expected.json").read_text(encoding="utf-8"))
    got = pipeline.process(DRAWINGS / f"{name}.dxf", tmp_path).data
    if "refuse_near" in want:
        assert got["status"] == "unreadable"
        assert math.dist(got["findings"][0]["at"], want["refuse_near"]) <= want["within"]
        return
    assert got["status"] == "ok"
    assert sum(run["length_m"] for run in got["runs"]) == pytest.approx(want["total_length_m"])
    if "note" in want:  # its appliances share their names
        network = read(ezdxf.readfile(DRAWINGS / f"{name}.dxf")).network
        figures = [tuple(consumer.values()) for consumer in want["consumers"]]
        truth = Truth(want["supply_pressure_mbar"], want["total_length_m"], want["regulators"], figures)
        assert sheet_differences(network, truth) == []
        return
    assert sum(component["kind"] == "valve" for component in got["components"]) == want["valves"]
    assert sorted(run["drawn_dn"] for run in got["runs"] if run["drawn_dn"]) == want.get("drawn_dn", [])
    feeding, consumers = {run["to"]: run for run in got["runs"]}, {c["name"]: c for c in got["consumers"]}
    assert len(consumers) == len(want["consumers"])
    for expected in want["consumers"]:
        found, path = consumers[expected.pop("name")], []
        while (node := path[-1]["from"] if path else found["node"]) in feeding:
            path.append(feeding[node])
        found |= {"path_length_m": sum(r["length_m"] for r in path), "rise_m": sum(r["rise_m"] for r in path)}
        assert {key: found[key] for key in expected} == pytest.approx(expected, abs=0.001)
