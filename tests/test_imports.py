"""Imports point one way: pages → dashboard → analysis → data, engine."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import tvgl

ROOT = Path(__file__).parents[1]
FRONT_END = {"dash", "dash_cytoscape", "plotly", "flask", "waitress"}
ABOVE_ALL = {"pages", "tvgl.pages", "tests", "benchmarks", "app"}
ABOVE_DASHBOARD = ABOVE_ALL | {"tvgl.cli", "tvgl.commands"}
ABOVE_ANALYSIS = ABOVE_DASHBOARD | FRONT_END | {"tvgl.dashboard"}
FORBIDDEN = {
    "tvgl/engine": ABOVE_ANALYSIS | {"tvgl.analysis", "tvgl.data", "pandas", "yfinance"},
    "tvgl/data": ABOVE_ANALYSIS | {"tvgl.analysis", "tvgl.engine"},
    "tvgl/analysis": ABOVE_ANALYSIS,
    "tvgl/dashboard": ABOVE_DASHBOARD,
    "tvgl/commands": ABOVE_ALL,
    "pages": ABOVE_DASHBOARD,
}


def imported_by(path):
    """Every module that the file names in an import, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_a_layer_imports_nothing_above_it(layer):
    files = list((ROOT / layer).rglob("*.py"))
    upwards = [
        f"{path.relative_to(ROOT)}: {name}"
        for path in files
        for name in imported_by(path)
        if any(f"{name}.".startswith(f"{banned}.") for banned in FORBIDDEN[layer])
    ]
    assert files and not upwards


def test_the_public_names_load_neither_dash_nor_yfinance():
    script = "from tvgl import *; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "tvgl.engine.solve" in loaded
    assert not set(loaded) & (FRONT_END | {"yfinance", "distributed"})


def test_the_public_names_are_these():
    """Adding one is a promise to keep it."""
    assert sorted(tvgl.__all__) == [
        *("Cancelled", "ConvergenceWarning", "InputError", "Stream"),
        *("example", "fit", "load", "read", "solve", "yahoo"),
    ]
