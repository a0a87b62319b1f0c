import pytest
from streamlit.testing.v1 import AppTest

from fuzzyhub.io.reading.cells import opening
from fuzzyhub.ui.text import plain

SITES = "id\tx\ty\nA\t0\t0\nB\t3\t4\n"


def page():
    import streamlit as st

    from fuzzyhub.ui.upload import upload_panel

    if not st.session_state.get("elsewhere"):
        st.session_state["returned"] = upload_panel()


@pytest.fixture
def app():
    return AppTest.from_function(page, default_timeout=30).run()


def paste(app, **tables):
    for kind, cells in tables.items():
        app.text_area(key=f"upload_cells_{kind}").set_value(cells)
        app.button(key=f"upload_paste_{kind}").click().run()
    assert not app.exception


def used(app):
    app.button(key="upload_use").click().run()
    assert not app.exception
    return app.session_state["returned"]


def test_the_dataset_is_returned_only_when_the_button_is_pressed(app):
    paste(app, flows="from\tto\tqty\nA\tB\t5", sites=SITES)
    assert [metric.value for metric in app.metric] == ["2", "1", "5"]
    assert app.session_state["returned"] is None
    app.number_input(key="upload_rate").set_value(2.0).run()
    assert used(app).costs[0, 1] == 10
    assert app.run().session_state["returned"] is None


def test_answers_survive_a_page_switch_and_nothing_is_parsed_again(app, monkeypatch):
    paste(app, flows="from\tto\tqty\nA\tB\t1.500", sites=SITES)
    monkeypatch.delattr(opening, "read_delimited")
    assert app.button(key="upload_use").disabled
    assert app.dataframe[0].value.loc[2, "C"] == "1.500"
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
    app.selectbox(key="upload_flows_columns_flow").set_value("kg").run()
    assert used(app).flows[0, 1] == 70


def test_history_controls(app):
    paste(app, flows="week\tfrom\tto\tqty\n1\tA\tB\t10\n2\tA\tB\t20", sites=SITES)
    assert not any("--" in notice for notice in used(app).notices)
    app.selectbox(key="upload_history").set_value("type2").run()
    app.slider(key="upload_percentiles").set_value((60, 100)).run()
    assert "percentiles must ascend" in app.error[0].value
    app.slider(key="upload_percentiles").set_value((0, 100)).run()
    assert [corner[0, 1] for corner in used(app).corners.values()] == [10, 12.5, 17.5, 20]


def test_a_column_for_each_month_is_offered_as_a_history(app):
    paste(app, flows="from\tto\tJan\tFeb\nA\tB\t10\t20", sites=SITES)
    app.selectbox(key="upload_history").set_value("type1").run()
    assert used(app).flows[0, 1] == 15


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
