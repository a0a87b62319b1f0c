"""Full disks, crashes and private files."""

import json
import os
import stat
from pathlib import Path

import pytest

from fuzzyhub.cli import main
from fuzzyhub.io.atomic import write_atomically

STUDY = Path(__file__).parents[1] / "io" / "study" / "format-1.fuzzyhub"
# No file can grow beyond this, which is how a full disk looks to a writer.
FULL_DISK = "import resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, ({0}, {0}))\n"

posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has neither file modes nor limits on a file's size")


@posix_only
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664])
def test_a_file_keeps_its_permissions_and_is_never_more_open_meanwhile(tmp_path, monkeypatch, mode):
    path, while_written = tmp_path / "plan", []
    path.write_bytes(b"old")
    path.chmod(mode)
    monkeypatch.setattr(os, "fsync", lambda file: while_written.append(stat.S_IMODE(os.fstat(file).st_mode)))
    write_atomically(path, b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode), while_written) == (b"new", mode, [mode])


def test_the_temporary_file_of_a_crash_is_removed_and_nothing_else(python, tmp_path):
    python("import os, fuzzyhub.io.atomic as a; os.fsync = os._exit; a.write_atomically('plan', b'lost')")
    (leftover,) = tmp_path.iterdir()
    write_atomically(tmp_path / "plan", b"first")
    assert leftover.exists(), "it may still be being written"
    (tmp_path / ".notes.tmp").touch()
    for path in tmp_path.iterdir():
        os.utime(path, (0, 0))
    write_atomically(tmp_path / "plan", b"second")
    assert sorted(path.name for path in tmp_path.iterdir()) == [".notes.tmp", "plan"]


@pytest.mark.parametrize(("command", "key"), [("solve", "crisp"), ("sweep --hubs 1:2", "cases")])
def test_a_failed_save_still_prints_the_result(tmp_path, monkeypatch, capsys, command, key):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    code = main([*command.split(), "--sample", "six-sites", "--json", "--save", str(tmp_path / "plan.fuzzyhub")])
    out, error = capsys.readouterr()
    assert code == 2
    assert json.loads(out)[key]
    assert "plan.fuzzyhub cannot be written: No space left" in error


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize("room", [0, 2000])
def test_a_workbook_on_a_full_disk_gives_a_message_and_leaves_nothing(python, tmp_path, room):
    script = FULL_DISK.format(room) + "from fuzzyhub.cli import main; sys.exit(main())"
    done = python(script, "report", STUDY, "--output", "plan.xlsx", TMPDIR=str(tmp_path))
    assert (done.returncode, done.stderr) == (2, "plan.xlsx cannot be written: File too large.\n")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@posix_only
def test_a_workbook_can_be_downloaded_from_a_server_whose_disk_is_full(python):
    script = """
import io, pandas, fuzzyhub, fuzzyhub.report.documents as documents
workbook = documents.build_report(fuzzyhub.load_study(sys.argv[1]), "xlsx")
print(len(pandas.read_excel(io.BytesIO(workbook), "Hubs", engine="calamine")))"""
    done = python(FULL_DISK.format(2000) + script, STUDY)
    assert (done.stdout, done.stderr) == ("2\n", "")


@pytest.mark.slow
@posix_only
def test_json_to_a_full_disk_gives_a_message(python):
    script = FULL_DISK.format(100) + "sys.stdout = open('out', 'w'); from fuzzyhub.cli import main; sys.exit(main())"
    done = python(script, "solve", STUDY, "--json")
    assert (done.returncode, done.stderr.splitlines()[-1]) == (2, "The output cannot be written: File too large.")
