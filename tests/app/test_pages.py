"""The review page in Chromium, and the guards of the server."""

import io
import time

import pytest
from playwright.sync_api import expect

import pipeline
from pipeline.app.serve import create_app
from tests.support import DRAWINGS


def view(page):
    return [float(value) for value in page.get_attribute("#drawing", "viewBox").split()]


def test_the_review_of_a_design(page, factory):
    page.goto((factory.folder / "review.html").as_uri())
    run, before = page.locator("path.run").nth(2), view(page)
    run.click()
    expect(page.locator("#figures")).to_contain_text("3491.66")
    expect(page.locator("#sources")).to_contain_text("30 m")
    by_velocity = run.evaluate("path => path.style.color")
    page.select_option("#colour", "margin")
    assert run.evaluate("path => path.style.color") != by_velocity
    page.mouse.move(300, 300)
    page.mouse.wheel(0, -200)
    expect(page.locator("#drawing")).not_to_have_attribute("viewBox", " ".join(f"{value:g}" for value in before))
    page.click("#zoom-in")
    zoomed = view(page)
    page.mouse.move(300, 300)
    page.mouse.down()
    page.mouse.move(400, 300)
    page.mouse.up()
    assert zoomed[2] < before[2] and view(page)[0] < zoomed[0]
    expect(page.locator("#materials tbody tr")).to_have_count(len(factory.data["bom"]))
    assert all((factory.folder / link.get_attribute("href")).exists() for link in page.locator("#files a").all())


def test_the_review_of_a_refusal_jumps_to_the_fault(page, tmp_path):
    page.goto((pipeline.process(DRAWINGS / "fault-no-length.dxf", tmp_path, lang="en").folder / "review.html").as_uri())
    expect(page.locator(".state")).to_have_text("Not designed")
    page.click("#findings button")
    ring, stage, fault = (
        page.locator(selector).first.bounding_box()
        for selector in ("#marks circle", "#drawing", '.ours [color="#d00000"] circle')
    )
    middles = [(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in (ring, stage, fault)]
    assert middles[0] == pytest.approx(middles[1], abs=2) == middles[2]


def upload(client, *files, **request):
    return client.post("/jobs", data={"file": [(io.BytesIO(content), name) for name, content in files]}, **request)


def test_the_guards(tmp_path):
    client, drawing = create_app(tmp_path, limit_mb=0.01).test_client(), ("a.dxf", b"junk")
    assert client.get("/", headers={"Host": "example.test"}).status_code == 403
    assert upload(client, drawing, headers={"Origin": "http://example.test"}).status_code == 403
    assert upload(client, ("a.dxf", bytes(20000))).status_code == 413
    assert upload(client, ("a.exe", b"")).status_code == 400
    assert upload(client, drawing, ("p.toml", b'[order]\nprices = "x.csv"')).status_code == 400
    assert list(tmp_path.iterdir()) == []
    key = upload(client, ("../../up.dxf", b"junk"), headers={"Origin": "http://localhost"}).json["id"]
    while not client.get(f"/jobs/{key}").json["done"]:
        time.sleep(0.05)
    assert sorted(path.name for path in (tmp_path / key).iterdir()) == ["package", "up.dxf"]
    assert client.get(f"/jobs/{key}/files/result.json").json["status"] == "unreadable"
    assert client.get(f"/jobs/{key}/files/..%2Fup.dxf").status_code == 404
