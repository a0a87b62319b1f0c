"""The four reports of a scenario, or of a comparison of scenarios: HTML, PowerPoint, Excel and GeoJSON."""

from collections.abc import Sequence
from importlib import import_module
from os import PathLike
from pathlib import Path

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.studies.study import Study
from fuzzyhub.io.atomic import write_atomically

__all__ = ["MEDIA_TYPES", "build_report", "check_report", "write_report"]

MEDIA_TYPES = {
    "html": "text/html",
    "pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "geojson": "application/geo+json",
}
# Imported on use, so that no kind waits for another's libraries.
_BUILDERS = {"html": "page", "pptx": "powerpoint.deck", "xlsx": "excel.workbook", "geojson": "geojson"}


def build_report(study: Study, kind: str, scenarios: Sequence[str] | None = None) -> bytes:
    """A report of `kind` "html", "pptx", "xlsx" or "geojson".

    `scenarios` are names. None means the first scenario, and several make a comparison led by the first named.
    Raises `InputError` for a scenario that is unknown, not solved, or stale.
    """
    from fuzzyhub.report.documents.briefing import briefings

    if kind not in _BUILDERS:
        raise InputError(f'"{kind}" is not a kind of report. Use {", ".join(_BUILDERS)}.')
    return import_module(f"{__name__}.{_BUILDERS[kind]}").build(briefings(study, scenarios))


def write_report(study: Study, path: str | PathLike[str], scenarios: Sequence[str] | None = None) -> None:
    """Write a report of a solved study. A failure leaves any existing file as it was.

    Args:
        study: The data, the scenarios, and the `Units` and `Look` that the report uses.
        path: Where to write. Its suffix chooses the kind: .html, .pptx, .xlsx or .geojson.
        scenarios: The names of those to report. None means the first. Several make a comparison, led by the
            first that is named.

    Raises:
        InputError: For another suffix, or a scenario that is unknown, not solved or stale.
    """
    write_atomically(Path(path), build_report(study, _kind_of(Path(path)), scenarios))


def check_report(study: Study, path: str | PathLike[str], scenarios: Sequence[str] | None = None) -> None:
    """Raise now what `write_report` would, before any long work is done for it."""
    from fuzzyhub.report.documents.branding import logo
    from fuzzyhub.report.documents.briefing import briefings

    _kind_of(Path(path))
    briefings(study, scenarios)
    if study.look.logo:
        logo(study.look)


def _kind_of(file: Path) -> str:
    if (kind := file.suffix.lower().removeprefix(".")) not in _BUILDERS:
        raise InputError(f"The report {file.name} must end in one of .{', .'.join(_BUILDERS)}.")
    return kind
