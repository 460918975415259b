"""The reports of the worked examples, opened in headless Chromium."""

import shutil
from pathlib import Path

import docx
import pytest

import femcore

playwright = pytest.importorskip("playwright.sync_api")
EXAMPLES = Path(__file__).parents[2] / "examples"
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on the PATH")
PIXELS = "document.querySelector('#view3d .scene').toDataURL()"


def changes(page, action):
    """Wait until ``action`` has redrawn the view."""
    before = page.evaluate(PIXELS)
    action()
    for _ in range(200):
        if page.evaluate(PIXELS) != before:
            return True
        page.wait_for_timeout(50)
    return False


def drag(page):
    box = page.locator("#view3d .scene").bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 320, box["y"] + 230, steps=3)
    page.mouse.up()


@pytest.mark.parametrize("name", ["masonry-house", "faenza-school", "nave-vault", "borbona", "fermo-shelter"])
def test_a_report_works_offline_and_prints(name, tmp_path):
    femcore.run(femcore.load(EXAMPLES / f"{name}.toml")).save(stored := tmp_path / "results.vtkhdf")
    report, word = femcore.report(stored, tmp_path / "r.html", tmp_path / "r.docx", language="it")
    results, complaints, requests = femcore.Results.load(stored), [], []
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_context(offline=True, viewport={"width": 1100, "height": 900}).new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        slider, menu = page.locator("#view3d input"), page.locator("#view3d select")
        page.locator("#view3d").scroll_into_view_if_needed()
        page.wait_for_timeout(200)
        assert changes(page, lambda: slider.fill("1"))
        assert changes(page, lambda: slider.press("ArrowRight"))
        assert changes(page, lambda: drag(page))
        for index in range(1, menu.locator("option").count()):
            menu.select_option(index=index)
            page.wait_for_timeout(30)
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 300)")
        text = page.inner_text("body")
        page.emulate_media(media="print")
        page.set_viewport_size({"width": 673, "height": 900})  # an A4 page within its margins
        assert page.evaluate("document.documentElement.scrollWidth") <= 673
        assert not page.locator("#view3d").is_visible()
        assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") > 5
        browser.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
    assert "in inglese" not in text and "figura è omessa" not in text
    verdict = text[text.rindex("1  Esito della valutazione") : text.rindex("2  Norme")]
    for result in results.values():
        assert all(f"{zeta:.3f}" in verdict for zeta in getattr(result, "indices", dict)().values())
    assert len(docx.Document(word).tables) == report.read_text("utf-8").count("<table>")
    stored.unlink()
