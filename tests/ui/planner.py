"""Someone who works the dashboard with a mouse, and whose clicks the browser counts."""

import re

from playwright.sync_api import expect

from scripts import dashboard_driver as drive

# One on “Upload”, and one in the system's dialog, which a test cannot see.
_CLICKS_TO_UPLOAD = 2
_COUNTER = "addEventListener('pointerdown', () => countClick(), true)"


class Planner:
    """It clicks into every field, although Tab would often do."""

    def __init__(self, page):
        self.page, self.clicks = page, 0
        page.expose_function("countClick", self._count)
        page.evaluate(_COUNTER)
        page.add_init_script(_COUNTER)  # For the frames of the maps.

    def _count(self):
        self.clicks += 1

    def upload(self, *files):
        drive.open_page(self.page, "Data")
        drive.add_files(self.page, *files)
        self.clicks += _CLICKS_TO_UPLOAD

    def fill(self, label, value):
        """By the label's words, whatever stands between them."""
        box = self.page.get_by_role("spinbutton", name=re.compile(r"^" + r"\W+".join(re.findall(r"\w+", label))))
        box.click()
        if box.input_value() != str(value):
            with drive.redrawing(self.page):
                box.fill(str(value))
                box.press("Enter")

    def choose(self, label, *options):
        """In a list of several choices, by typing each."""
        box = self.page.get_by_role("combobox", name=label)
        box.click()
        for option in options:
            with drive.redrawing(self.page):
                box.fill(option)
                expect(self.page.get_by_role("option").first).to_have_text(option)
                box.press("Enter")
        box.press("Escape")

    def reads(self, *texts):
        for text in texts:
            expect(self.page.get_by_test_id("stMain")).to_contain_text(text)
        drive.settle(self.page)
