import html
import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.io.results import linked_table, small_fit
from tvgl.cli import main
from tvgl.figures.charts import time_axis
from tvgl.figures.lanes import lanes_figure
from tvgl.io.python_script import command_line
from tvgl.io.report import thinning, to_report
from tvgl.io.view import with_view


def part(page, id):
    return re.search(f'id="{id}">(.*?)</', page, re.DOTALL)[1]


def test_the_command_in_a_report_repeats_it(tmp_path, monkeypatch):
    folder = tmp_path / "private"
    folder.mkdir()
    table = linked_table(["a", "b, c", "it's", "d"], index=pd.date_range("2020-01-01", periods=60))
    table.to_csv(folder / "my data.csv")
    (folder / "marks.csv").write_text("2020-01-20,Stop\n")
    reading = {"signals": ["a", "b, c", "it's"], "missing": [], "marks": folder / "marks.csv"}
    result = small_fit(tvgl.read(folder / "my data.csv", **reading), refine=True, lam=1 / 7)
    result.report(tmp_path / "first.html", workers=1)
    first = (tmp_path / "first.html").read_text(encoding="utf-8")
    assert str(folder) not in first

    monkeypatch.chdir(folder)
    assert main(shlex.split(html.unescape(part(first, "command")))[1:]) == 0
    again = (folder / "report.html").read_text(encoding="utf-8")
    assert "Stop" in part(again, "report-data") == part(first, "report-data")


def test_a_report_does_not_overwrite_the_data(tmp_path, capsys):
    assert main(["report", "a.csv", "-o", str(tmp_path / "a.csv")]) == 2
    assert "must end in .html" in capsys.readouterr().err


def test_a_large_result_is_thinned_but_keeps_its_shifts_and_says_so(monkeypatch):
    monkeypatch.setattr(thinning, "MOST_SLICES", 5)
    monkeypatch.setattr(thinning, "MOST_EDGES", 20)
    result = small_fit(linked_table(rows=400), beta=3)
    page = to_report(result, workers=1).decode()
    data = json.loads(part(page, "report-data"))
    assert {0, 39, result.shifts()["slice"][0]} <= set(data["slices"]) < set(range(40))
    assert re.search(r"stops at \d+ of the 40 slices; .* of up to 6", part(page, "thinned"))
    kept = np.abs(data["frames"][0]["weights"])
    strongest = result.edges(0)["partial_correlation"].abs()[: len(kept)]
    np.testing.assert_allclose(kept, strongest, atol=1e-4)


def test_findings_share_their_lines_and_those_without_room_are_counted(monkeypatch):
    result = small_fit(linked_table(rows=400))

    def figures():
        for name in ("012", "01", "1", "23", "0"):
            signals = [result.signals[int(node)] for node in name]
            yield name, lanes_figure(time_axis(result), result, signals)

    kept, notes = thinning.thinned_lanes(figures())
    assert (len(kept["lanes"]), len(kept["lines"]), notes) == (5, 4 + 2, [])
    assert kept["lines"][kept["lanes"]["1"]["data"][0]["shared"]]["name"] == result.signals[1]
    monkeypatch.setattr(thinning, "MOST_POINTS", 4 * 400)
    kept, (note,) = thinning.thinned_lanes(figures())
    assert f"the first {len(kept['lanes']) - 1} findings" in note


@pytest.mark.parametrize("refine", [False, True])
def test_the_command_that_repeats_it_names_the_fit(tmp_path, refine):
    linked_table().to_csv(path := tmp_path / "rows.csv")
    result = small_fit(tvgl.read(path), refine=refine)
    assert ("--refine" if refine else "--no-refine") in command_line(result).split()


def test_the_command_in_a_report_from_before_the_guided_fit_gives_the_plain_one(tmp_path):
    linked_table().to_csv(path := tmp_path / "rows.csv", index=False)
    flags = ["--window=10", "--penalty=l2", "--lam=0.05", "--beta=0.3", "--model=paper"]
    assert main(["report", str(path), *flags, "-o", str(page := tmp_path / "a.html")]) == 0
    assert 'data-fit="plain"' in page.read_text(encoding="utf-8")


def test_a_report_keeps_the_cursor_the_periods_and_the_drags_of_its_view():
    result = small_fit(linked_table(list("abcd"), rows=400))
    view = {"t": 3, "periods": "0,100,200,400", "dragged": '{"b": "0.25 0.75"}'}
    page = to_report(with_view(result, view), workers=1).decode()
    data = json.loads(part(page, "report-data"))
    assert (data["opening"], data["first"]) == (3, None)
    assert data["bands"] == [[[0, 100], "First"], [[200, 400], "Second"]]
    assert data["cast"]["groupings"]["none"]["places"][1] == {"x": 0.25, "y": 0.75}
    assert "400 rows, Row 0 to Row 399" in page
    top = result.compare((0, 99), (200, 399)).iloc[0]
    assert f"{top['source']} – {top['target']}" in page.partition('id="comparison"')[2]
