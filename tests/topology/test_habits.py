"""One small drawing for each habit that the generator does not have, and for each fault."""

import math

import pytest

from tests.generator.judge import paths, read
from tests.support import Pad, codes, go, simple

BOW_TIE = ((-1, -0.6), (1, 0.6), (1, -0.6), (-1, 0.6))


def oven(pad, **hints):
    reading = read(pad.document, **hints)
    assert codes(reading.findings, "error") == []
    return pytest.approx(paths(reading.network)["Oven"][1:], abs=0.005)


def faults(pad):
    return {finding.code: finding.at for finding in read(pad.document).findings if finding.severity == "error"}


def plan(*notes, scale="Scale 1:100"):
    """In decimetres, 4 m east and 2 m north."""
    pad = Pad()
    pad.pipe((0, 0), (40, 0), (40, 20))
    pad.caption((0, 0), "Supply", "300 mbar", side=-1)
    pad.caption((40, 20), "Oven", "250 kW")
    pad.text(scale, (0, -30))
    for words, at in notes:
        pad.text(words, at)
    return pad


def test_offsets_at_45_degrees():
    pad = Pad()
    end = pad.leg(pad.leg(pad.leg((0, 0), 30, "4 m"), 60, "2 m"), 0, "3 m")
    pad.caption((0, 0), "Supply", "300 mbar", side=-1)
    pad.caption(end, "Oven", "250 kW")
    assert "view-doubt" in faults(pad)
    pad.text("Isometric", (0, -20))
    assert list(faults(pad)) == ["slope-doubt"]
    pad.beside("45°", go((0, 0), 30, 20), 60, 10, aside=-2)
    assert oven(pad) == (9, 2 * math.sqrt(0.5))


def branched():
    pad = Pad()
    tee = pad.leg((0, 0), 30, "4 m")
    pad.caption(pad.leg(tee, 30, "6 m"), "Oven", "250 kW")
    pad.caption(pad.leg(tee, 270, "2 m"), "Dryer", "30 kW")
    pad.caption((0, 0), "Supply", "300 mbar", side=-1)
    return pad, tee


@pytest.mark.parametrize("as_dimension", [True, False])
def test_an_overall_length_is_not_added_to_its_parts(as_dimension):
    pad, _ = branched()
    if as_dimension:
        pad.space.add_aligned_dim((0, 0), go((0, 0), 30, 40), 5, text="10 m", override={"dimtxt": 1}).render()
    else:
        pad.beside("10 m", (0, 0), 30, 20.5, aside=3.4)
    assert oven(pad) == (10, 0)


def test_an_overall_dimension_that_disagrees_is_refused():
    pad, _ = branched()
    pad.space.add_aligned_dim((0, 0), go((0, 0), 30, 40), 5, text="12 m", override={"dimtxt": 1}).render()
    assert "lengths-disagree" in faults(pad)


def test_node_and_item_numbers_do_not_stand_in_for_a_missing_length():
    pad, corner = simple(labels=("10 m", ""))
    pad.text("7", (corner[0] + 2, corner[1] + 10))
    pad.shape((corner[0] + 2, corner[1] + 10), (-1, -1), (1, -1), (1, 1), (-1, 1))
    pad.text("2", (corner[0] + 2, corner[1] - 1))
    assert faults(pad) == {"no-length": pytest.approx((corner[0], corner[1] + 10))}


def test_two_labels_in_a_row_on_one_line_add_up():
    pad, _ = simple(labels=("", "3 m"))
    pad.beside("4 m", (0, 0), 30, 8)
    pad.beside("6 m", (0, 0), 30, 28)
    assert oven(pad) == (13, 3)


def test_level_marks_give_the_vertical_of_an_isometric():
    pad, corner = simple(labels=("10 m", ""))
    pad.text("EL.1000", (corner[0] + 5, corner[1] - 1))
    pad.text("EL.4500", (corner[0] - 4.5, corner[1] + 20))
    assert oven(pad) == (13.5, 3.5)


def test_a_label_that_disagrees_with_the_scale_wins_with_a_warning():
    pad = plan(("4,00 m", (20, 1.3)))
    pad.text("2,60 m", (38.7, 10), 90)
    assert oven(pad) == (6.6, 0)
    assert codes(read(pad.document).findings) == ["off-scale"]


@pytest.mark.parametrize(
    ("words", "rise"), [("sobe 3,00 m", 3), ("baja 2.5 m", -2.5), ("UP 1200 mm", 1.2), ("desce 2,00", -2)]
)
def test_rise_notes_on_a_plan(words, rise):
    assert oven(plan((words, (46, -1.5)))) == (6 + abs(rise), rise)


def test_a_riser_without_a_height_is_refused():
    assert faults(plan(("sobe", (43, -1.5)))) == {"riser-no-height": (40, 0)}


def test_without_a_scale_the_project_file_gives_the_unit():
    pad = plan(scale="Plan")
    assert "no-length" in faults(pad)
    assert oven(pad, unit_m=0.1) == (6, 0)


def test_bare_numbers_of_unclear_unit_are_refused_until_a_note_says():
    pad, _ = simple(labels=("750", "300"))
    assert "unit-doubt" in faults(pad)
    pad.text("Cotas em cm", (0, -30))
    assert oven(pad) == (10.5, 3)


def test_symbols_by_name():
    pad, _ = simple()
    for distance, name in ((5, "FILTRO_Y"), (11, "Medidor"), (29, "VLV-BORBOLETA"), (35, "GAS_SLEEVE")):
        pad.block(name, go((0, 0), 30, distance))
    found = [(c.kind, c.variant) for c in read(pad.document).network.components]
    assert found == [("filter", ""), ("meter", ""), ("valve", "butterfly"), ("sleeve", "")]


def test_the_legend_and_the_project_file_say_what_a_block_is():
    pad, _ = simple()
    pad.block("X1", go((0, 0), 30, 8))
    assert codes(read(pad.document).findings) == ["symbol-unknown"]
    pad.text("LEGENDA", (84, 40))
    pad.block("X1", (82, 35))
    pad.text("Filtro", (88, 35))
    assert [c.kind for c in read(pad.document).network.components] == ["filter"]
    assert [c.kind for c in read(pad.document, blocks={"x*": "meter"}).network.components] == ["meter"]


def test_an_exploded_reducer_parts_two_sizes():
    pad, _ = simple()
    pad.shape(
        go((0, 0), 30, 30), *(go(go((0, 0), 30, x), 120, y) for x, y in ((-1, -0.7), (1, -0.35), (1, 0.35), (-1, 0.7)))
    )
    pad.beside('3"x2"', (0, 0), 30, 30, aside=-2)
    runs = read(pad.document).network.runs
    assert [(run.drawn_size.value, run.length_m) for run in runs] == [
        (80, pytest.approx(7.5, abs=0.05)),
        (50, pytest.approx(5.5, abs=0.05)),
    ]


def test_a_capped_branch_is_no_consumer():
    pad, corner = simple()
    pad.caption(pad.leg(corner, 330, "2 m"), "Tampão")
    reading = read(pad.document)
    assert (reading.findings, len(reading.network.consumers)) == ([], 1)
    assert [component.kind for component in reading.network.components] == ["cap"]


def test_a_ring_with_two_supplies():
    pad = Pad()
    a = pad.leg((0, 0), 30, "1 m")
    b = pad.leg(a, 30, "5 m", 30)
    c = pad.leg(b, 330, "4 m", 30)
    d = pad.leg(c, 210, "5 m", 30)
    pad.leg(d, 150, "4 m", 30)
    pad.caption((0, 0), "Supply A", "300 mbar", side=-1)
    pad.caption(pad.leg(c, 30, "2 m"), "Supply B", "300 mbar")
    pad.caption(pad.leg(b, 90, "3 m"), "Oven", "250 kW")
    reading = read(pad.document)
    assert (reading.findings, len(reading.network.supplies)) == ([], 2)
    assert sum(run.length_m for run in reading.network.runs) == 24


def test_a_pressure_at_no_regulator_is_refused_and_another_figure_is_a_warning():
    pad, _ = simple()
    pad.beside("e = 2,5 m", (0, 0), 30, 8, aside=-2)
    assert codes(read(pad.document).findings, "warning") == ["quantity-unused"]
    pad.beside("20 mbar", (0, 0), 30, 26, aside=-2)
    assert "pressure-unused" in faults(pad)


def test_switched_off_layers_do_not_count():
    pad, _ = simple()
    pad.document.layers.add("GAS").off()
    assert list(faults(pad)) == ["no-lines"]


def test_all_faults_come_in_one_pass():
    pad, corner = simple(labels=("", "3 m"), supply=())
    pad.leg(corner, 330, "2 m")
    assert set(faults(pad)) == {"no-length", "no-supply", "open-end"}


def test_notes_set_rules_gas_material_and_inlet_pressures():
    pad, _ = simple()
    for row, words in enumerate(
        ("Uso alternativo GN / GLP, NBR 14570", "Tubo de cobre classe I", "Pressão de entrada: 6 a 19 bar")
    ):
        pad.text(words, (0, -30 - 3 * row))
    notes = read(pad.document).notes
    assert (notes.rules, notes.gas, notes.material, notes.inlet_min_mbar, notes.inlet_max_mbar) == (
        "br",
        "both",
        "copper-i",
        6000,
        19000,
    )


def test_a_second_network_with_its_own_supply_is_reported():
    pad, _ = simple()
    pad.caption(pad.leg((100, 0), 30, "7 m", 40), "Dryer", "90 kW")
    pad.caption((100, 0), "Supply", "300 mbar", side=-1)
    assert codes(read(pad.document).findings) == ["networks-several"]


def test_figures_on_an_architects_layer_are_not_lengths():
    pad, _ = simple()
    pad.text("4.20 m", go(go((0, 0), 30, 10), 120, -1.3), 30, layer="ARQ-PAREDES")
    assert oven(pad) == (13, 3)


def test_captions_between_the_supply_and_an_appliance_are_refused():
    """Taken the wrong way round, they would turn every flow round."""
    pad = Pad()
    corner = pad.leg(pad.leg((0, 0), 270, "3 m", 30), 30, "5 m", 22)
    pad.leg(corner, 90, "2 m", 19)
    pad.text("Supply 300 mbar", (10, 1.5))
    pad.text("Oven 250 kW", (9, -1.5))
    assert "caption-doubt" in faults(pad)
