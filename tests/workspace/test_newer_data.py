"""Newer data changes the flows, and nothing else unasked."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from fuzzyhub import Baseline, InputError, load_sample
from fuzzyhub.core.model.problem import build_problem
from fuzzyhub.io.reading import Source
from fuzzyhub.io.reading.joining.assemble import Reading
from fuzzyhub.resources import SAMPLE_FOLDER
from fuzzyhub.workspace.uploads import Upload
from fuzzyhub.workspace.work import Work
from fuzzyhub.workspace.workspace import Workspace
from tests.ui.support import six_sites
from tests.workspace.files import FRENCH, TOWNS, depots, dropped, shipments, use

NEXT_QUARTER = range(13, 16)


@pytest.fixture(params=["in the same tab", "after a reload"])
def upload(request, workspace):
    """The carrier's year is in use. No shipment names its hub at Kassel."""
    first = Upload()
    use(workspace, shipments(), depots("Berlin", "Kassel"), upload=first)
    return first if request.param == "in the same tab" else Upload()


@pytest.fixture
def workspace(store):
    return Workspace(Work(store))


def yearly(workspace, site):
    study = workspace.study
    problem, position = build_problem(study.dataset, workspace.scenario.settings), study.dataset.sites.index(site)
    figures = problem.tariff.fixed_costs[position], problem.capacities.full[position]
    return pytest.approx([figure * study.units.periods_per_year for figure in figures])


def place(workspace, site):
    sites = workspace.study.dataset.sites
    return sites.coordinates[sites.index(site)].tolist()


def test_a_quarter_alone_keeps_the_period_the_hubs_and_the_scenarios(workspace, upload):
    workspace.copy("Base", "Second")
    settings = workspace.scenario.settings
    said = use(workspace, shipments(NEXT_QUARTER), upload=upload)
    assert "3 months, January 2025 to March 2025" in said and "hubs" not in said
    assert (workspace.study.units.period, workspace.scenario.name) == ("month", "Second")
    assert (workspace.scenario.settings, workspace.scenario.today.hubs) == (settings, ("Berlin", "Kassel"))
    assert yearly(workspace, "Kassel") == [120_000, 24_000]


def test_a_stray_postcode_does_not_rename_a_hub(workspace, upload):
    use(workspace, shipments(NEXT_QUARTER, more="2025-02-10,Berlin,14467,Munich,80331,1,90"), upload=upload)
    dataset = workspace.study.dataset
    assert workspace.scenario.today.hubs == ("Berlin", "Kassel")
    assert dataset.lanes.sent(dataset.lanes.typical, len(dataset.sites))[dataset.sites.index("Berlin")] > 400
    assert yearly(workspace, "Berlin") == [120_000, 24_000]


def test_a_further_quarter_gives_what_the_whole_file_would(workspace, upload, store):
    assert "15 months" in use(workspace, shipments(range(12, 16)), upload=upload, way="extend")
    whole = dropped(Workspace(Work(store)), shipments(range(1, 16))).outcome().dataset.lanes
    lanes = workspace.study.dataset.lanes
    assert lanes.history.labels == whole.history.labels
    assert lanes.flows == pytest.approx(whole.flows) and lanes.corners["high"] == pytest.approx(whole.corners["high"])
    assert not upload.files


def test_a_list_of_sites_alone_replaces_todays_hubs_and_keeps_the_flows(workspace, upload):
    before = workspace.study.dataset.lanes.history.flows
    said = use(workspace, depots("Munich", "Hanover", name="hubs 2025.csv", capacity=36_000), upload=upload)
    assert "Today's hubs become Munich and Hanover, in place of Berlin and Kassel." in said and "Gone" in said
    assert workspace.scenario.today.hubs == ("Munich", "Hanover")
    assert np.array_equal(workspace.study.dataset.lanes.history.flows, before)
    assert yearly(workspace, "Hanover") == [120_000, 36_000]


def test_the_planners_own_hubs_of_today_outlive_the_same_list(workspace, upload):
    workspace.change("Base", today=Baseline(("Munich",)))
    use(workspace, shipments(NEXT_QUARTER), depots("Berlin", "Kassel"), upload=upload)
    assert workspace.scenario.today.hubs == ("Munich",)


def test_another_country_is_a_new_study(workspace, upload):
    use(workspace, shipments(towns=FRENCH), upload=upload)
    assert set(workspace.study.dataset.sites.ids) == set(FRENCH)
    assert workspace.scenario.today.hubs == ()


def test_the_planner_may_start_afresh_from_flows_that_fit(workspace, upload):
    use(workspace, shipments(NEXT_QUARTER), upload=upload, way="new")
    assert set(workspace.study.dataset.sites.ids) == set(TOWNS)


def test_another_unit_of_flow_is_a_new_study(workspace):
    use(workspace, shipments(), depots("Berlin"), upload=(upload := Upload()))
    upload.follow(workspace)
    upload.set_option("columns", "Weight (kg)", "flows", "flow")
    upload.use(workspace)
    assert workspace.study.units.flow == "kg"


def test_a_corrected_place_stays_and_a_corrected_lane_is_named(workspace):
    first = dropped(workspace, shipments(), depots("Berlin", "Kassel"))
    first.correct_place("Kassel", "51, 9")
    first.use(workspace)
    workspace.change("Base", settings=replace(workspace.scenario.settings, lane_flows={("Berlin", "Munich"): 5}))
    said = use(workspace, shipments(NEXT_QUARTER), depots("Berlin", "Kassel"))
    assert place(workspace, "Kassel") == [9, 51]
    assert "your corrected flows still overrule the file: Berlin to Munich" in said


def test_a_correction_is_no_obstacle_once_its_file_is_removed(workspace):
    upload = dropped(workspace, shipments(), hubs := depots("Kassel"))
    upload.correct_place("Kassel", "51, 9")
    upload.set_kind(hubs, None)
    upload.set_option("columns", "Pallets", "flows", "flow")
    assert set(upload.outcome().dataset.sites.ids) == set(TOWNS)


def test_a_site_with_given_coordinates_can_be_moved(workspace):
    sites = Source("sites.csv", b"id,lat,lon\nA,50,8\nB,52,13")
    upload = dropped(workspace, Source("flows.csv", b"from,to,flow\nA,B,5"), sites)
    upload.correct_place("B", "48, 11")
    upload.use(workspace)
    assert place(workspace, "B") == [11, 48]


def test_flows_alone_keep_the_table_of_costs_and_places_on_a_plane(work_on):
    study = six_sites()
    workspace, ids = work_on(study), study.dataset.sites.ids
    rows = "\n".join(f"{start},{end},7" for start in reversed(ids) for end in ids if start != end)
    use(workspace, Source("flows.csv", f"from,to,flow\n{rows}".encode()))
    new = workspace.study.dataset
    order = [new.sites.index(site) for site in ids]
    assert np.array_equal(new.costs[np.ix_(order, order)], study.dataset.costs)
    assert np.array_equal(new.sites.coordinates[order], study.dataset.sites.coordinates)
    assert (new.flows.max(), workspace.study.units, workspace.scenario.solution) == (7, study.units, None)


def test_a_site_that_the_table_of_costs_lacks_is_named(workspace):
    costs = "\n".join(f"{start},{end},3" for start in TOWNS for end in TOWNS if start != end)
    use(workspace, shipments(), depots("Berlin"), Source("costs.csv", f"from,to,cost\n{costs}".encode()))
    upload = dropped(workspace, shipments(NEXT_QUARTER, TOWNS | {"Bremen": "28195"}))
    with pytest.raises(InputError, match="table of costs lacks Bremen"):
        upload.use(workspace)


def test_demand_alone_keeps_the_plants_and_the_candidates(work_on):
    study = load_sample("manufacturer")
    workspace = work_on(study)
    use(workspace, Source("flows.csv", (SAMPLE_FOLDER / "manufacturer" / "flows.csv").read_bytes()))
    new = workspace.study.dataset
    assert (set(new.plants), new.sites.candidates.sum()) == (
        set(study.dataset.plants),
        study.dataset.sites.candidates.sum(),
    )
    assert workspace.scenario.settings == study.scenario().settings


def test_a_fault_in_a_reader_leaves_the_files_in_place(workspace, monkeypatch, hidden_errors):
    monkeypatch.setattr(Reading, "dataset", lambda _: 1 / 0)
    upload = dropped(workspace, shipments())
    assert "a fault in FuzzyHub" in str(upload.outcome().error) and upload.files
    hidden_errors.clear()


def test_a_weekday_operation_is_read_by_the_working_day_and_so_is_its_next_file(workspace):
    def weekdays(month):
        days = (day for day in (date(2024, month, number) for number in range(1, 29)) if day.weekday() < 5)
        return Source(
            "days.csv", ("Date,From,To,Pallets\n" + "".join(f"{day},Berlin,Hamburg,70\n" for day in days)).encode()
        )

    upload = dropped(workspace, weekdays(1))
    upload.set_option("period", "day")
    upload.use(workspace)
    for _ in range(2):
        assert (workspace.study.units.period, workspace.study.dataset.lanes.typical.sum()) == ("working day", 70)
        use(workspace, weekdays(2))


def test_a_chosen_network_that_the_new_flows_overload_is_named_beforehand(work_on):
    study = six_sites(capacity=1000)
    scenario, ids = study.scenario(), study.dataset.sites.ids
    workspace = work_on(study.with_scenario(scenario.with_choice(scenario.solution, scenario.decision.plan)))
    for flow, is_overloaded in ((1, False), (500, True)):
        rows = "\n".join(f"{start},{end},{flow}" for start in reversed(ids) for end in ids if start != end)
        said = use(workspace, Source("flows.csv", f"from,to,flow\n{rows}".encode()))
        assert ("chosen by hand will be left aside" in said) == is_overloaded
