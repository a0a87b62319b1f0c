"""`run.py` names the true cause when it cannot install."""

import subprocess
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import run

NO_VERSION = "ERROR: No matching distribution found for numba>=0.68"


@pytest.mark.parametrize(
    ("printed", "advice"),
    [
        (f"WARNING: Retrying after connection broken by 'NewConnectionError'\n{NO_VERSION}", "Check the connection"),
        (NO_VERSION, "no build for this Python"),
        ("ERROR: Could not install packages due to an OSError: [Errno 28] No space left on device", "disk is full"),
        ("HINT: This error might have occurred since this system does not have Windows Long Path support", "too long"),
        ("ERROR: Something new", "lines above say why"),
    ],
)
def test_a_failed_install_is_explained_by_what_pip_printed(monkeypatch, tmp_path, printed, advice):
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run.venv, "create", lambda *_, **__: None)
    monkeypatch.setattr(run, "unsupported", str)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: subprocess.CompletedProcess(command, 1, "", printed))
    with pytest.raises(SystemExit) as ended:
        run.main([])
    output, verdict = str(ended.value).split("\n\n")
    assert output == printed
    assert advice in verdict
    assert ("connection" in verdict) == ("connection" in advice)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("machine", "minor", "is_refused"), [("x86_64", 13, False), ("x86_64", 14, True), ("arm64", 14, False)]
)
def test_an_intel_mac_is_told_which_python_it_needs(monkeypatch, machine, minor, is_refused):
    monkeypatch.setattr(run, "sys", SimpleNamespace(platform="darwin", version_info=(3, minor, 0)))
    monkeypatch.setattr(run.platform, "machine", lambda: machine)
    assert ("Intel Mac" in run.unsupported()) == is_refused


@pytest.mark.parametrize(
    ("system", "machine", "version"),
    [("darwin", "x86_64", "0.62.1"), ("darwin", "arm64", "0.68"), ("linux", "x86_64", "0.68")],
)
def test_each_platform_asks_for_a_numba_that_has_wheels_for_it(system, machine, version):
    lines = (run.ROOT / "requirements.txt").read_text().splitlines()
    wanted = [Requirement(line) for line in lines if line.startswith("numba")]
    (numba,) = (one for one in wanted if one.marker.evaluate({"sys_platform": system, "platform_machine": machine}))
    assert version in numba.specifier
