"""Sets FuzzyHub up in a virtual environment of its own, and runs it.

python run.py [--port N] [--no-browser]    the dashboard
python run.py test [pytest options]        the tests
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def set_up(with_tests: bool) -> None:
    """Install what is missing. Nothing is downloaded again until the dependencies change."""
    if not PYTHON.exists() or not any(PYTHON.parent.glob("pip*")):
        print("Creating a virtual environment in .venv", flush=True)
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    listed = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest = hashlib.sha256(listed + os.fsencode(ROOT)).hexdigest()[:16]
    app_stamp, test_stamp = (ENVIRONMENT / f"installed-{kind}-{digest}" for kind in ("app", "test"))
    if test_stamp.exists() or (app_stamp.exists() and not with_tests):
        return
    print("Installing the dependencies. This needs the internet, once, and takes a few minutes.", flush=True)
    target = ".[test]" if with_tests else "."
    subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "--editable", target], cwd=ROOT, check=True)
    (test_stamp if with_tests else app_stamp).touch()


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("FuzzyHub needs Python {}.{} or newer. This is {}.".format(*OLDEST_PYTHON, sys.version.split()[0]))
    testing = arguments[:1] == ["test"]
    try:
        set_up(testing)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"The set-up failed: {error}\nCheck the connection, and that Python has its venv module. Then try again."
        )
    command = [str(PYTHON), "-m", *(["pytest", *arguments[1:]] if testing else ["fuzzyhub", "app", *arguments])]
    os.chdir(ROOT)
    if os.name != "nt":
        os.execv(command[0], command)  # Signals then reach the server itself.
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
