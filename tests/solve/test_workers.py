from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.processes.workers import run_in_worker
from tests.solve import errands


def test_requests_do_not_arrive_on_standard_input():
    assert run_in_worker(errands.read_standard_input, (), cancelled=Stop(120), grace=0) == b""


def test_a_worker_can_load_scipy_while_it_listens():
    assert run_in_worker(errands.load_scipy, (), cancelled=Stop(120), grace=0) == 6
