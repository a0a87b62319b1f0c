import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from fuzzyhub.solve.kernels.disk_cache import cache_folder

ROOT = Path(__file__).resolve().parents[1]


@pytest.mark.slow
def test_the_wheel_works_away_from_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed := tmp_path / "installed")

    def python(*arguments):
        paths = {"PYTHONPATH": str(installed), "NUMBA_CACHE_DIR": str(cache_folder().parent)}
        options = {"cwd": tmp_path, "env": os.environ | paths, "encoding": "utf-8"}
        return subprocess.check_output([sys.executable, *arguments], **options)

    app = Path(python("-c", "from fuzzyhub.resources import APP_SCRIPT; print(APP_SCRIPT)").strip())
    assert app.is_relative_to(installed)
    for script in ("app.py", ".streamlit/config.toml", *(f"pages/{page.name}" for page in ROOT.glob("pages/*.py"))):
        assert (app.parent / script).read_bytes() == (ROOT / script).read_bytes()
    result = json.loads(python("-m", "fuzzyhub", "solve", "--sample", "iran-dairy", "--save", "study", "--json"))
    assert (len(result["crisp"]["hubs"]), result["crisp"]["status"]) == (10, "optimal")
    python("-m", "fuzzyhub", "report", "study", "--output", "report.html")
    assert "Amol" in (tmp_path / "report.html").read_text(encoding="utf-8")
