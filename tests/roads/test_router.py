"""`--router` against a real OSRM on the loopback address, and against a stand-in that misbehaves."""

import json
import socket
import subprocess
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from fuzzyhub import InputError, Sites, road_distances
from fuzzyhub.cli import main
from fuzzyhub.roads import router

KM_IN_A_DEGREE = 111.3
# An L of road from west to north, with a one-way street across its corner, and a road of its own further east.
MAP = """<osm version="0.6">
  <node id="1" lon="10.0" lat="0.0"/> <node id="2" lon="10.1" lat="0.0"/> <node id="3" lon="10.1" lat="0.1"/>
  <node id="4" lon="11.0" lat="0.0"/> <node id="5" lon="11.1" lat="0.0"/>
  <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>
  <way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/></way>
  <way id="3"><nd ref="1"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="oneway" v="yes"/></way>
  <way id="4"><nd ref="4"/><nd ref="5"/><tag k="highway" v="primary"/></way>
</osm>"""


def sites_at(**places):
    return Sites(tuple(places), coordinates=list(places.values()), geographic=True)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def osrm(tmp_path_factory):
    """The address of a server that takes tables of at most 10 by 10."""
    installed = find_spec("osrm")
    package = Path(installed.origin).parent if installed else Path(sys.prefix) / "osrm-bindings" / "osrm"
    if not (package / "bin" / "osrm-routed").exists():
        pytest.skip("the test extra has osrm-bindings only on Linux with Python 3.12 or newer; .ci/run adds it to 3.11")
    folder, port = tmp_path_factory.mktemp("osrm"), free_port()
    (folder / "map.osm").write_text(MAP)
    for program, *arguments in (
        ["osrm-extract", "map.osm", "--profile", package / "share" / "profiles" / "car.lua"],
        ["osrm-contract", "map.osrm"],
    ):
        subprocess.run([package / "bin" / program, *arguments], cwd=folder, check=True, capture_output=True)
    options = ["--ip", "127.0.0.1", "--port", str(port), "--threads", "1", "--max-table-size", "10"]
    command = [package / "bin" / "osrm-routed", "map.osrm", *options]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(200):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def test_the_command_writes_each_direction_of_a_real_router(osrm, tmp_path):
    (tmp_path / "sites.csv").write_text("id,lat,lon\n01,0,10\nNA,0.1,10.1\n")
    arguments = ["--sites", tmp_path / "sites.csv", "--coordinates", "degrees", "--output", tmp_path / "km.csv"]
    assert main(["distances", *map(str, arguments), "--router", osrm]) == 0
    header, west, north = (line.split(",") for line in (tmp_path / "km.csv").read_text().splitlines())
    assert (header[1:], west[0], north[0]) == (["01", "NA"], "01", "NA")
    assert float(west[2]) == pytest.approx(0.1 * 2**0.5 * KM_IN_A_DEGREE, rel=0.01)
    assert float(north[1]) == pytest.approx(0.2 * KM_IN_A_DEGREE, rel=0.01)


def test_a_large_table_is_paged_within_the_servers_limit(osrm):
    lons, progress = np.random.default_rng(0).permutation(np.linspace(10.04, 10.08, 25)), []
    sites = sites_at(**{f"s{number}": (lon, 0) for number, lon in enumerate(lons)})
    table = road_distances(sites, router=osrm, on_progress=lambda *step: progress.append(step))
    assert table.km == pytest.approx(np.abs(lons[:, None] - lons) * KM_IN_A_DEGREE, abs=0.01)
    assert len(progress) > 4 and progress == sorted(progress) and progress[-1] == (625, 625)


def test_sites_far_from_a_road_are_refused_by_name(osrm):
    with pytest.raises(InputError, match="no road within 5 km of Buoy, Reef "):
        road_distances(sites_at(West=(10, 0), Buoy=(10, -0.5), Reef=(12, 1)), router=osrm)


def test_a_pair_with_no_route_falls_back_with_a_notice(osrm):
    sites = sites_at(West=(10, 0), Corner=(10.1, 0), Island=(11.05, 0))
    table = road_distances(sites, router=osrm)
    assert table.km[2] == pytest.approx(1.25 * sites.distances()[2])
    assert table.km[0, 1] == pytest.approx(0.1 * KM_IN_A_DEGREE, rel=0.01)
    assert "West and Island" in table.notices[0]


@pytest.fixture
def answering(monkeypatch):
    """Asks a server that gives these statuses and bodies in turn."""
    monkeypatch.setattr(router, "_PAUSES", (0, 0))
    answers = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = answers.pop(0)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    def ask(*given):
        answers.extend(given)
        return road_distances(sites_at(a=(0, 0), b=(1, 1)), router=f"http://127.0.0.1:{server.server_port}")

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield ask
        server.shutdown()


def test_a_busy_server_is_asked_again(answering):
    table = {"code": "Ok", "distances": [[0, 1500], [2500, 0]], "sources": [{"distance": 0}] * 2}
    assert answering((503, ""), (429, ""), (200, table)).km.tolist() == [[0, 1.5], [2.5, 0]]


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ([(500, "")] * 3, r"failed 3 times \(HTTP status 500\)"),
        ([(200, "Welcome")], "does not answer as OSRM does"),
        ([(200, {"code": "Ok", "durations": []})], "did not send OSRM's table"),
        ([(400, {"code": "InvalidOptions", "message": "No such profile"})], "refused: No such profile"),
        ([(400, {"code": "TooBig"})] * 2, "even the smallest"),
    ],
)
def test_a_failure_says_what_the_server_did(answering, answers, message):
    with pytest.raises(InputError, match=message):
        answering(*answers)


@pytest.mark.parametrize("address", ["", "osrm", "http://", "http://127.0.0.1:port"])
def test_an_address_must_be_whole(address):
    with pytest.raises(InputError, match="http://HOST:PORT"):
        road_distances(sites_at(a=(0, 0), b=(1, 1)), router=address)
