"""The plot as it arrives in drawing.pdf and review.html."""

import io
import shutil
import subprocess

import numpy as np
import pytest
from ezdxf.xclip import XClip
from PIL import Image
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

import pipeline
from tests.support import Pad, simple

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = "<b>&amp;</b></text><script>alert(1)</script> (a) Tj"


def fill(space, color, *boxes):
    hatch = space.add_hatch(color)
    for left, bottom, right, top in boxes:
        hatch.paths.add_polyline_path([(left, bottom), (right, bottom), (right, top), (left, top)])
    return hatch


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A cyan wall of 300 square units, and 100 each of clipped yellow and of magenta that a white fill leaves."""
    pad, _ = simple()
    fill(pad.space, 4, (-60, 0, -40, 20), (-55, 5, -45, 15))
    fill(pad.space, 6, (-60, 25, -40, 35))
    fill(pad.space, 255, (-50, 24, -39, 36))
    fill(pad.document.blocks.new("PLAN"), 2, (0, 0, 30, 30))
    XClip(pad.space.add_blockref("PLAN", (-35, 25))).set_block_clipping_path([(0, 0), (10, 10)])
    pad.text(MARKUP, (-40, -10))
    pad.text("燃气管道", (-40, -14))
    out = tmp_path_factory.mktemp("plot")
    return pipeline.process(pad.save(out / "a.dxf"), out, lang="en").folder


def printed(folder, dpi=100):
    if not shutil.which("pdftoppm"):
        pytest.skip("no pdftoppm on PATH")
    subprocess.run(
        ["pdftoppm", "-r", str(dpi), "-png", "-singlefile", folder / "drawing.pdf", folder / "p"], check=True
    )
    return np.asarray(Image.open(folder / "p.png").convert("RGB"), dtype=int)


def of_color(pixels, color):
    return np.abs(pixels - color).max(axis=2) < 40


def assert_shares(pixels):
    wall, masked, clipped = (of_color(pixels, c).sum() for c in ((0, 255, 255), (255, 0, 255), (255, 255, 0)))
    assert (wall / clipped, masked / clipped) == pytest.approx((3, 1), rel=0.1)
    assert of_color(pixels, (0, 0, 0)).sum() < 0.02 * pixels[:, :, 0].size


def test_the_pdf_has_islands_white_fills_and_clips(folder):
    assert_shares(printed(folder))


def test_the_text_of_the_pdf_can_be_searched(folder):
    page = PdfReader(folder / "drawing.pdf").pages[0]
    assert MARKUP in page.extract_text()
    assert "燃气管道".encode("utf-16-be").hex().encode() in page.get_contents().get_data()


@pytest.mark.skipif(BROWSER is None, reason="no Chromium on PATH")
def test_the_page_shows_the_same_in_our_font_and_text_stays_text(folder):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 1800, "height": 1000})
        page.goto((folder / "review.html").as_uri())
        page.click("#whole")
        assert_shares(np.asarray(Image.open(io.BytesIO(page.locator("#drawing").screenshot())).convert("RGB"), int))
        assert {MARKUP, "燃气管道"} <= set(page.locator(".theirs text").all_text_contents())
        assert page.evaluate("document.fonts.ready.then((fonts) => [...fonts].map((f) => f.status))") == ["loaded"]
        browser.close()


def test_our_labels_have_a_white_ground_on_a_dark_fill(tmp_path):
    pad, _ = simple()
    pad.space.set_redraw_order({fill(pad.space, 5, (-30, -20, 70, 60)).dxf.handle: "1"})
    pixels = printed(pipeline.process(pad.save(tmp_path / "a.dxf"), tmp_path).folder)
    rows, columns = np.nonzero(of_color(pixels, (0, 0, 255)))
    on_fill = pixels[rows.min() + 3 : rows.max() - 3, columns.min() + 3 : columns.max() - 3]
    assert (on_fill.min(axis=2) > 200).sum() > 2000


def text_heights_mm(folder):
    """The largest that each text is printed."""
    found = {}

    def visit(text, matrix, text_matrix, font, size):
        found[text.strip()] = max(found.get(text.strip(), 0), size * 0.729 * 25.4 / 72)

    for page in PdfReader(folder / "drawing.pdf").pages:
        page.extract_text(visitor_text=visit)
    return found


def test_each_frame_of_a_refused_drawing_is_legible_despite_a_far_leftover(tmp_path):
    pad = Pad()
    for number, x in enumerate((0, 420, 840, 50_000)):
        pad.shape((x, 0), (0, 0), (400, 0), (400, 280), (0, 280))
        for row in range(20):
            pad.text(f"frame {'ABCD'[number]}", (x + 200, 20 + 10 * row))
    pad.pipe((-1e7, -1e7), (-1e7, -1e7 + 5))
    result = pipeline.process(pad.save(tmp_path / "a.dxf"), tmp_path, lang="en")
    heights = text_heights_mm(result.folder)
    assert result.status == "unreadable"
    assert min(heights[f"frame {name}"] for name in "ABCD") > 1.2


def test_a_finding_far_from_the_network_gets_a_page_of_its_own(tmp_path):
    pad, _ = simple()
    pad.pipe((3000, 3000), (3040, 3000), (3040, 3030))
    result = pipeline.process(pad.save(tmp_path / "a.dxf"), tmp_path, lang="en")
    first, *_, last = (page.extract_text() for page in PdfReader(result.folder / "drawing.pdf").pages)
    assert any(finding["at"] and finding["at"][0] >= 3000 for finding in result.data["findings"])
    assert "Oven" in first and "Sizes and pressures" in first
    assert "away from the network, 1 of 1" in last and "!" in last
