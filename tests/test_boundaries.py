"""Data flows one way through the packages, and each heavy library is known in one place."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import fuzzyhub

PACKAGE = Path(fuzzyhub.__file__).parent
MAY_IMPORT = {
    "core": set(),
    "fitting": {"core"},
    "roads": {"core", "fitting"},
    "solve": {"core", "roads"},
    "io": {"core", "fitting", "roads", "resources"},
    "figures": {"core", "roads"},
    "report": {"core", "io", "figures"},
    "notebook": {"core", "solve", "figures", "report"},
    "workspace": {"core", "fitting", "roads", "solve", "io", "figures", "report"},
    "ui": {"core", "roads", "solve", "io", "figures", "report", "workspace", "resources"},
    "cli": {"core", "roads", "solve", "io", "figures", "report", "ui", "version"},
}
HOMES = {
    "pyomo": "solve/models",
    "highspy": "solve/models",
    "numba": "solve/kernels",
    "llvmlite": "solve/kernels",
    "distributed": "solve",
    "folium": "figures",
    "pptx": "report",
    "streamlit": "ui",
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def import_graph():
    """Each module and the modules of ours that it imports, be it at its top, in a function or for its types."""
    paths = {module_name(path): path for path in PACKAGE.rglob("*.py")}

    def target(parts):
        return next((name for name in (".".join(parts), ".".join(parts[:-1])) if name in paths), None)

    return {name: {target(parts) for parts in imports(path)} - {None, name} for name, path in paths.items()}


def test_no_import_runs_in_a_circle():
    graph = import_graph()
    assert "fuzzyhub.solve.run" in graph["fuzzyhub.solve.api"], "imports inside functions must count"
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_the_optimisation_knows_nothing_of_processes():
    handing_over = "processes", "api", "whatif"
    handling = tuple(f"fuzzyhub.solve.{name}" for name in handing_over)
    for name, targets in import_graph().items():
        if name.startswith("fuzzyhub.solve") and not name.startswith(handling):
            assert not [target for target in targets if target.startswith(handling)], name


def test_every_package_has_a_rule():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.slow
@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_keep_to_the_boundaries(package):
    for path in (PACKAGE / package).rglob("*.py"):
        for library, *inside in imports(path):
            if library == "fuzzyhub":
                assert inside[0] in {package, *MAY_IMPORT[package]}, f"{path} imports {inside[0]}"
            elif package == "core":
                assert library in {"numpy", "scipy", *sys.stdlib_module_names}, f"{path} imports {library}"
            else:
                assert path.is_relative_to(PACKAGE / HOMES.get(library, "")), f"{path} imports {library}"


def test_importing_the_library_loads_nothing_heavy():
    script = "import sys; from fuzzyhub import Dataset, solve_network, sweep; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "fuzzyhub.core" in loaded
    assert not {*HOMES, "pandas", "plotly", "scipy"} & set(loaded)
