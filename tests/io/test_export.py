import csv
import io
import re
import shlex
import shutil
import subprocess
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.io.results import HOSTILE_NAMES, assert_same, linked_table, small_fit
from tvgl.cli import main
from tvgl.dashboard.store.datasets import Datasets
from tvgl.io import export
from tvgl.io.downloads import DOWNLOADS
from tvgl.io.export import to_csv
from tvgl.io.python_script import command_line
from tvgl.io.view import View, with_view


@pytest.fixture(scope="module")
def result():
    table = linked_table(HOSTILE_NAMES, index=pd.date_range("2020-01-01", periods=60))
    table.attrs = {"title": '../a"\r\nSet-Cookie: b.exe', "groups": {"=1+1": "<b>\x00"}}
    return small_fit(table)


@pytest.fixture(scope="module")
def lagged():
    table = linked_table(rows=200)
    table["b"] = table["a"].shift(1, fill_value=0.0) + 0.3 * table["b"]
    return small_fit(table, window=50, lags=1)


def downloaded(result, kind, t=2):
    result = with_view(result, View.of(result) | {"t": t})
    return DOWNLOADS[kind].content(result, View.of(result))


def name_of(result, kind):
    return export.file_name(result, DOWNLOADS[kind].ending.format(t=0))


def run_script(result, t=2):
    namespace = {}
    exec(downloaded(result, "python", t), namespace)
    return namespace


def test_the_edge_csv_holds_every_edge_of_every_slice_in_full_precision(result):
    edges = pd.read_csv(
        io.BytesIO(downloaded(result, "all-edges")), converters={"partial_correlation": float}
    )
    assert edges.groupby("slice").size().tolist() == result.edge_counts.tolist()
    third = edges[edges["slice"] == 2]
    assert set(third["time"]) == {"2020-01-21"}
    assert third["partial_correlation"].tolist() == result.edges(2)["partial_correlation"].tolist()


def test_an_empty_network_gives_a_csv_of_just_the_header():
    empty = small_fit(linked_table(), lam=100.0, beta=1000.0)
    for kind in ("edges", "all-edges", "shifts"):
        frame = pd.read_csv(io.BytesIO(downloaded(empty, kind)))
        assert frame.empty and "slice" in frame


@pytest.mark.parametrize("kind", ["edges", "all-edges", "shifts"])
def test_no_csv_cell_is_a_formula(result, kind):
    text = io.StringIO(downloaded(result, kind).decode("utf-8-sig"), newline="")
    rows = csv.reader(text, quoting=csv.QUOTE_NONNUMERIC)
    cells = {cell for row in rows for cell in row if isinstance(cell, str)}
    assert any(cell.startswith("'") for cell in cells)
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)


def test_headers_and_padded_text_are_defused_but_negative_numbers_are_not():
    frame = pd.DataFrame({"=a": [" =b", "\tc"], "d": [-1.5, 2.0]})
    assert to_csv(frame).decode("utf-8-sig") == '"\'=a","d"\n"\' =b",-1.5\n"\'\tc",2.0\n'


def test_tested_shifts_are_exported_with_their_p_values(result):
    tested = result.shifts().assign(p_value=0.01)
    assert b'"p_value"' in export.to_csv(tested)


def test_too_many_edges_are_refused_with_the_remedy(result, monkeypatch):
    monkeypatch.setattr(export, "MAX_EDGE_ROWS", 10)
    with pytest.raises(tvgl.InputError, match="Raise λ"):
        downloaded(result, "all-edges")


def test_the_networkx_graph_is_the_partial_correlation_matrix(result):
    matrix = nx.to_numpy_array(result.to_networkx(4), result.names, weight="partial_correlation")
    np.testing.assert_allclose(matrix + np.eye(8), result.partial_correlation[4], atol=1e-15)
    assert matrix.min() < 0 < matrix.max()


def test_names_stay_text_in_graphml(result):
    graph = nx.read_graphml(io.BytesIO(downloaded(result, "graphml")))
    assert list(graph) == [name.replace("\x07", "\ufffd") for name in HOSTILE_NAMES]
    assert graph.nodes["=1+1"]["group"] == "<b>\ufffd"
    assert graph.number_of_edges() == result.edge_counts[2]


def test_a_lagged_link_points_from_the_leader(lagged):
    graph = lagged.to_networkx(0)
    assert list(graph) == list("abcd")
    links = [(values["weight"], a, b) for a, b, values in graph.edges(data=True) if values["lag"]]
    assert max(links)[1:] == ("a", "b")
    assert graph.has_edge("c", "d", 0) and graph.has_edge("d", "c", 0)


def test_graphml_edge_ids_are_unique_with_lags(lagged):
    edges = ElementTree.fromstring(downloaded(lagged, "graphml")).findall(".//{*}edge")
    assert len({edge.get("id") for edge in edges}) == lagged.to_networkx(2).number_of_edges()


@pytest.mark.parametrize("kind", DOWNLOADS)
def test_a_title_cannot_shape_a_download_name(result, kind):
    name = name_of(result, kind)
    assert re.fullmatch(r"tvgl-a-set-cookie-b-exe[\w-]*\.(tvgl|csv|graphml|gexf|html|py)", name)


@pytest.mark.parametrize(
    ("example", "options"),
    [
        ("stocks", {"window": "Q", "lam": 0.3}),
        ("car", {"window": "2s", "penalty": "l1", "lam": 1 / 7, "refine": True}),
        ("car", {"window": "auto", "lags": 1, "detrend": True}),
    ],
)
def test_the_python_lines_reproduce_an_example(example, options):
    result = small_fit(Datasets().get(example), **options)
    script = run_script(result)
    assert_same(script["result"].precision, result.precision)
    assert_same(script["edges"], result.edges(2))
    assert len(script["edges"]) > 0


def test_the_python_lines_read_a_file_as_it_was_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "it's a # {file}.csv"
    linked_table().to_csv(name, index=False)
    result = small_fit(tvgl.read(name, signals=["a", "c", "d"]))
    assert_same(run_script(result)["result"].precision, result.precision)


@pytest.mark.skipif(not shutil.which("sh"), reason="The command is for a POSIX shell.")
def test_the_command_and_the_script_bring_later_marks_and_groups_along(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    linked_table().to_csv("-20C.csv", index=False)
    marks = [{"time": 5.0, "label": "12"}, {"time": 20.0, "label": 'it\'s "hot", 5%', "end": 30.0}]
    own = {"marks": marks, "groups": {"a": "X, Y", "b": "X, Y", "c": "$Z"}}
    datasets = Datasets()
    result = small_fit(datasets.get(datasets.annotate(datasets.add(tvgl.read("-20C.csv")), own)))
    shown = with_view(result, {"periods": "0,25,30,60"})
    script = run_script(shown)
    assert own.items() <= script["table"].attrs.items()
    assert_same(script["comparison"], result.compare((0, 24), (30, 59)))

    *writing, command = command_line(result).splitlines()
    subprocess.run(["sh", "-c", "\n".join(writing)], check=True)
    assert main(["fit", *shlex.split(command)[2:-2], "--save", "again.tvgl"]) == 0
    again = tvgl.load("again.tvgl")
    assert own.items() <= again.table.attrs.items()
    assert_same(again.precision, result.precision)


@pytest.mark.parametrize("baseline", [None, "kernel"])
def test_the_python_lines_fall_back_on_the_saved_analysis(result, baseline, tmp_path, monkeypatch):
    result = result.baseline(baseline) if baseline else result
    monkeypatch.chdir(tmp_path)
    name = name_of(result, "analysis")
    (tmp_path / name).write_bytes(downloaded(result, "analysis"))
    assert_same(run_script(result)["result"].precision, result.precision)


@pytest.mark.parametrize(
    ("source", "call"),
    [
        ({"function": "read", "args": HOSTILE_NAMES, "keywords": {"x": HOSTILE_NAMES}}, "read"),
        ({"function": "read(0); exit", "args": []}, "load"),
        ({"function": "read", "args": [], "keywords": {"a=exit(), b": 1}}, "load"),
    ],
)
def test_names_stay_text_in_the_python_lines(source, call, monkeypatch):
    result = small_fit(linked_table())
    result.table.attrs["source"] = source
    calls = []
    monkeypatch.setattr(tvgl, "read", lambda *a, **k: calls.append((a, k)) or result.table)
    monkeypatch.setattr(tvgl, "load", lambda name: result)
    assert_same(run_script(result)["result"].precision, result.precision)
    assert calls == ([(tuple(HOSTILE_NAMES), {"x": HOSTILE_NAMES})] if call == "read" else [])
