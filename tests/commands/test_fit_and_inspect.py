import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

import tvgl
from tvgl.analysis.settings import Settings
from tvgl.cli import main

FIXED = ["--window", "20", "--lam", "0.1", "--beta", "3"]
COMMAND = [sys.executable, "-m", "tvgl"]
ROOT = Path(tvgl.__file__).parents[1]


@pytest.fixture(scope="module")
def csv(tmp_path_factory):
    """Two signals that move together until 2021-07-20, and against each other after it."""
    values = np.random.default_rng(0).standard_normal((400, 3))
    values[:, 1] += np.repeat([2, -2], 200) * values[:, 0]
    path = tmp_path_factory.mktemp("commands") / "flip.csv"
    days = pd.date_range("2021-01-01", periods=400, name="Date")
    pd.DataFrame(values, days, ["a", "b", "λ, too"]).to_csv(path)
    return str(path)


@pytest.fixture
def as_json(capsys):
    def run(*words):
        assert main([*map(str, words), "--json"]) == 0
        output = capsys.readouterr()
        assert output.err == ""
        return json.loads(output.out, parse_constant=pytest.fail)

    return run


def test_fit_prints_the_shift_with_no_options(csv, capsys):
    assert main(["fit", csv]) == 0
    first = capsys.readouterr().out.split("largest first:\n")[1].splitlines()[1]
    assert abs(pd.Timestamp(first.split()[1]) - pd.Timestamp("2021-07-20")).days <= 7


def test_json_holds_what_python_gives(csv, as_json):
    document = as_json("fit", csv, *FIXED, "--penalty", "l1")
    result = tvgl.fit(tvgl.read(csv), window=20, penalty="l1", lam=0.1, beta=3)
    assert document["shifts"][0]["time"] == "2021-07-20T00:00:00"
    assert document["shifts"][0]["size"] == result.shifts()["size"][0]
    assert document["deviation"] == result.deviation.tolist()
    assert document["names"] == ["a", "b", "λ, too"]


def test_every_setting_has_a_flag(csv, as_json):
    flags = (
        "--transform rank-gaussian --penalty node --criterion aic --refine --detrend 50 --lags 1"
    )
    assert as_json("fit", csv, *FIXED, *flags.split(), "--workers", "1")["settings"] == vars(
        Settings()
    ) | {
        "window": 20,
        "transform": "rank-gaussian",
        "penalty": "node",
        "lam": 0.1,
        "beta": 3,
        "refine": True,
        "criterion": "aic",
        "detrend": 50,
        "lags": 1,
    }


def test_p_values_baselines_and_the_network_at_a_time(csv, as_json, capsys):
    words = ["fit", csv, *FIXED, "--test", "--baselines", "--at", "2021-12-24"]
    document = as_json(*words)
    assert document["shifts"][0]["p_value"] < 0.05
    assert {method: len(change) for method, change in document["baselines"].items()} == {
        "static": 20,
        "kernel": 20,
    }
    edge = document["at"]["edges"][0]
    assert (edge["source"], edge["target"]) == ("a", "b")
    result = tvgl.fit(tvgl.read(csv), window=20, lam=0.1, beta=3)
    assert edge["partial_correlation"] == result.partial_correlation[17, 0, 1] < 0
    assert main(words) == 0
    text = capsys.readouterr().out
    assert all(word in text for word in ("p_value", "kernel", "inferred at 2021-12-24"))


def test_a_saved_analysis_prints_the_same_and_can_be_refitted(csv, as_json, tmp_path):
    path = tmp_path / "flip.tvgl"
    first = as_json("fit", csv, *FIXED, "--save", path)
    assert as_json("fit", path) == first
    again = as_json("fit", path, "--beta", "1e6")
    assert again["settings"] == first["settings"] | {"beta": 1e6}
    assert again["shifts"] == []
    assert as_json("inspect", path)["rows"] == 400


def test_inspect_shows_the_reading_and_takes_overrides(csv, as_json, capsys):
    assert main(["inspect", csv]) == 0
    text = capsys.readouterr().out
    assert text.startswith("400 rows of 3 signals, from 2021-01-01 to 2022-02-04\n")
    assert "look like returns" in text
    document = as_json("inspect", csv, "--signals", '"λ, too",a', "--no-time", "--end", "9")
    assert [entry["name"] for entry in document["signals"]] == ["λ, too", "a"]
    assert (document["first"], document["last"]) == (0, 9)
    assert "cannot be fitted" in as_json("inspect", csv, "--signals", "a")["notes"][-1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("fit absent.csv", "Cannot open absent.csv"),
        ("fit absent.tvgl", "absent.tvgl"),
        ("inspect CSV absent.csv", "Cannot open"),
        ("fit", "FILE"),
        ("fitt CSV", "invalid choice"),
        ("fit CSV --lam much", "must be a number"),
        ("fit CSV --lam nan", "finite number"),
        ("fit CSV --penalty l3", "Unknown penalty"),
        ("fit CSV --window 0", "not understood"),
        ("fit CSV --transform log-return", "positive values"),
        ("fit CSV --workers 0", "from 1"),
        ("fit CSV --lam 0.1 --beta 1 --at never", "never"),
        ("fit CSV --save CSV", "must end in .tvgl"),
        ("fit CSV --save absent/a.tvgl", "no folder"),
        ("inspect CSV --no-time --time Date", "not allowed"),
        ("yahoo", "No tickers"),
    ],
)
def test_bad_input_exits_2_with_one_line(csv, capsys, words, cause):
    try:
        status = main([csv if word == "CSV" else word for word in words.split()])
    except SystemExit as stop:
        status = stop.code
    output = capsys.readouterr()
    assert (status, output.out, output.err.count("\n")) == (2, "", 1)
    assert cause in output.err


def test_names_outside_the_terminals_code_page_do_not_crash(csv):
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [*COMMAND, "inspect", csv], capture_output=True, env=environment, cwd=ROOT
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"\u03bb, too" in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar_and_ctrl_c_ends_the_work_cleanly(tmp_path):
    import pty
    import termios

    values = np.random.default_rng(0).standard_normal((4_000, 120))
    np.savetxt(tmp_path / "slow.csv", values + values[:, :1], "%.3f", ",")
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    words = [*COMMAND, "fit", tmp_path / "slow.csv", "--json", "--penalty", "auto"]
    with subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=terminal,
        cwd=ROOT,
        start_new_session=True,
        # Run as a background job, the tests would pass on "ignore".
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        try:
            while b"% |" not in shown:
                shown += os.read(screen, 4096)
            children = psutil.Process(process.pid).children(recursive=True)
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
            while b"interrupted" not in shown:
                shown += os.read(screen, 4096)
            assert process.wait(60) == 130
        finally:
            process.kill()
            os.close(screen)
        assert process.stdout.read() == b""
    assert b"Traceback" not in shown
    assert psutil.wait_procs(children, timeout=60)[1] == []
