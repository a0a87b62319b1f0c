import pytest
from streamlit.testing.v1 import AppTest

from fuzzyhub.io.reading.cells import opening
from fuzzyhub.ui.text import plain

SITES = "id\tx\ty\nA\t0\t0\nB\t3\t4\n"


def page():
    import streamlit as st

    from fuzzyhub.ui.upload import state, upload_panel

    if not st.session_state.get("elsewhere"):
        st.session_state["returned"] = state.outcome() if upload_panel() else None


@pytest.fixture
def app():
    return AppTest.from_function(page, default_timeout=30).run()


def paste(app, **tables):
    for kind, cells in tables.items():
        app.text_area(key="upload_cells").set_value(cells)
        app.button(key=f"upload_paste_{kind}").click().run()
    assert not app.exception


def used(app):
    app.button(key="upload_use").click().run()
    assert not app.exception
    return app.session_state["returned"].dataset


def test_the_dataset_is_returned_only_when_the_button_is_pressed(app):
    paste(app, flows="from\tto\tqty\nA\tB\t5", sites=SITES)
    assert app.session_state["returned"] is None
    app.number_input(key="upload_rate").set_value(2.0).run()
    assert used(app).costs[0, 1] == 10
    assert app.run().session_state["returned"] is None


def test_answers_survive_a_page_switch_and_nothing_is_parsed_again(app, monkeypatch):
    paste(app, flows="from\tto\tqty\nA\tB\t1.500", sites=SITES)
    monkeypatch.delattr(opening, "read_delimited")
    assert app.button(key="upload_use").disabled
    app.radio[0].set_value("comma").run()
    for elsewhere in (True, False):
        app.session_state["elsewhere"] = elsewhere
        app.run()
    assert used(app).flows[0, 1] == 1500


def test_the_matrix_switch_and_the_column_picker(app):
    paste(app, flows="\tA\tB\nA\t0\t5\nB\t0\t0", sites=SITES)
    app.toggle(key="upload_flows_rows_are").set_value(True).run()
    assert used(app).flows[1, 0] == 5
    app.button(key="upload_remove_flows").click().run()
    paste(app, flows="from\tto\tflow\tkg\nA\tB\t5\t70")
    app.selectbox(key="upload_flows_meaning_3").set_value("flow").run()
    assert used(app).flows[0, 1] == 70


def test_history_controls(app):
    paste(app, flows="week\tfrom\tto\tqty\n1\tA\tB\t10\n2\tA\tB\t20", sites=SITES)
    assert not any("--" in notice.text for notice in used(app).notices)
    app.selectbox(key="upload_history").set_value("type2").run()
    app.slider(key="upload_percentiles").set_value((60, 100)).run()
    assert "percentiles must ascend" in app.error[0].value
    app.slider(key="upload_percentiles").set_value((0, 100)).run()
    assert [corner[0, 1] for corner in used(app).corners.values()] == pytest.approx([10, 12.5, 17.5, 20])


def test_a_column_for_each_month_is_read_as_a_history(app):
    paste(app, flows="from\tto\tJan\tFeb\nA\tB\t10\t20", sites=SITES)
    assert used(app).flows[0, 1] == 15


def months(count, flow=10, status="done"):
    rows = (
        f"{2022 + n // 12}-{n % 12 + 1:02}-{day}\tA\tB\t{flow + n}\t{status}"
        for n in range(count)
        for day in ("02", "27")
    )
    return "\n".join(["date\tfrom\tto\tpallets\tstatus", *rows])


@pytest.mark.slow
def test_dates_are_read_by_period_and_can_be_trimmed(app):
    paste(app, flows=months(14) + "\n2023-03-02\tA\tB\t1\tdone", sites=SITES)
    assert len(used(app).lanes.history.labels) == 15
    units = app.session_state["returned"].reading.units
    assert (units.flow, units.period) == ("pallets", "month")
    assert app.toggle(key="upload_partial_periods").label.startswith("Leave out the partial 2023")
    app.toggle(key="upload_partial_periods").set_value(True).run()
    app.toggle(key="upload_last_periods").set_value(True).run()
    assert used(app).lanes.history.labels[::11] == ("2022-03", "2023-02")
    app.selectbox(key="upload_history").set_value("").run()
    assert used(app).lanes.history is None


def test_dates_that_make_no_history_are_added_up(app):
    paste(app, flows="year\tfrom\tto\tqty\n2024\tA\tB\t10\n2024\tA\tB\t20", sites=SITES)
    assert used(app).flows[0, 1] == 30
    assert "could not be read by period" in app.warning[0].value


def test_cancelled_rows_are_pointed_out_and_newer_figures_are_read_alike(app):
    cancelled = "\n2022-01-15\tA\tB\t900\tCancelled"
    paste(app, flows=months(4) + cancelled, sites=SITES)
    assert "Cancelled" in app.warning[0].value
    app.button(key="upload_cancelled_4").click().run()
    app.selectbox(key="upload_history").set_value("type2").run()
    paste(app, flows=months(5, flow=20) + cancelled)
    newer = used(app)
    assert newer.lanes.history.flows[:, 0].tolist() == [40, 42, 44, 46, 48]
    assert "inner_low" in newer.lanes.corners
    paste(app, flows="origin\tdestination\tflow\nA\tB\t3")
    assert used(app).flows[0, 1] == 3


def test_the_two_ends_change_places(app):
    paste(app, flows="from\tto\tqty\nA\tB\t5", sites=SITES)
    app.selectbox(key="upload_flows_meaning_0").set_value("destination").run()
    assert used(app).sites.ids == ("B", "A")


def test_a_demand_list_is_asked_for_its_plants(app):
    paste(app, flows="city\tdemand\nLyon\t5\nLille\t7")
    app.text_input(key="upload_factory").set_value("Paris; Nantes").run()
    assert used(app).plants == ("Paris", "Nantes")
    app.toggle(key="upload_no_origin").set_value(True).run()
    assert used(app).plants == ()


def test_a_place_can_be_corrected(app):
    paste(app, flows="from\tto\tqty\nPortland\tSeattle\t5")
    for where in ("Qxqx", "Portland, ME"):
        app.selectbox(key="upload_site").set_value("Portland")
        app.text_input(key="upload_where").set_value(where)
        app.button(key="upload_move").click().run()
        assert len(app.error) == (where == "Qxqx")
    assert used(app).sites.coordinates[0, 0] == pytest.approx(-70.3, abs=0.1)


def test_flows_that_await_their_costs_are_no_error(app):
    paste(app, flows="from\tto\tqty\nA\tB\t5")
    assert not app.error
    assert "Add a costs table" in app.info[0].value


def test_all_faults_are_shown_as_typed(app):
    paste(app, flows="from\tto\tqty\nA\tB\t**x**\nB\tA\t-1\nA\tC\t2")
    assert r"\*\*x\*\*" in app.error[0].value
    assert "negative" in app.error[0].value


@pytest.mark.parametrize(
    ("text", "markdown"),
    [
        ("$5 and *b*", r"\$5 and \*b\*"),
        (":smile:", "\\:\u2060smile\\:"),
        ("a -> b", "a \\-\u2060\\> b"),
        ("www.x", "www\u2060\\.x"),
        ("تهران\n 10:30", r"تهران 10\:30"),
    ],
)
def test_plain_text_has_no_markup_left(text, markdown):
    assert plain(text) == markdown


def test_newer_figures_keep_the_measure_that_the_hubs_settled(app):
    flows = "from\tto\tpallets\tkg\nLyon\tMetz\t{}\t900"
    paste(app, flows=flows.format(2), sites="Hub\tCapacity (pallets)\nLyon\t50")
    assert used(app).flows[0, 1] == 2
    app.button(key="upload_remove_flows").click().run()
    app.button(key="upload_remove_sites").click().run()
    paste(app, flows=flows.format(3))
    assert used(app).flows[0, 1] == 3


def test_the_questions_about_meaning_can_be_answered_and_taken_back(app):
    flows = "from\tto\tkg\tstatus\nA\tB\t50\t\nA\tB\t-10\t\nA\tB\t7\tExclude"
    paste(app, flows=flows, costs="from\tto\trate per truck\nA\tB\t600", sites=SITES)
    app.radio[0].set_value("net").run()
    app.number_input(key="upload_units_per_cost").set_value(200.0).run()
    app.button(key="upload_set_flows_where_status").click().run()
    app.selectbox(key="upload_negatives").set_value("drop").run()
    dataset = used(app)
    assert (dataset.flows[0, 1], dataset.costs[0, 1]) == (57, 3)
