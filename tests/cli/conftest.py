import json

import pytest

from fuzzyhub.cli import main


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs a command in an empty folder, and gives its exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def command(line):
        try:
            code = main(line.split())
        except SystemExit as error:
            code = error.code
        return code, *capsys.readouterr()

    return command


@pytest.fixture
def answer(run):
    def command(line):
        code, out, error = run(f"{line} --json")
        assert code == 0, error
        return json.loads(out)

    return command
