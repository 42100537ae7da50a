"""Imports point one way, down the layers, and never in a circle."""

import ast
import subprocess
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import tvgl

ROOT = Path(__file__).parents[1]
FRONT_END = {"dash", "dash_cytoscape", "plotly", "flask", "waitress"}
# From the bottom. A layer may import itself and the rows above it here, but not its neighbours.
LAYERS = [
    ["tvgl.errors"],
    ["tvgl.storage"],
    ["tvgl.parallel"],
    ["tvgl.engine", "tvgl.data"],
    ["tvgl.models"],
    ["tvgl.changes"],
    ["tvgl.monitoring"],
    ["tvgl.analysis"],
    ["tvgl.streaming", "tvgl.figures"],
    ["tvgl.io"],
    ["tvgl.api"],
    ["tvgl.dashboard", "tvgl.estimator"],
    ["tvgl.commands", "pages"],
    ["tvgl.cli"],
    ["tvgl.__main__"],
]
HEIGHT = {layer: height for height, row in enumerate(LAYERS) for layer in row}
MOST_FILES_A_FOLDER = 16
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("tvgl", "pages")
    for path in sorted((ROOT / folder).rglob("*.py"))
}
del FILES["tvgl"]  # It names the public interface, which it imports on first use.


@cache
def imported_by(module):
    return list(_imports(module))


def _imports(module):
    """Every module that this one names in an import: inside functions and for typing, too."""
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in FILES else node.module


def layer_of(module):
    (layer,) = [layer for layer in HEIGHT if f"{module}.".startswith(f"{layer}.")]
    return layer


def barred_packages(layer):
    barred = {"tests", "benchmarks", "app"}
    if HEIGHT[layer] < HEIGHT["tvgl.dashboard"]:
        barred |= FRONT_END - ({"plotly"} if layer == "tvgl.api" else set())  # for `Result.plot`
    if layer in ("tvgl.parallel", "tvgl.engine"):
        barred |= {"pandas", "yfinance"}
    return barred


@pytest.mark.parametrize("layer", sorted({layer_of(module) for module in FILES}))
def test_a_layer_imports_nothing_above_it(layer):
    def is_above(name):
        if name not in FILES:
            return name.partition(".")[0] in barred_packages(layer)
        return layer_of(name) != layer and HEIGHT[layer_of(name)] >= HEIGHT[layer]

    modules = [module for module in FILES if layer_of(module) == layer]
    assert [(m, name) for m in modules for name in imported_by(m) if is_above(name)] == []


def test_no_imports_run_in_a_circle():
    graph = {module: set(imported_by(module)) & FILES.keys() for module in FILES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)


def test_no_folder_is_crowded():
    counts = Counter(path.parent for path in FILES.values() if path.stem != "__init__")
    assert [str(folder) for folder, count in counts.items() if count > MOST_FILES_A_FOLDER] == []


def test_the_public_names_load_neither_dash_nor_yfinance():
    script = "from tvgl import *; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "tvgl.engine.solve" in loaded
    assert not set(loaded) & (FRONT_END | {"yfinance", "distributed"})


def test_the_public_names_are_these():
    """Adding one is a promise to keep it."""
    assert sorted(tvgl.__all__) == [
        *("Alert", "Cancelled", "ConvergenceWarning", "Dashboard", "InputError", "Result"),
        *("Selection", "Settings", "Solution", "Stream"),
        *("channels", "example", "fit", "load", "read", "show", "solve", "yahoo"),
    ]
