"""Pipe, sizes and units as real CAD files hold them. Lengths are worked out from the geometry that each test draws."""

import math

import pytest

import pipeline
from pipeline.model.quantities import find_sizes, fold
from tests.generator.judge import paths, read
from tests.support import Pad, codes, go, simple
from tests.topology.test_habits import BOW_TIE, faults, oven, plan


def bare_plan(end=(40, 20), scale="Scale 1:100"):
    """In decimetres, with its captions and without its pipe."""
    pad = Pad()
    pad.caption((0, 0), "Supply", "300 mbar", side=-1)
    pad.caption(end, "Oven", "250 kW")
    pad.text(scale, (0, -30))
    return pad


@pytest.mark.parametrize(("radius", "true_length"), [(2, False), (5.5, True), (15, True)])
def test_an_elbow_is_measured_to_its_corner_and_a_wide_arc_as_it_runs(radius, true_length):
    pad = bare_plan()
    pad.pipe((0, 0), (40 - radius, 0))
    pad.space.add_arc((40 - radius, radius), radius, 270, 0, dxfattribs={"layer": "GAS"})
    pad.pipe((40, radius), (40, 20))
    assert oven(pad) == ((60 - (2 - math.pi / 2) * radius * true_length) / 10, 0)


def half_ring():
    pad = bare_plan((60, 0))
    pad.pipe((0, 0), (10, 0))
    pad.space.add_arc((30, 0), 20, 0, 180, dxfattribs={"layer": "GAS"})
    pad.pipe((50, 0), (60, 0))
    return pad


def test_a_branch_may_leave_a_curve():
    pad = half_ring()
    pad.pipe(start := go((30, 0), 88, 20), end := (start[0], 40))
    pad.caption(end, "Dryer", "30 kW")
    touch_m = 0.035  # an end is joined to a corner that is within 0.35 text heights
    assert paths(read(pad.document).network)["Dryer"][1] == pytest.approx(1 + 2 * math.radians(92) + 2, abs=touch_m)


def test_a_label_on_a_curve_is_for_all_of_it():
    pad = half_ring()
    pad.text("6,30 m", (31, 21.5))
    assert oven(pad) == (8.3, 0)


def test_a_spline_is_measured_along_itself():
    pad = bare_plan((60, 0))
    spline = pad.space.add_spline([(0, 0), (20, 12), (40, -12), (60, 0)], dxfattribs={"layer": "GAS"})
    points = list(spline.construction_tool().approximate(2000))
    true_m = sum(a.distance(b) for a, b in zip(points, points[1:], strict=False)) / 10
    assert paths(read(pad.document).network)["Oven"][1] == pytest.approx(true_m, rel=0.002)


@pytest.mark.parametrize("width", [0.6, 2])
@pytest.mark.parametrize("closed", [False, True])
def test_a_pipe_drawn_by_its_two_walls(width, closed):
    pad, r = bare_plan(), width / 2
    pad.pipe((0, r), (40 - r, r), (40 - r, 20))
    pad.pipe((0, -r), (20 - r, -r), (20 - r, -15))
    pad.pipe((20 + r, -15), (20 + r, -r), (40 + r, -r), (40 + r, 20))
    for ends in [((0, r), (0, -r)), ((40 - r, 20), (40 + r, 20)), ((20 - r, -15), (20 + r, -15))] * closed:
        pad.pipe(*ends)
    pad.caption((20, -15), "Dryer", "30 kW")
    assert oven(pad) == (6, 0)
    assert sum(run.length_m for run in read(pad.document).network.runs) == pytest.approx(7.5)


def test_the_words_of_an_exploded_linetype_bridge_their_gaps():
    pad = bare_plan()
    for piece in (((0, 0), (17.5, 0)), ((22.5, 0), (37.8, 0)), ((40, 1.6), (40, 20))):
        pad.pipe(*piece)
    pad.text("GAS", (20, 0), layer="GAS")
    pad.text("GAS", (40, 0), layer="GAS")
    assert oven(pad) == (6, 0)


@pytest.mark.parametrize("size", [0.1, 0.5])
def test_hatched_corners_leave_the_pipe_whole(size):
    pad = bare_plan((26, 20))
    pad.pipe((0, 0), (20, 0), (20, 5), (26, 5), (26, 20))
    for x, y in ((20, 0), (20, 5), (26, 5)):
        pad.space.add_hatch(dxfattribs={"layer": "GAS"}).paths.add_polyline_path([(x, y), (x + size, y), (x, y - size)])
    assert oven(pad) == (4.6, 0)


def test_lines_that_stop_at_numbered_circles_meet_in_them():
    pad = bare_plan()
    pad.pipe((1.2, 0), (38.8, 0))
    pad.pipe((40, 1.2), (40, 18.8))
    for number, at in enumerate([(0, 0), (40, 0), (40, 20)], start=1):
        pad.space.add_circle(at, 1.2, {"layer": "GAS"})
        pad.text(str(number), at)
    assert oven(pad) == (6, 0)


def test_an_array_of_blocks_that_each_hold_a_branch():
    pad = plan()
    block = pad.document.blocks.new("B1")
    block.add_line((0, 0), (0, -6), {"layer": "GAS"})
    block.add_lwpolyline([(-1, -6), (1, -6), (1, -8), (-1, -8)], close=True)
    block.add_text("Fryer 15 kW", height=1).set_placement((-4, -10))
    pad.space.add_blockref("B1", (8, 0)).grid(size=(1, 2), spacing=(0, 20))
    network = read(pad.document).network
    assert (len(network.consumers), sum(run.length_m for run in network.runs)) == (3, pytest.approx(7.2))


def test_an_appliance_in_the_line():
    pad = bare_plan()
    pad.pipe((0, 0), (19, 0))
    pad.pipe((21, 0), (40, 0), (40, 20))
    pad.block("FOGAO", (20, 0))
    pad.text("Cooker 9 kW", (20, -2.5))
    assert oven(pad) == (6, 0)
    assert paths(read(pad.document).network)["Cooker"][1] == pytest.approx(2)


def test_a_leg_turned_on_plan_stays_level():
    pad = bare_plan(end := go((0, 30), 30, 30), "Plan, scale 1:100")
    pad.pipe((0, 0), (0, 30), end)
    assert oven(pad) == (6, 0)


def test_level_marks_tell_a_turned_leg_from_a_climbing_one():
    pad = Pad()
    end = pad.leg(pad.leg(pad.leg((0, 0), 30, "4 m"), 60, "2 m"), 330, "3 m")
    pad.caption((0, 0), "Supply", "300 mbar", side=-1)
    pad.caption(end, "Oven", "250 kW")
    assert list(faults(pad)) == ["slope-doubt"]
    pad.beside("+3,00", (0, 0), 30, 6, aside=-1.5)
    pad.beside("+3,00", end, 150, 6, aside=1.5)
    assert oven(pad) == (9, 0)


@pytest.mark.parametrize(
    ("label", "sizes"),
    [
        ("Ø20x2", [(20, 2)]),
        ("Cu 20/22", [(22, 1)]),
        ("Cu 26x28", [(28, 1)]),
        ("Cu 51/54", [(54, 1.5)]),
        ("PE 200x18,2", [(200, 18.2)]),
        ("Ø18x15", [(18, None), (15, None)]),
        ("DN50x40", [(50, None), (40, None)]),
    ],
)
def test_a_second_figure_is_a_wall_a_diameter_or_a_reducers_end(label, sizes):
    assert [(size.value, size.wall_mm) for size, _ in find_sizes(fold(label))] == sizes


@pytest.mark.parametrize(
    ("lines", "bore_mm", "material"),
    [
        (("74 Ø20x2", "Multicapa PEX-AL-PEX"), 16, "multilayer"),
        (("Cu 20/22",), 20, "copper-en"),
        (("Cu 28x1,5",), 25, "copper-en"),
    ],
)
def test_a_stated_wall_is_checked_and_ordered(tmp_path, lines, bore_mm, material):
    pad = plan(*((words, (20, 1.3 - 1.6 * row * 1.3)) for row, words in enumerate(lines)))
    result = pipeline.process(pad.save(tmp_path / "a.dxf"), tmp_path, lang="en").data
    assert [(run["inner_diameter_mm"], run["material"], run["length_m"]) for run in result["runs"]] == [
        (bore_mm, material, 6)
    ]
    assert "class A" not in result["bom"][0]["description"]


def test_a_valves_own_size_is_not_the_runs():
    pad = plan(('Ø2"', (20, 1.3)), ('Ø1"', (6, 1.6)))
    pad.shape((6, 0), *BOW_TIE)
    assert [run.drawn_size.value for run in read(pad.document).network.runs] == [50]


def in_units(insunits, per_metre, text_m=0.25):
    pad = plan(scale="Plan")
    pad.document.units = insunits
    for entity in pad.space:
        entity.scale_uniform(per_metre * text_m)
    return pad


def test_the_files_unit_is_held_against_text_doors_and_dimensions():
    assert oven(in_units(5, 100)) == (15, 0)
    assert list(faults(in_units(1, 100))) == ["unit-disputed"]
    with_doors, with_dimensions = in_units(5, 1000, text_m=0.1), in_units(5, 1000, text_m=0.1)
    with_doors.document.units = 4
    for x in (0, 3000):
        with_doors.space.add_arc((x, 5000), 800, 0, 90, dxfattribs={"layer": "DOORS"})
        with_dimensions.space.add_aligned_dim((x, 5000), (x + 3000, 5000), 500, text="3,00").render()
    assert oven(with_doors) == (6, 0)
    assert list(faults(with_dimensions)) == ["unit-disputed"]


@pytest.mark.parametrize("text", ["<> + 2,50", "4,00+2,50", "2 x <>"])
def test_a_dimension_that_is_a_sum_is_asked_about(text):
    pad = plan()
    pad.space.add_aligned_dim((0, 0), (40, 0), 5, text=text, override={"dimlfac": 0.1}).render()
    assert list(faults(pad)) == ["dimension-sum"]


def test_a_dimension_whose_picture_is_out_of_date():
    pad = plan()
    dimension = pad.space.add_aligned_dim((0, 0), (40, 0), 5, override={"dimlfac": 0.1})
    dimension.render()
    assert oven(pad) == (6, 0)
    dimension.dimension.get_geometry_block().query("MTEXT")[0].text = "7,50"
    assert list(faults(pad)) == ["dimension-stale"]


@pytest.mark.parametrize("note", ["Nota: pressões absolutas", "Las presiones son absolutas", "Pressures in bar(a)"])
def test_a_note_that_pressures_are_absolute(note):
    pad, _ = simple(supply=("Supply", "1,3 bar"))
    pad.text(note, (0, -30))
    reading = read(pad.document)
    assert (codes(reading.findings), reading.network.supplies[0].pressure_mbar) == ([], pytest.approx(286.75))
