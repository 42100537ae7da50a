"""The main page, an export and the report, in Firefox."""

import pytest
from PIL import Image

import tvgl
from tests.browser.explorer import _SETTLED, SHIFT, fitted_edges
from tests.browser.firefox import PROGRAM, Firefox, until

pytestmark = pytest.mark.skipif(PROGRAM is None, reason="Firefox is not installed")
_EDGES = """document.getElementById("network")._cyreg.cy.edges().map(
    (edge) => [edge.source().data("label"), edge.target().data("label")])"""
_HOME, _ENTER, _BACKSPACE = "\ue011", "\ue007", "\ue003"


def downloaded(folder, pattern):
    def whole():
        return not any(folder.glob("*.part")) and [
            p for p in folder.glob(pattern) if p.stat().st_size
        ]

    return until(whole)[0]


def test_the_main_page_an_export_and_the_report_work_in_firefox(server, tmp_path):
    with Firefox(tmp_path) as firefox:

        def shows(t):
            return {*map(tuple, firefox.evaluate(_EDGES))} == fitted_edges(result, t).keys()

        firefox.send("Navigate", url=f"{server.url}{SHIFT}&t=70")
        firefox.wait_for(f"({_SETTLED})()")
        firefox.type("#lam-input", f"{_BACKSPACE * 2}3{_ENTER}")
        firefox.wait_for(f"tvgl.page.state.result.query.lam === '0.3' && ({_SETTLED})()")
        firefox.click("[data-action=download-analysis]")
        result = tvgl.load(downloaded(tmp_path, "*.tvgl"))
        assert result.settings.lam == 0.3 and shows(70) and not shows(0)
        firefox.type("#time-slider [role=slider]", _HOME)
        until(lambda: shows(0))
        for part in ("network", "deviation", "heatmap", "time-slider", "lam-slider", "export-png"):
            box = firefox.evaluate(
                f"document.getElementById('{part}').getBoundingClientRect().toJSON()"
            )
            assert box["height"] > 0 and box["bottom"] <= firefox.evaluate("innerHeight"), part

        firefox.click("#export-png")
        with Image.open(downloaded(tmp_path, "*.png")) as picture:
            assert picture.width > 1_000 and len(picture.getcolors(1 << 24)) > 500

        firefox.click("[data-action=download-report]")
        firefox.send("Navigate", url=downloaded(tmp_path, "*.html").as_uri())
        firefox.element("#heatmap[aria-busy=false] .js-plotly-plot")
        firefox.type("#time-slider", _HOME)
        until(lambda: shows(0))
        assert firefox.complaints() == []
