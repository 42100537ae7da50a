import html
import json

import pytest

import tvgl
from tests.monitoring.test_check import plant, with_fault
from tvgl.cli import main


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    """Three good runs, and a night's runs: one healthy, two faulty and one that is no table."""
    folder = tmp_path_factory.mktemp("bench")
    runs = {f"good/{seed}": plant(seed + 10) for seed in range(3)}
    runs |= {"night/fine": plant(5), "night/mild": with_fault("bias")}
    runs["night/severe"] = with_fault("drift", "flow")
    for name, run in runs.items():
        (folder / name).parent.mkdir(exist_ok=True)
        run.to_csv(folder / f"{name}.csv")
    (folder / "night/broken.csv").write_bytes(b"\0\1\2" * 50)
    return folder


def check(bench, *words):
    runs = [str(bench / word) if word.startswith("night") else word for word in words]
    return main(["check", *runs, "--reference", str(bench / "good")])


def test_the_exit_status_tells_normal_from_incidents_and_from_unreadable(bench, capsys):
    assert check(bench, "night/fine.csv") == 0
    printed = capsys.readouterr().out
    assert "no incident" in printed
    assert "3 unbroken runs" in printed
    assert check(bench, "night/mild.csv") == 3
    assert "pressure reads 1.5 (3%) above" in capsys.readouterr().out
    assert check(bench, "night/mild.csv", "--tolerance", "pressure=2") == 0
    assert check(bench, "night/fine.csv", "night/broken.csv") == 2
    assert check(bench, "night/fine.csv", "--tolerance", "pressure=lots") == 2
    assert "SIGNAL=NUMBER" in capsys.readouterr().err


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_folder_gives_a_row_a_run_worst_first(bench, capsys, workers):
    assert check(bench, "night", "--workers", workers) == 3
    lines = capsys.readouterr().out.splitlines()
    names = ["severe", "mild", "fine", "broken"]
    assert [line.split()[0] for line in lines] == [str(bench / f"night/{n}.csv") for n in names]
    assert "not checked" in lines[-1]


def test_json_against_a_saved_analysis(bench, tmp_path, capsys):
    tvgl.fit(plant(0), lam=0.1, beta=1.0).save(tmp_path / "good.tvgl")
    run = str(bench / "night/mild.csv")
    assert main(["check", run, "--reference", str(tmp_path / "good.tvgl"), "--json"]) == 3
    (found,) = json.loads(capsys.readouterr().out)["runs"]
    assert (found["run"], found["error"]) == (run, None)
    assert found["incidents"][0]["signals"][0] == "pressure"
    assert found["outside"] == pytest.approx(0.7, abs=0.02)


def test_a_report_has_the_incidents_and_the_command_that_repeats_it(bench, tmp_path, capsys):
    path = tmp_path / "check.html"
    assert check(bench, "night/mild.csv", "--json", "--tolerance", "0", "-o", str(path)) == 3
    (run,) = json.loads(capsys.readouterr().out)["runs"]
    page = html.unescape(path.read_text(encoding="utf-8"))
    assert f"<h2>{run['incidents'][0]['text']}</h2>" in page and str(bench) not in page
    assert "tvgl check mild.csv" in page and "--reference=2.csv --tolerance=" in page
