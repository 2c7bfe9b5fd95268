import ezdwg

import pipeline
from tests.support import codes


def run(path):
    return pipeline.process(path, path.parent / "out").data


def test_dwg_is_converted_and_says_so(tmp_path):
    drawing = ezdwg.new()
    space = drawing.modelspace()
    space.add_line((0, 0), (34.64, 20))
    space.add_line((34.64, 20), (34.64, 40))
    for words, at in (
        ("Oven 250 kW", (36, 40)),
        ("Supply 300 mbar", (-13, -2)),
        ("10 m", (15, 11)),
        ("3 m", (35.5, 30)),
    ):
        space.add_text(words, insert=at, height=1)
    drawing.save(str(tmp_path / "a.dwg"))
    result = run(tmp_path / "a.dwg")
    assert (result["runs"][0]["length_m"], result["runs"][0]["rise_m"]) == (13, 3)
    assert "dwg-converted" in codes(result["findings"])
