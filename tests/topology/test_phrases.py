"""Single lines of text, as offices word them."""

import pytest

from pipeline.topology.text.meaning import interpret
from pipeline.topology.text.references import Way, read_reference


@pytest.mark.parametrize("label", ["(3,50) 22mm", "3,50 m - 22 mm"])
def test_millimetres_after_a_length_are_a_size(label):
    said = interpret(label)
    assert (said.bare or said.length.number, [size.value for size in said.sizes]) == ("3,50", [22])


def test_cont_may_say_where_the_pipe_comes_from():
    assert [read_reference([words]).way for words in ("CONT. DO ISOM. 1", "CONT. NO ISOM. 2")] == [Way.IN, Way.OUT]


@pytest.mark.parametrize(
    ("note", "rise"),
    [
        ("sobe de +0,60 p/ +2,60", (1, "2.00")),
        ("desce da cota +1,20 à cota -0,30", (-1, "1.50")),
        ("sube de ±0,00 a +2,80", (1, "2.80")),
    ],
)
def test_a_riser_from_one_level_to_another(note, rise):
    assert (interpret(note).rise, interpret(note).bare) == rise


@pytest.mark.parametrize(("words", "is_typical"), [("ver isom. tipo", True), ("ver detalhe de ligação tipo", False)])
def test_what_sends_to_a_typical_view(words, is_typical):
    reference = read_reference([words])
    assert (reference is not None and reference.to_typical) is is_typical


def test_floors_may_be_listed_by_plain_numbers():
    reference = read_reference(["PISOS 3 y 4 ídem piso 2"])
    assert (reference.own_storeys, reference.other_storeys) == ((3, 4), (2,))


@pytest.mark.parametrize(
    ("note", "rise"),
    [
        ("Δz = -1,20", (-1, "1,20")),
        ("desnível +1,20", (1, "1,20")),
        ("+0,60 → +2,60", (1, "2.00")),
        ("de +2,50 a -0,40", (-1, "2.90")),
    ],
)
def test_a_difference_of_height_is_no_level(note, rise):
    said = interpret(note)
    assert (said.rise, said.bare, said.level) == (*rise, None)


@pytest.mark.parametrize(
    "label", ["2,50 m no forro", "2,50 m (enterrado a 0,60)", "2,50 (típ.)", "[2,50]", "2,50m/Ø22", "Ø22/2,50m"]
)
def test_a_length_with_a_remark(label):
    said = interpret(label)
    assert (said.bare or said.length.number) == "2,50"


@pytest.mark.parametrize(
    ("words", "mbar"),
    [
        ("1,5 bar/300 mbar", [1500, 300]),
        ("150kPa/2,8kPa", [1500, 28]),
        ("Ps=21mbar/Pe=4bar", [21, 4000]),
        ("0,5 mbar/100 m", []),
    ],
)
def test_two_pressures_with_a_stroke_between(words, mbar):
    assert [pressure.value(",") for pressure in interpret(f"Redutor {words}").pressures] == pytest.approx(mbar)


@pytest.mark.parametrize(
    "label", ["A-B 2,50", "AB=2,50", "L1 = 2,50 m", "Ø22 x 2,50 m", "2,50 m em calha", "≈ 2,50 m", "2,50 (vert.)"]
)
def test_uncommon_spellings_of_a_length(label):
    said = interpret(label)
    assert (said.bare or said.length.number) == "2,50"


@pytest.mark.parametrize("label", ["PD=2,80", "2,80 m entre pisos", "Pe 4 bar"])
def test_what_only_looks_like_a_length_or_a_size(label):
    assert not (interpret(label).measures or interpret(label).sizes)


def test_a_letter_before_a_bracket_is_a_mark():
    assert read_reference(["A (vem da bateria)"]).marks == {"a"}
