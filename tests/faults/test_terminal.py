"""Pipes and Ctrl-C, which Windows handles in its own way."""

import json

import pytest

CTRL_C_DURING_A_JOB = """
import os, signal, threading
from fuzzyhub.solve.processes.workers import run_in_worker
from tests.solve.errands import wait_for_cancel

pressed = threading.Event()
signal.signal(signal.SIGINT, lambda *_: pressed.set())
ctrl_c = lambda _: os.kill(0, getattr(signal, "CTRL_C_EVENT", signal.SIGINT))
print(run_in_worker(wait_for_cancel, (), cancelled=pressed.is_set, report=ctrl_c, grace=60))
"""
CTRL_C_DURING_THE_IMPORTS = """
import runpy, sys

def press(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        raise KeyboardInterrupt

sys.addaudithook(press)
runpy.run_module("fuzzyhub", run_name="__main__")
"""
COMMAND_LINE = "import sys, fuzzyhub.cli; sys.stdout.reconfigure(encoding='cp1252'); sys.exit(fuzzyhub.cli.main())"


@pytest.mark.slow
def test_ctrl_c_reaches_the_parent_alone_and_the_worker_still_answers(python):
    done = python(CTRL_C_DURING_A_JOB, own_console=True)
    assert done.stdout.strip() == "the best so far", done.stderr


def test_ctrl_c_during_the_imports_ends_quietly(python):
    done = python(CTRL_C_DURING_THE_IMPORTS, "solve", "--sample", "six-sites")
    assert (done.returncode, done.stderr) == (130, "")


@pytest.mark.slow
def test_symbols_and_names_reach_a_pipe_as_they_are(python, tmp_path):
    (tmp_path / "flows.csv").write_text("from,to,flow\nŁódź,北京,5\n北京,Łódź,1\n", encoding="utf-8")
    (tmp_path / "costs.csv").write_text("from,to,cost\nŁódź,北京,2\n北京,Łódź,2\n", encoding="utf-8")
    done = python(
        COMMAND_LINE, *["solve", "--flows", "flows.csv", "--costs", "costs.csv", "--hubs", "2", "--spread", "0.1"]
    )
    assert [text for text in ("α", "Łódź", "北京") if text not in done.stdout] == [], done.stderr


@pytest.mark.slow
def test_a_sweep_in_worker_processes_ends(python):
    done = python(COMMAND_LINE, *["sweep", "--sample", "six-sites", "--hubs", "1:3", "--json"])
    assert [len(case["crisp"]["hubs"]) for case in json.loads(done.stdout)["cases"]] == [1, 2, 3], done.stderr
