import gc
import os
import stat
from dataclasses import replace

import pytest

from fuzzyhub import InputError, Preferences, Units, load_sample, load_study
from fuzzyhub.io.study.store import Store, new_token
from fuzzyhub.workspace.work import Work
from fuzzyhub.workspace.workspace import Workspace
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
    workspace = Workspace(Work(store))
    workspace.work.update("Base", lambda scenario: scenario)
    assert not store.folder.exists()
    workspace.change("Base", preferences=Preferences(goal=(1, 2)))
    assert Workspace(Work(store)).scenario.preferences.goal == (1, 2)


def test_a_damaged_study_is_set_aside_and_never_overwritten(store):
    store.save(six_sites())
    (store.folder / "study.fuzzyhub").write_bytes(b"PK cut short")
    workspace = Workspace(Work(store))
    assert "damaged" in workspace.work.load_fault
    workspace.change_study(units=Units())
    assert [earlier.path.read_bytes() for earlier in store.earlier()] == [b"PK cut short"]


def test_work_goes_on_when_it_cannot_be_saved(store):
    workspace = Workspace(Work(store))
    store.folder.parents[1].write_text("a file where the folder should be")
    workspace.copy("Base", "Second")
    assert workspace.scenario.name == "Second"
    assert "cannot be used" in workspace.work.save_fault
    with pytest.raises(InputError, match="present study stays open"):
        workspace.open(six_sites())
    assert workspace.names == ["Base", "Second"]


def test_a_failed_save_is_tried_again_even_after_the_last_tab_has_closed(store, monkeypatch):
    monkeypatch.setattr("fuzzyhub.workspace.work._SECONDS_BETWEEN_TRIES", 0.01)
    workspace, obstacle = Workspace(Work(store)), store.folder.parents[1]
    obstacle.write_text("a file where the folder should be")
    workspace.copy("Base", "Second")
    assert workspace.work.save_fault
    del workspace
    gc.collect()
    obstacle.unlink()
    wait_until(store.load)
    assert Workspace(Work(store)).names == ["Base", "Second"]


def test_what_a_crash_left_in_the_store_is_removed(store):
    store.save(six_sites())
    leftover = store.folder / f".{'0' * 32}.tmp"
    leftover.write_bytes(b"PK half a study")
    os.utime(leftover, (0, 0))
    Workspace(Work(store))
    assert [path.name for path in store.folder.iterdir() if path.suffix != ".lock"] == ["study.fuzzyhub"]


def test_each_tab_keeps_its_own_scenario_through_a_rename(store):
    first = Workspace(Work(store))
    first.copy("Base", "Second")
    second = Workspace(first.work)
    assert second.scenario.name == "Second"
    second.select("Base")
    second.rename("Second", "Autumn")
    second.rename("Autumn", "Winter")
    assert first.refresh()
    assert (first.scenario.name, second.scenario.name) == ("Winter", "Base")


def test_an_old_tab_changes_no_study_that_it_does_not_show(work_on):
    old = work_on(six_sites())
    old.copy("Base", "Second")
    other = replace(old.study, units=Units(currency="CHF"))
    Workspace(old.work).open(other)
    for click in (lambda: old.remove("Second"), lambda: old.change_study(units=Units(period="day"))):
        with pytest.raises(InputError, match="in another tab"):
            click()
    assert old.study is other
    assert not old.refresh()
    old.remove("Second")
    assert old.names == ["Base"]


def test_two_servers_on_one_store_keep_each_others_changes(store):
    token = new_token()
    Store(token).save(six_sites())
    first, second = (Workspace(Work(Store(token))) for _ in range(2))
    first.copy("Base", "First's")
    with pytest.raises(InputError, match="in another tab"):
        second.copy("Base", "Second's")
    second.refresh()
    second.copy("Base", "Second's")
    first.refresh()
    assert first.names == second.names == ["Base", "First's", "Second's"]
    assert not first.store.earlier()


def test_a_save_that_crosses_another_servers_sets_that_one_aside(store):
    token = new_token()
    first, second = Store(token), Store(token)
    first.save(six_sites(hubs=3))
    second.save(six_sites())
    (crossed,) = second.earlier()
    assert (load_study(crossed.path).scenario().settings.hubs, first.load().scenario().settings.hubs) == (3, 2)


def test_earlier_versions_of_one_study_can_be_told_apart(work_on, store):
    workspace = work_on(six_sites(hubs=3))
    workspace.open(six_sites())
    workspace.open(six_sites())
    newer, older = (earlier.label for earlier in store.earlier())
    assert "2 hubs for $" in newer and "3 hubs for $" in older


def test_opening_other_data_leaves_a_way_back(work_on, store):
    workspace = work_on(six_sites())
    workspace.open(load_sample("us-flights"))
    workspace.reopen(*store.earlier())
    assert sentence(workspace.study) == sentence(six_sites())
    assert store.earlier()[0].label.startswith("US flights in 2008: ")


def test_scenarios_are_named_copied_and_deleted(work_on, store):
    workspace = work_on(six_sites())
    workspace.copy("Base", workspace.free_name())
    for name, cause in (("Base", "already"), ("  ", "needs a name")):
        with pytest.raises(InputError, match=cause):
            workspace.rename("Scenario 2", name)
    workspace.rename("Scenario 2", " Winter ")
    assert Workspace(Work(store)).scenario.name == "Winter"
    workspace.remove("Winter")
    with pytest.raises(InputError, match="at least one"):
        workspace.remove("Base")
    assert Workspace(Work(store)).names == ["Base"]
