"""Makes the pictures in docs/images: `python -m scripts.screenshots`."""

from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect

from scripts import dashboard_driver as drive

_FOLDER = Path(__file__).resolve().parents[1] / "docs" / "images"
_TODAYS_HUBS = ("Amol", "Tehran", "Qom", "Mashhad", "Yazd", "Tabriz")


def save(page: Page, name: str) -> None:
    page.get_by_role("heading", level=1).click()  # Takes the focus and the pointer off the controls.
    page.wait_for_timeout(1500)  # Fonts and fades give no signal.
    Image.open(BytesIO(page.screenshot())).convert("RGB").save(_FOLDER / name, optimize=True)


def main() -> None:
    _FOLDER.mkdir(exist_ok=True)
    with drive.fresh_dashboard() as page:
        expect(page.get_by_text("to the bill of the")).to_be_attached()
        save(page, "overview.png")
        drive.open_page(page, "Decision")
        save(page, "decision.png")
        drive.open_page(page, "Network")
        for hub in _TODAYS_HUBS:
            drive.pick(page, "Today's hubs", hub)
        save(page, "network.png")


if __name__ == "__main__":
    main()
