"""The planner's accent colour and logo, made fit for a document."""

from io import BytesIO

from PIL import Image

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.studies.look import Look
from fuzzyhub.figures.palette import LIGHT, channels

_LEAST_CONTRAST = 4.5
_MOST_PIXELS = 25_000_000


def accent(look: Look) -> str:
    """The accent colour, darkened as far as it takes to read it on white, and white on it."""
    red, green, blue = channels(look.accent or LIGHT.blue)
    while 1.05 / (_luminance(red, green, blue) + 0.05) < _LEAST_CONTRAST:
        red, green, blue = (int(0.96 * channel) for channel in (red, green, blue))
    return f"#{red:02x}{green:02x}{blue:02x}"


def logo_size(look: Look, wide: float, high: float) -> tuple[float, float]:
    """The logo's size within a box. A picture that cannot be read is an `InputError`."""
    try:
        with Image.open(BytesIO(look.logo)) as image:
            if is_usable := image.width * image.height <= _MOST_PIXELS:
                image.load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        is_usable = False
    if not is_usable:
        raise InputError("The logo cannot be read. Use a whole PNG or JPEG file of at most 25 million pixels.")
    scale = min(wide / image.width, high / image.height)
    return scale * image.width, scale * image.height


def _luminance(*rgb: int) -> float:
    red, green, blue = (c / 3294.6 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in rgb)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
