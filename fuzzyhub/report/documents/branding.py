"""The planner's accent colour and logo, made fit for a document."""

from functools import lru_cache
from io import BytesIO
from typing import NamedTuple

from PIL import Image, ImageOps

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.studies.look import Look
from fuzzyhub.figures.palette import LIGHT, channels

_LEAST_CONTRAST = 4.5
_MOST_PIXELS = 25_000_000
# Four times the largest that a document shows, so that it prints sharply.
_LOGO_PIXELS = (720, 200)


class Logo(NamedTuple):
    """A plain, upright PNG, and its size in pixels."""

    png: bytes
    width: int
    height: int

    def size_within(self, wide: float, high: float) -> tuple[float, float]:
        scale = min(wide / self.width, high / self.height)
        return scale * self.width, scale * self.height


def accent(look: Look) -> str:
    """The accent colour, darkened as far as it takes to read it on white, and white on it."""
    red, green, blue = channels(look.accent or LIGHT.blue)
    while 1.05 / (_luminance(red, green, blue) + 0.05) < _LEAST_CONTRAST:
        red, green, blue = (int(0.96 * channel) for channel in (red, green, blue))
    return f"#{red:02x}{green:02x}{blue:02x}"


@lru_cache(maxsize=1)  # Every slide asks.
def logo(look: Look) -> Logo:
    """Office ignores a camera's note on rotation, and refuses a JPEG of several pictures. So all get one PNG."""
    unreadable = InputError("The logo cannot be read. Use a whole PNG or JPEG file of at most 25 million pixels.")
    try:
        with Image.open(BytesIO(look.logo)) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise unreadable
            upright = ImageOps.exif_transpose(image)
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise unreadable from None
    if upright.mode == "I;16":  # Pillow would clip 16-bit greys to white.
        upright = upright.point(lambda grey: grey / 256)
    picture, file = upright.convert("RGBA"), BytesIO()
    picture.thumbnail(_LOGO_PIXELS)
    picture.save(file, "PNG", dpi=(96, 96), icc_profile=None)
    return Logo(file.getvalue(), *picture.size)


def _luminance(*rgb: int) -> float:
    red, green, blue = (c / 3294.6 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in rgb)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
