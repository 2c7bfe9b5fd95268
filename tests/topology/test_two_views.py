import ezdxf
import pytest

import pipeline
from tests.support import Pad, codes, go


def isometric(pad):
    tee = pad.leg((0, 0), 30, "4 m")
    pad.caption(pad.leg(pad.leg(tee, 30, "3 m"), 270, "2 m"), "Oven", "250 kW")
    pad.caption(pad.leg(tee, 150, "2 m"), "Dryer", "30 kW", side=-1)
    pad.caption((0, 0), "Supply", "300 mbar", side=-1)
    pad.text("Isometric, not to scale", go((0, 0), 270, 12))
    return pad


def plan(pad, oven_x=270, dryer="30 kW"):
    pad.pipe((200, 0), (oven_x, 0))
    pad.pipe((240, 0), (240, 20))
    pad.caption((200, 0), "Supply", "300 mbar", side=-1)
    pad.caption((oven_x, 0), "Oven")
    pad.caption((240, 20), "Dryer", dryer)
    pad.text("Plan, scale 1:100", (230, -12))
    return pad


def run(tmp_path, together, **changes):
    main = isometric(Pad())
    other = None if together else plan(Pad(), **changes).save(tmp_path / "plan.dxf")
    if together:
        plan(main, **changes)
    return pipeline.process(main.save(tmp_path / "iso.dxf"), tmp_path, plan=other)


@pytest.mark.parametrize("together", [True, False])
def test_the_network_is_counted_once_and_both_views_are_annotated(tmp_path, together):
    result = run(tmp_path, together)
    assert (sum(entry["length_m"] for entry in result.data["runs"]), len(result.data["consumers"])) == (11, 2)
    assert [code for code in codes(result.data["findings"]) if "plan" in code] == ["plan-compared"]
    space = ezdxf.readfile(result.folder / ("annotated.dxf" if together else "plan-annotated.dxf")).modelspace()
    assert len([text for text in space.query('TEXT[layer=="GASISO-RUNS"]') if 195 < text.dxf.insert.x < 275]) == 3


@pytest.mark.parametrize("together", [True, False])
def test_disagreements_are_reported(tmp_path, together):
    assert "plan-length" in codes(run(tmp_path, together, oven_x=274).data["findings"], "warning")
    assert codes(run(tmp_path, together, oven_x=285).data["findings"], "error") == ["plan-length"]
    assert codes(run(tmp_path, together, dryer="90 kW").data["findings"], "error") == ["plan-load"]


def test_a_rise_or_a_valve_that_only_the_plan_shows(tmp_path):
    other = plan(Pad())
    other.text("down 9.00 m", (262, -2.5))
    other.block("VALVE", (215, 0))
    result = pipeline.process(isometric(Pad()).save(tmp_path / "a.dxf"), tmp_path, plan=other.save(tmp_path / "b.dxf"))
    assert {"plan-rise", "plan-part"} <= set(codes(result.data["findings"], "warning"))
