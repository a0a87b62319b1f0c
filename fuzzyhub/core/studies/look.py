"""How a study's reports are headed."""

import re
from dataclasses import dataclass, field

from fuzzyhub.core.base.errors import InputError

MAX_LOGO_BYTES = 2 * 2**20
MAX_TITLE_LENGTH = 200
_IMAGE_TYPES = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpeg"}


@dataclass(frozen=True, kw_only=True)
class Look:
    """How a study's reports are headed. Whatever is empty has its default.

    Args:
        title: The report's title, of at most 200 characters. By default "Hub network plan".
        logo: The bytes of a PNG or JPEG file of at most 2 MB. By default there is none.
        accent: The colour of headings and table heads, such as "#1f6feb". A pale one is darkened to stay legible.
    """

    title: str = ""
    logo: bytes = field(default=b"", repr=False)
    accent: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", " ".join(str(self.title).split()))
        if len(self.title) > MAX_TITLE_LENGTH:
            raise InputError(f"The title has {len(self.title):,} characters. Keep it to {MAX_TITLE_LENGTH}.")
        if self.accent:
            if not (digits := re.fullmatch(r"#?([0-9a-fA-F]{6})", str(self.accent).strip())):
                raise InputError(f'The accent colour "{self.accent}" must be six hexadecimal digits, as in #1f6feb.')
            object.__setattr__(self, "accent", f"#{digits[1].lower()}")
        if self.logo and not (isinstance(self.logo, bytes) and self.logo_type):
            raise InputError("The logo must be a PNG or JPEG image.")
        if len(self.logo) > MAX_LOGO_BYTES:
            raise InputError(f"The logo takes {len(self.logo) / 2**20:.1f} MB. Use one of at most 2 MB.")

    @property
    def logo_type(self) -> str | None:
        return next((kind for start, kind in _IMAGE_TYPES.items() if self.logo.startswith(start)), None)
