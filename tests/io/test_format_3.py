"""formats/format-3.tvgl holds a simulated plant. Never write it again: add another file."""

import hashlib
import io
from pathlib import Path

import pytest

import tvgl
from tests.io.results import assert_same, linked_table, small_fit
from tvgl.api.result import Result
from tvgl.io import saved
from tvgl.io.view import View

FILE = Path(__file__).parent / "formats" / "format-3.tvgl"


@pytest.fixture(scope="module")
def result():
    assert hashlib.sha256(FILE.read_bytes()).hexdigest().startswith("f69dc1b2b01bdee8")
    return tvgl.load(FILE)


def test_the_reference_and_the_view_are_as_saved(result):
    assert result.reference.attrs["title"] == "A good run (simulated)"
    assert result.reference.iloc[0].tolist() == [1.412, -0.722, -1.381, 0.777]
    assert View.of(result) == {"t": "4", "view": "matrix", "dragged": '{"a":"0.1 0.2"}'}


def test_a_guided_fit_comes_with_its_evidence(result):
    (cut,) = vars(result)["evidence"].cuts
    assert (cut.slice, cut.columns.tolist(), cut.row) == (3, [0], 120)
    edge = result.edges(4).iloc[0]
    assert (edge["low"], edge["q_value"]) == (-0.5472061791028209, 3.682509084696575e-06)


def test_only_a_reference_needs_the_format_and_may_itself_be_an_analysis(result):
    assert saved.contents_of(Result.of(result, reference=None)).manifest["format"] == 2
    good = small_fit(linked_table())
    contents = saved.contents_of(Result.of(result, reference=good))
    assert contents.manifest["format"] == 3
    assert_same(saved.load(io.BytesIO(contents.to_bytes()), "x").reference.solution, good.solution)
