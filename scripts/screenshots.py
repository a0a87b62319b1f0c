"""Makes the pictures in docs/images: `python -m scripts.screenshots`."""

from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from scripts import dashboard_driver as drive

_FOLDER = Path(__file__).resolve().parents[1] / "docs" / "images"


def save(page: Page, name: str) -> None:
    page.get_by_role("heading", level=1).click()  # Takes the focus and the pointer off the controls.
    page.wait_for_timeout(1500)  # Fonts and fades give no signal.
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE).save(
        _FOLDER / name, optimize=True
    )


def main() -> None:
    _FOLDER.mkdir(exist_ok=True)
    with drive.fresh_dashboard() as page:
        save(page, "overview.png")
        for label in ("Settings", "Decision", "Network"):
            drive.open_page(page, label)
            save(page, f"{label.lower()}.png")


if __name__ == "__main__":
    main()
