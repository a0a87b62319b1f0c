"""Where the dashboard's scripts and the samples are, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLED = _PACKAGE / "_bundled"
_ROOT = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent

APP_SCRIPT = _ROOT / "app.py"
SAMPLE_FOLDER = _ROOT / "sample_data"
