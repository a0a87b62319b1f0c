import os

import pytest

from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.processes.workers import run_in_worker
from tests.solve import errands


def test_requests_do_not_arrive_on_standard_input():
    assert run_in_worker(errands.read_standard_input, (), cancelled=Stop(120), grace=0) == b""


def test_a_worker_can_load_scipy_while_it_listens():
    assert run_in_worker(errands.load_scipy, (), cancelled=Stop(120), grace=0) == 6


@pytest.mark.skipif(os.name == "nt", reason="workers keep their priority on Windows")
def test_a_worker_gives_way_to_its_parent():
    niceness, session = run_in_worker(errands.scheduling, ())
    assert niceness > os.nice(0) or niceness == 19
    # Linux shares the cores equally between sessions, whatever their priority.
    assert session == os.getsid(0)
