"""The docs' examples run, their links lead somewhere, and the reference pages leave nothing out."""

import argparse
import re
import shlex
from dataclasses import fields
from pathlib import Path

import pytest

import fuzzyhub
from fuzzyhub.cli import main
from fuzzyhub.cli.commands import add_commands

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
EXAMPLE = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
API = PAGES[ROOT / "docs" / "api.md"]


def run_examples(page):
    names = {}
    for language, code in EXAMPLE.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(code, str(page), "exec"), names)
            continue
        for line in code.splitlines():
            program, *arguments = shlex.split(line, comments=True)
            assert program == "fuzzyhub", f"Put what cannot run here in a text block: {line}"
            assert main(arguments) == 0, line


@pytest.mark.parametrize("page", [path for path in PAGES if EXAMPLE.search(PAGES[path])], ids=lambda path: path.name)
def test_examples_run_from_top_to_bottom(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page)


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / name).resolve() if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[target], re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_public_name_and_setting_is_documented():
    records = fuzzyhub.Settings, fuzzyhub.Preferences, fuzzyhub.Plan, fuzzyhub.Comparison, fuzzyhub.Stress
    field_names = [field.name for record in records for field in fields(record) if not field.name.startswith("_")]
    assert all(hasattr(fuzzyhub, name) for name in fuzzyhub.__all__)
    assert [name for name in (*fuzzyhub.__all__, *field_names) if not re.search(rf"`{name}\b", API)] == []


def test_every_flag_is_documented():
    commands, text = argparse.ArgumentParser().add_subparsers(), " ".join(PAGES.values())
    add_commands(commands)
    flags = {
        flag for command in commands.choices.values() for flag in re.findall(r"\[--([\w-]+)", command.format_usage())
    }
    assert len(flags) > 50
    assert [flag for flag in flags if f"--{flag}" not in text and f"`{flag.replace('-', '_')}`" not in API] == []
