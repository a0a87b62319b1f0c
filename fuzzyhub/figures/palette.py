"""The one palette. Its hues are Okabe and Ito's, which colour-blind readers can tell apart."""

from dataclasses import dataclass

FONT = "'Source Sans', 'Source Sans Pro', 'Segoe UI', Helvetica, Arial, sans-serif"

# For the sites of neighbouring hubs, on light and on dark ground.
AREA_COLOURS = ("#56b4e9", "#e69f00", "#cc79a7", "#7d8996", "#44aa99", "#8877dd", "#b5a642")


@dataclass(frozen=True, kw_only=True)
class Palette:
    """Colours as #rrggbb. Blue is always the plan, orange the goal or a second measure, and grey a reference."""

    blue: str
    orange: str
    green: str
    red: str
    purple: str
    grey: str
    text: str
    muted: str
    grid: str
    paper: str
    land: str
    sea: str
    border: str

    def today_and_plan(self, series: int) -> tuple[str, ...]:
        """The colours of today and of the plan, or of the plan alone."""
        return (self.grey, self.blue) if series == 2 else (self.blue,)


LIGHT = Palette(
    blue="#0072b2", orange="#e69f00", green="#009e73", red="#d55e00", purple="#cc79a7", grey="#8d98a3",
    text="#1c2733", muted="#586574", grid="#e3e8ed", paper="#ffffff", land="#f8f8f5", sea="#deeaf2", border="#c3cad0",
)  # fmt: skip
DARK = Palette(
    blue="#56b4e9", orange="#e69f00", green="#1fbf92", red="#f0782a", purple="#dd8fba", grey="#7d8996",
    text="#eef2f6", muted="#a9b4c0", grid="#2c343f", paper="#0e1117", land="#1f252e", sea="#111822", border="#434d5a",
)  # fmt: skip


def palette(dark: bool = False) -> Palette:
    return DARK if dark else LIGHT


def channels(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


def translucent(colour: str, opacity: float) -> str:
    return "rgba({}, {}, {}, {})".format(*channels(colour), opacity)
