import gc
import os
import stat
from dataclasses import replace

import pytest

from fuzzyhub import InputError, Preferences, Units, load_sample
from fuzzyhub.io.study.store import Store, new_token
from fuzzyhub.workspace.first_guess import first_settings
from fuzzyhub.workspace.workspace import Tab, Workspace
from tests.ui.support import sentence, six_sites, wait_until


@pytest.mark.parametrize("token", ["", "../other", "A" * 64, "a" * 63, "a" * 64 + "\n", None])
def test_only_a_token_names_a_store(token):
    with pytest.raises(ValueError, match="token"):
        Store(token)


def test_a_store_is_private_and_does_not_hold_its_token(store):
    token = new_token()
    own = Store(token)
    own.save(six_sites())
    assert store.load() is None
    assert sentence(Store(token).load()) == sentence(six_sites())
    assert token not in str(own.folder)
    assert os.name == "nt" or stat.S_IMODE(own.folder.stat().st_mode) == 0o700


def test_nothing_is_stored_before_the_first_change(store):
    workspace = Workspace(store)
    workspace.receive("Base", lambda scenario: scenario)
    assert not store.folder.exists()
    workspace.change("Base", preferences=Preferences(goal=(1, 2)))
    assert Workspace(store).scenario.preferences.goal == (1, 2)


def test_a_damaged_study_is_set_aside_and_never_overwritten(store):
    store.save(six_sites())
    (store.folder / "study.fuzzyhub").write_bytes(b"PK cut short")
    workspace = Workspace(store)
    assert "damaged" in workspace.load_fault
    workspace.change_study(units=Units())
    assert [earlier.path.read_bytes() for earlier in store.earlier()] == [b"PK cut short"]


def test_work_goes_on_when_it_cannot_be_saved(store):
    workspace = Workspace(store)
    store.folder.parents[1].write_text("a file where the folder should be")
    workspace.copy("Base", "Second")
    assert workspace.scenario.name == "Second"
    assert "cannot be used" in workspace.save_fault
    with pytest.raises(InputError, match="present study stays open"):
        workspace.open(six_sites())
    assert workspace.names == ["Base", "Second"]


def test_a_failed_save_is_tried_again_even_after_the_last_tab_has_closed(store, monkeypatch):
    monkeypatch.setattr("fuzzyhub.workspace.workspace._SECONDS_BETWEEN_TRIES", 0.01)
    workspace, obstacle = Workspace(store), store.folder.parents[1]
    obstacle.write_text("a file where the folder should be")
    workspace.copy("Base", "Second")
    assert workspace.save_fault
    del workspace
    gc.collect()
    obstacle.unlink()
    wait_until(store.load)
    assert Workspace(store).names == ["Base", "Second"]


def test_what_a_crash_left_in_the_store_is_removed(store):
    store.save(six_sites())
    leftover = store.folder / f".{'0' * 32}.tmp"
    leftover.write_bytes(b"PK half a study")
    os.utime(leftover, (0, 0))
    Workspace(store)
    assert [path.name for path in store.folder.iterdir()] == ["study.fuzzyhub"]


def test_each_tab_keeps_its_own_scenario_through_a_rename(store):
    tab = first = Tab()
    workspace = Workspace(store, lambda: tab)
    workspace.copy("Base", "Second")
    tab = Tab()
    assert workspace.scenario.name == "Second"
    workspace.select("Base")
    workspace.rename("Second", "Winter")
    assert workspace.scenario.name == "Base"
    tab = first
    assert workspace.scenario.name == "Winter"


def test_opening_other_data_leaves_a_way_back(work_on, store):
    workspace = work_on(six_sites())
    dataset = load_sample("us-flights").dataset
    workspace.open_data(dataset)
    assert (workspace.scenario.settings, workspace.study.units) == (first_settings(dataset), Units())
    workspace.reopen(*store.earlier())
    assert sentence(workspace.study) == sentence(six_sites())
    assert [earlier.label for earlier in store.earlier()] == ["US flights in 2008, with 1 scenario"]


def test_new_figures_for_the_same_sites_keep_the_scenarios_but_not_their_results(work_on):
    study = six_sites(closed=["B"])
    workspace = work_on(study)
    workspace.copy("Base", "Second")
    workspace.open_data(replace(study.dataset, flows=2 * study.dataset.flows))
    assert (workspace.names, workspace.study.units) == (["Base", "Second"], study.units)
    assert (workspace.scenario.settings.closed, workspace.scenario.solution) == (("B",), None)
    with_ranges = replace(study.dataset, corners={"high": 2 * study.dataset.flows})
    workspace.open_data(with_ranges)
    assert (workspace.scenario.settings.closed, workspace.scenario.settings.spread) == (("B",), None)


def test_scenarios_are_named_copied_and_deleted(work_on, store):
    workspace = work_on(six_sites())
    workspace.copy("Base", workspace.free_name())
    for name, cause in (("Base", "already"), ("  ", "needs a name")):
        with pytest.raises(InputError, match=cause):
            workspace.rename("Scenario 2", name)
    workspace.rename("Scenario 2", " Winter ")
    assert Workspace(store).scenario.name == "Winter"
    workspace.remove("Winter")
    with pytest.raises(InputError, match="at least one"):
        workspace.remove("Base")
    assert Workspace(store).names == ["Base"]
