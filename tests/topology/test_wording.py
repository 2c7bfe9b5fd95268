"""Figures that a hasty reading would take for less, or for something else."""

import pytest

from tests.generator.judge import paths, read
from tests.support import Pad, codes, go, simple
from tests.topology.test_habits import BOW_TIE, faults, oven, plan


@pytest.mark.parametrize(
    ("caption", "power_kw", "remarks"),
    [
        ("Fogão + forno 7 + 3 kW", 10, []),
        ("Fogão 10 kW + Forno 10 kW", 20, []),
        ("Fogão 2 x 10 kW", 20, []),
        ("2 Fogões de 10 kW cada", 20, []),
        ("3 Fogões 10 kW/un", 30, []),
        ("2x Fogão 10 kW", 20, ["load-each"]),
        ("Queimador 12 kW (x3)", 36, ["load-each"]),
        ("Fogão 4 bocas 10 kW", 10, []),
        ("Chapa 60 x 40 10 kW", 10, []),
        ("Forno 2 - 120 kW", 120, []),
        ("Forno 1 000 kW", 1000, []),
        ("Potência 2 120 kW", 2120, []),
        ("Forno 116,3 kW (100.000 kcal/h)", 116.3, []),
        ("Cocina 10.000 Cal/h", 11.63, []),
    ],
)
def test_loads(caption, power_kw, remarks):
    reading = read(simple(caption, name="")[0].document)
    assert codes(reading.findings) == remarks
    assert reading.network.consumers[0].load.power_kw == pytest.approx(power_kw)


@pytest.mark.parametrize(
    "caption",
    [
        "Caldeira 2 120 kW",
        "Caldeira 24/8 kW",
        "Apto 30 kW (repete)",
        "Fogão 10 kW cada",
        "2 Fogões 10 kW",
        "Fogão 9 kW e forno 9 kW",
    ],
)
def test_loads_with_two_readings(caption):
    assert list(faults(simple(caption, name="")[0])) == ["load-doubt"]


def regulated(name, words, at=36):
    pad, _ = simple()
    place = go((0, 0), 30, at)
    pad.block(name, place)
    pad.text(words, (place[0] + 2, place[1] - 3.5))
    return pad


@pytest.mark.parametrize("words", ["21 mbar", "300/21 mbar"])
def test_a_redutor_in_a_labelled_leg_is_a_regulator(words):
    reading = read(regulated("REDUTOR", words).document)
    assert codes(reading.findings) == ["length-shared"]
    assert [regulator.outlet_mbar for regulator in reading.network.regulators] == [21]
    assert paths(reading.network)["Oven"][1:] == pytest.approx((13, 3))


def test_a_bow_tie_named_reg_is_a_valve():
    pad, _ = simple()
    pad.document.blocks.new("REG").add_lwpolyline(BOW_TIE, close=True)
    pad.space.add_blockref("REG", go((0, 0), 30, 8))
    assert [component.kind for component in read(pad.document).network.components] == ["valve"]


def test_a_regulator_that_is_only_words_is_not_lost():
    pad, _ = simple()
    pad.text("Redutor 300/21 mbar", (30, 6))
    assert list(faults(pad)) == ["pressure-unused"]


@pytest.mark.parametrize("label", ["B-C 10 m", "C-D 10,00m Ø19", "Tramo 1-2 10 m", "Trecho 3 - 10 m"])
def test_the_name_of_a_run_may_stand_before_its_length(label):
    assert oven(simple(labels=(label, "3 m"))[0]) == (13, 3)


def test_an_equivalent_length_is_not_the_length():
    assert list(faults(simple(labels=("Le=12 m", "3 m"))[0])) == ["no-length"]


def test_a_whole_number_among_padded_decimals_is_no_length():
    pad = Pad()
    end = pad.leg(pad.leg(pad.leg((0, 0), 30, "6.00"), 90, "80"), 330, "4.50")
    pad.caption((0, 0), "Supply", "300 mbar", side=-1)
    pad.caption(end, "Oven", "250 kW")
    assert list(faults(pad)) == ["no-length"]


def test_sizes_on_a_plan_are_not_lengths():
    assert oven(plan(("22mm", (20, 1.3)))) == (6, 0)
    assert list(faults(plan(("19", (20, 1.3)), ("13", (41.5, 10))))) != []


@pytest.mark.parametrize("note", ["sobe até 2,60 m", "sobe ao teto", "desce p/ h=0,60", "baja a 0,40 m del piso"])
def test_a_riser_to_a_height_needs_the_height_it_starts_from(note):
    assert list(faults(plan((note, (48, -2))))) == ["riser-no-height"]


def test_a_riser_to_a_height_after_a_level_mark():
    assert oven(plan(("+0,50", (12, 1.5)), ("sobe até 2,60 m", (46, -2)))) == (8.1, 2.1)
    assert list(faults(plan(("+3,00", (12, 1.5)), ("sobe até 2,60 m", (46, -2))))) == ["level-disagrees"]


@pytest.mark.parametrize(("title", "found"), [("COLUNA MONTANTE", "view-doubt"), ("Obra 12", "plan-assumed")])
def test_a_riser_diagram_is_not_taken_for_a_plan_in_silence(title, found):
    pad = plan(("9 m", (20, 1.3)), ("12 m", (42.5, 10)), scale=title)
    assert codes(read(pad.document).findings) == [found]
