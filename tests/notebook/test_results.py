from io import BytesIO

import folium
import pandas as pd
import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect

import fuzzyhub as fh
from fuzzyhub.report.documents import build_report
from tests.figures.cases import HOSTILE, hostile_study, six_sites, swept, tight_network, with_what_ifs
from tests.report.opening import open_offline

GOAL = fh.Preferences(goal=(2200, 2400))


def offered(function, result):
    with pytest.raises(fh.InputError, match=r"has no \w+ \"Nothing\"") as refusal:
        function(result, "Nothing")
    return str(refusal.value).partition("It has ")[2].removesuffix(".").split(", ")


@pytest.fixture(scope="module")
def study():
    solution = tight_network()
    scenario = fh.Scenario(settings=solution.problem.settings, solution=solution)
    return fh.Study(solution.problem.dataset, [with_what_ifs(scenario, solution.problem.dataset)])


@pytest.mark.slow
def test_each_sheet_of_results_is_a_frame_with_the_same_numbers(study):
    book = pd.read_excel(BytesIO(build_report(study, "xlsx")), sheet_name=None, engine="calamine")
    names = list(book)[1 : list(book).index("Chart data")]
    assert offered(fh.table, study) == names
    for name in names:
        frame, numbers = fh.table(study, name), book[name].select_dtypes("number").dropna(axis=1, how="all")
        assert list(frame) == list(book[name])
        if name != "Settings":
            pd.testing.assert_frame_equal(frame[list(numbers)], numbers, check_dtype=False)


def test_a_table_follows_the_decision():
    levels = fh.table(fh.decide(six_sites(), GOAL), "levels")
    assert levels.loc[levels["Decision (μ_D)"].idxmax(), ["Best", "Level (α)"]].tolist() == ["★", 0.4]
    assert "Levels" not in offered(fh.table, six_sites(flow_type="crisp"))
    assert fh.table(swept(six_sites(), "hubs", [1, 2]))["Number of hubs (p)"].tolist() == [1, 2]


@pytest.mark.slow
def test_each_chart_that_is_offered_draws(study):
    for result in (study, swept(six_sites(), "k", [1, 2])):
        for name in offered(fh.chart, result):
            assert isinstance(figure := fh.chart(result, name), go.Figure)
            assert figure.data, name


def test_what_is_no_result_is_refused():
    solution = six_sites()
    for result in (solution.crisp, fh.Scenario(settings=solution.problem.settings)):
        with pytest.raises(fh.InputError, match=r"not a Plan|not been solved"):
            fh.table(result)


def test_a_chart_and_the_map_show_offline_as_a_cells_result(page, tmp_path):
    study = hostile_study()
    drawn = fh.network_map(study)
    assert isinstance(drawn, folium.Map)
    drawn._repr_html_()  # A cell may be shown twice.
    outputs = fh.chart(study, "Loads")._repr_html_() + drawn._repr_html_()
    (file := tmp_path / "notebook.html").write_text(f'<meta charset="utf-8">{outputs}', encoding="utf-8")
    open_offline(page, file)
    expect(page.frame_locator("iframe").nth(0).locator(".ytick text")).to_have_count(
        len(study.scenario().solution.crisp.hubs)
    )
    labels = page.frame_locator("iframe").nth(1).locator(".hub-label")
    expect(labels).to_have_count(len(study.scenario().solution.crisp.hubs))
    assert set(labels.all_text_contents()) <= set(HOSTILE)
