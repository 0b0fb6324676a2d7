"""Opens pages in headless Chromium, and records whatever a self-contained page must not do."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

# Pairs of level texts in one drawing that run into each other.
_COLLISIONS = """() => [...document.querySelectorAll('.pieces > svg')].flatMap(svg => {
    const texts = [...svg.querySelectorAll('text')]
        .filter(text => Math.abs(text.getCTM().b) < 0.01)
        .map(text => [text.getBoundingClientRect(), text.textContent])
        .sort(([a], [b]) => a.left - b.left);
    const found = [];
    texts.forEach(([a, first], index) => {
        for (let next = index + 1; next < texts.length && texts[next][0].left < a.right - 2; next++) {
            const [b, second] = texts[next];
            const shared = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
            if (shared > 0.4 * a.height) found.push([first, second]);
        }
    });
    return found;
})"""

# For each chart's title, how many of its shapes take up room on the screen.
_SHAPES = """() => Object.fromEntries([...document.querySelectorAll('figure.chart')].map(figure => [
    figure.querySelector('h2, h3').textContent,
    [...figure.querySelectorAll('.pieces :is(rect, path, use)')]
        .filter(shape => shape.getBoundingClientRect().width > 0).length,
]))"""


class Tab:
    def __init__(self, page):
        self.page, self.complaints, self._address = page, [], None
        page.on("console", lambda message: self.complaints.append(f"console: {message.text}"))
        page.on("pageerror", lambda error: self.complaints.append(f"error: {error}"))
        page.on("request", self._note_request)

    def open(self, path):
        self.complaints.clear()
        self._address = path.as_uri()
        self.page.emulate_media(media="screen")
        self.page.goto(self._address)
        return self

    def _note_request(self, request):
        if request.url != self._address:
            self.complaints.append(f"request: {request.url}")

    def shapes(self):
        return self.page.evaluate(_SHAPES)

    def collisions(self):
        return self.page.evaluate(_COLLISIONS)

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def overflow(self):
        """How far the page is wider than the window."""
        return self.page.evaluate("document.documentElement.scrollWidth - innerWidth")


@contextmanager
def chromium_tab():
    names = [os.environ.get("LINEWRIGHT_CHROMIUM")]
    names = names if names[0] else ["chromium", "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        notice = "Chromium was not found, so no report was opened: put it on PATH or set LINEWRIGHT_CHROMIUM"
        (pytest.fail if os.environ.get("LINEWRIGHT_REQUIRE_CHROMIUM") else pytest.skip)(notice)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        yield Tab(browser.new_page(viewport={"width": 1000, "height": 800}, offline=True))
        browser.close()
