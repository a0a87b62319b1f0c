"""The compiler's cache, with a copy of its code and two tiny kernels, so that nothing large is compiled."""

import os
import shutil
from pathlib import Path

import pytest

from fuzzyhub.solve import kernels

HEAD = "from fuzzyhub.solve.kernels.compile import kernel\n"
INNER = HEAD + "@kernel\ndef inner(x): return {} * x\n"
OUTER = HEAD + "from fuzzyhub.solve.kernels.inner import inner\n@kernel\ndef outer(x): return inner(x) + 1\n"
CALL = "from fuzzyhub.solve.kernels.outer import outer; print(outer(10), 'read' if outer.stats.cache_hits else 'new')"


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "fuzzyhub" / "solve" / "kernels"
    folder.mkdir(parents=True)
    (tmp_path / "fuzzyhub" / "__init__.py").touch()
    for name in ("compile.py", "disk_cache.py"):
        shutil.copy(Path(kernels.__file__).with_name(name), folder)
    (folder / "inner.py").write_text(INNER.format(2))
    (folder / "outer.py").write_text(OUTER)
    return folder


@pytest.fixture
def call(python, folder, tmp_path):
    def run(before="", cache=""):
        user = str(tmp_path / "user")
        done = python(before + CALL, NUMBA_CACHE_DIR=str(cache), XDG_CACHE_HOME=user, HOME=user)
        assert not done.stderr
        return done.stdout.strip()

    return run


def flipped(data):
    middle = len(data) // 4
    return data[:middle] + bytes([data[middle] ^ 0xFF]) + data[middle + 1 :]


@pytest.mark.slow
def test_damaged_files_are_compiled_again_and_replaced(call, folder):
    assert call() == "21 new"
    for pattern, damage in (("*.nbi", lambda _: b""), ("*.nbc", lambda data: data[:99]), ("*.nbc", flipped)):
        for path in folder.rglob(pattern):
            path.write_bytes(damage(path.read_bytes()))
        assert call() == "21 new"
    assert call() == "21 read"


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a file's size")
def test_a_full_disk_costs_only_the_cache(call):
    assert call("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))\n") == "21 new"
    assert call() == "21 new"


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="the user's cache folder cannot be moved on Windows")
def test_a_read_only_install_is_cached_elsewhere_and_never_stale(call, folder, tmp_path):
    (folder / "__pycache__").write_text("no folder can be made here, not even by root")
    assert (call(), call()) == ("21 new", "21 read")
    (folder / "inner.py").write_text(INNER.format(3))
    assert call() == "31 new"
    shutil.rmtree(tmp_path / "user")
    (tmp_path / "user").write_text("nor here")
    assert call() == "31 new"


@pytest.mark.slow
def test_the_cache_adds_little_to_a_path(call, tmp_path):
    call(cache=tmp_path / "cache")
    longest = max(len(str(path.relative_to(tmp_path / "cache"))) for path in tmp_path.rglob("*.nbc"))
    assert longest + len(".tmp.") + 16 <= 70
