import json

import pytest

from fuzzyhub.cli import main

pytestmark = pytest.mark.slow
QUICK = ["--sample", "dairy-ledger", "--alphas", "0.5:0.5:0.1", "--gap", "0.03", "--json"]


def test_the_dairy_sample_gives_its_supply_its_sizes_and_a_report(capsys, tmp_path):
    study = str(tmp_path / "dairy.fuzzyhub")
    assert main(["solve", *QUICK, "--save", study]) == 0
    result = json.loads(capsys.readouterr().out)
    plan = result["levels"][0]
    parts = "transport_cost", "handling_cost", "opening_cost", "production_cost", "stock_cost"
    assert plan["total_cost"] == pytest.approx(sum(plan[part] for part in parts))
    assert sum(one["volume"] for one in plan["supply"]) == pytest.approx(result["expected_volume"])
    assert plan["within_service"] >= 0.85
    assert set(plan["sizes"].values()) <= {3000, 6000, 12000}
    for suffix in ("html", "xlsx", "pptx"):
        assert main(["report", study, "--output", str(tmp_path / f"report.{suffix}")]) == 0
    assert "supply the hubs with 3 products" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_sweep_of_the_service_floor_keeps_each_promise(capsys):
    assert main(["sweep", *QUICK, "--min-service", "0.8:0.95:0.15,250"]) == 0
    cases = json.loads(capsys.readouterr().out)["cases"]
    assert [case["plan"]["within_service"] >= case["value"] for case in cases] == [True, True]
