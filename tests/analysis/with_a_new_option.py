"""Run as a script: adds one entry to the table of options, and meets it everywhere."""

import json
import sys
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from types import ModuleType

ENTRY = """
    flavour: str = option(
        "sweet",
        Choice(lambda: {"plain": "Plain", "sweet": "Sweet", "sour": "Sour"}),
        "Flavour",
        "A throwaway.",
        slicing=True,
        resets=("lam",),
        absent="plain",
        opening="sour",
    )
"""
TESTS = Path(__file__).parents[1]


def add_the_option():
    source = (TESTS.parent / "tvgl/analysis/settings.py").read_text(encoding="utf-8")
    module = sys.modules["tvgl.analysis.settings"] = ModuleType("tvgl.analysis.settings")
    mark = "\n    def __post_init__"
    exec(source.replace(mark, ENTRY + mark), vars(module))
    return module.Settings


def main(folder):
    Settings = add_the_option()
    import tvgl
    from tvgl.cli import main as command
    from tvgl.dashboard import url
    from tvgl.dashboard.explore.form import form
    from tvgl.dashboard.explore.sidebar import sidebar
    from tvgl.io.python_script import python_lines

    old = TESTS / "io/formats/format-1.tvgl"
    assert tvgl.load(old).settings.flavour == "plain"
    assert url.parse_settings({"lam": "0.1"}, {}).flavour == "plain"
    assert url.parse_settings({}, {"lam": 0.1, "beta": 1}).flavour == "plain"
    assert url.parse_settings({"window": "5"}, {}).flavour == "sour"
    assert url.parse_settings({"flavour": "sweet"}, {"lam": 0.1}) == Settings()

    saved = Path(folder) / "new.tvgl"
    with redirect_stdout(StringIO()) as printed:
        command(["fit", str(old), "--flavour=sour", "--lam=0.1", "--json", f"--save={saved}"])
    assert json.loads(printed.getvalue())["settings"]["flavour"] == "sour"
    result = tvgl.load(saved)
    assert result.settings.flavour == "sour"
    tvgl.load(old).save(saved.with_name("old.tvgl"))
    assert 'flavour="sour"' in python_lines(result)
    assert "flavour=sour" in url.address("car", result.settings)
    assert Settings().slicing != Settings(flavour="sour").slicing
    assert len(form("car", result.settings, result.table, None)["choices"]["flavour"]) == 3
    assert len(sidebar()["flavour"].options) == 3


if __name__ == "__main__":
    main(sys.argv[1])
