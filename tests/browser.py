"""The live construction in Chromium, at the width of a phone."""

import shutil
from contextlib import contextmanager

import numpy as np
import pytest

PHONE = {"width": 375, "height": 800}


@contextmanager
def chromium():
    """Starting it takes seconds, so the tests of a file share one. Without it, this gives None."""
    names = "chromium", "chromium-browser", "google-chrome"
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        yield None
        return
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()


class LivePage:
    def __init__(self, page):
        self.page, self.requests = page, []
        page.on("request", lambda request: self.requests.append(request.url))

    @classmethod
    @contextmanager
    def opened(cls, browser, address):
        """Each page has a context of its own, so nothing of one test reaches the next."""
        if browser is None:
            pytest.skip("no Chromium on PATH, so the page was not driven")
        with browser.new_page(viewport=PHONE) as page:
            live, errors = cls(page), []
            page.on("pageerror", lambda error: errors.append(error))
            page.on("console", lambda message: errors.append(message.text))
            page.goto(address)
            page.wait_for_selector("#diagram text")
            yield live
            assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert [error for error in errors if "Failed to load resource" not in str(error)] == []

    def state(self):
        """How the ray turns, its range, and its picture."""
        reading, ray = self.page.inner_text("#range"), self.page.get_attribute("#layer .ray", "d")
        return self.page.inner_text("#turn"), float(reading.split()[0]) if reading else None, ray

    def wait_for(self, selector, text):
        self.page.wait_for_selector(f"{selector}:text-is('{text}')")

    def lettering(self, panel):
        return set(self.page.locator(f"{panel} text").all_text_contents())

    def _scale(self, panel, axis):
        """The line from values to pixels, as a reader takes it from the numbers on an axis."""
        self.page.locator(panel).scroll_into_view_if_needed()
        numbers = self.page.locator(f"{panel} text.left" if axis else f"{panel} text:not([class])")
        marks = []
        for number in numbers.all():
            text, box = number.text_content().replace("−", "-"), number.bounding_box()
            if text[-1].isdigit():
                middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
                marks.append((float(text), middle[axis]))
        return np.polynomial.Polynomial.fit(*np.transpose(marks), 1)

    def drag(self, start, end):
        """Move the vertical line between two values of n sin φ."""
        across, up = self._scale("#diagram", 0), self._scale("#diagram", 1)
        self.page.mouse.move(across(start), up(0))
        self.page.mouse.down()
        self.page.mouse.move(across(end), up(0), steps=5)
        self.page.mouse.up()

    def apex(self, panel):
        """The highest point of the drawn ray, read off the panel's axes."""
        scales = self._scale(panel, 0), self._scale(panel, 1)
        pixels = self.page.locator(f"{panel} .ray").evaluate(
            """path => path.getAttribute("d").slice(1).split(" ")
                .map((pair) => new DOMPoint(...pair.split(",")))
                .map((point) => point.matrixTransform(path.getScreenCTM()))
                .map(({ x, y }) => [x, y])"""
        )
        highest = min(pixels, key=lambda pixel: pixel[1])
        return tuple((scale - at).roots()[0] for scale, at in zip(scales, highest, strict=True))
