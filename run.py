"""Sets FuzzyHub up in a virtual environment of its own, and runs it.

python run.py [--port N] [--no-browser]    the dashboard
python run.py test [pytest options]        the tests, two at a time
python run.py quick [pytest options]       only those that are not marked slow
python run.py check                        the linter, the format and the types
"""

import hashlib
import os
import platform
import re
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
# Numba 0.62 is the last with wheels for Intel Macs.
NEWEST_PYTHON_ON_INTEL_MACS = (3, 13)
PYTEST = ["pytest", "--numprocesses=2", "--dist=worksteal"]
TEST_COMMANDS = {"test": PYTEST, "quick": [*PYTEST, "-m", "not slow"]}
CHECKS = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"])
# What pip prints, and what to do then. With no connection it finds no package either, so the order matters.
ADVICE = {
    r"No space left|not enough space|quota exceeded": "The disk is full. The set-up needs about 1.5 GB.",
    r"Long Path|WinError 206": "This folder's path is too long for Windows. Move it to a short one, like C:\\FuzzyHub.",
    r"Permission denied|Access is denied|Read-only file": "A folder cannot be written to. Move FuzzyHub to your own.",
    r"CERTIFICATE_VERIFY_FAILED": "The package server's certificate is not trusted. Set PIP_CERT to your company's.",
    r"NewConnectionError|ProxyError|NameResolutionError|timed out|Connection (broken|reset|aborted)": (
        "The package server cannot be reached. Check the connection, and any proxy (HTTPS_PROXY)."
    ),
    r"No matching distribution|ResolutionImpossible|Failed (building|to build)|metadata-generation-failed": (
        "A package has no build for this Python on this computer. Try a 64-bit Python from 3.11 to 3.13."
    ),
    r"ensurepip": "This Python cannot install pip into .venv. On Debian and Ubuntu, install python3-venv.",
}


class SetUpFailed(Exception):
    """It holds what the failed step printed."""


def unsupported() -> str:
    """Why FuzzyHub cannot be installed for this Python, if that is known beforehand."""
    version = tuple(sys.version_info[:2])
    if version < OLDEST_PYTHON:
        return "FuzzyHub needs Python {}.{} or newer. This is {}.{}.".format(*OLDEST_PYTHON, *version)
    if (sys.platform, platform.machine()) == ("darwin", "x86_64") and version > NEWEST_PYTHON_ON_INTEL_MACS:
        message = "On an Intel Mac, FuzzyHub's compiler (Numba) needs Python {}.{} or older. This is {}.{}."
        return message.format(*NEWEST_PYTHON_ON_INTEL_MACS, *version)
    return ""


def explain(output: str) -> str:
    advice = next((text for sign, text in ADVICE.items() if re.search(sign, output)), "The lines above say why.")
    return f"{output.strip()}\n\nThe set-up failed. {advice}"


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
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--prefer-binary", "--editable", target]
    pip = subprocess.run(command, cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace")
    if pip.returncode:
        raise SetUpFailed(pip.stderr)
    (test_stamp if with_tests else app_stamp).touch()


def check() -> int:
    """Every check runs, so that one go shows all faults."""
    statuses = [subprocess.call([str(PYTHON), "-m", *command], cwd=ROOT) for command in CHECKS]
    return 1 if any(statuses) else 0


def main(arguments: "list[str]") -> int:
    if unsupported():
        sys.exit(unsupported())
    task = arguments[0] if arguments else ""
    try:
        set_up(with_tests=task == "check" or task in TEST_COMMANDS)
    except (OSError, subprocess.CalledProcessError, SetUpFailed) as error:
        sys.exit(explain(str(error)))
    if task == "check":
        return check()
    module = [*TEST_COMMANDS[task], *arguments[1:]] if task in TEST_COMMANDS else ["fuzzyhub", "app", *arguments]
    command = [str(PYTHON), "-m", *module]
    os.chdir(ROOT)
    if os.name != "nt":
        os.execv(command[0], command)  # Signals then reach the server itself.
    signal.signal(signal.SIGINT, lambda *_: None)  # The server gets the same Ctrl-C, and ends in good order.
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
