import json
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

import pytest

from tvgl.cli import main
from tvgl.data.examples.synthetic import global_shift

ROOT = Path(__file__).resolve().parents[2]
PLAIN = ["--window", "10", "--transform", "none"]


def written(folder):
    global_shift(1, slices=40).table.rename_axis("time").to_csv(folder / "shift.csv")
    return folder / "shift.csv"


@pytest.fixture
def csv(tmp_path):
    return written(tmp_path)


@pytest.fixture(scope="module")
def whole_file(tmp_path_factory):
    """The lines and the notes of its stream."""
    path = written(tmp_path_factory.mktemp("stream"))
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
        assert main(["stream", str(path), *PLAIN]) == 0
    return [json.loads(line) for line in out.getvalue().splitlines()], err.getvalue()


@contextmanager
def streaming(*arguments):
    command = [sys.executable, "-m", "tvgl", "stream", *map(str, arguments)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, cwd=ROOT, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_file_gives_a_line_for_each_slice_and_one_alert(whole_file):
    lines, err = whole_file
    assert [(line["slice"], line["time"]) for line in lines] == [(t, 10 * t) for t in range(40)]
    assert [line["alert"]["time"] for line in lines if line["alert"]] == [200]
    assert all(line["converged"] and line["gap"] <= 1e-4 for line in lines)
    for t in (15, 39):
        edge, truth = lines[t]["edges"][0], global_shift(1, slices=40).precision[t]
        assert edge["precision"] * truth[int(edge["source"][1]), int(edge["target"][1])] > 0
    assert "penalty=l2" in err


def test_standard_input_is_answered_slice_by_slice_and_outlives_a_bad_line(csv, whole_file):
    expected, _ = whole_file
    header, *rows = csv.read_text().splitlines(keepends=True)
    with streaming("-", *PLAIN) as process:
        process.stdin.write(header + "".join(rows[:10]))
        process.stdin.flush()
        first = process.stdout.readline()
        out, err = process.communicate("oops\n" + "".join(rows[10:395]).rstrip())
    lines = [json.loads(line) for line in [first, *out.splitlines()]]
    assert process.returncode == 0 and "Skipped 1 line" in err
    assert [line["rows"] for line in lines] == [10] * 39 + [5]
    for line, wanted in zip(lines[:-1], expected, strict=False):
        assert line["alert"] == wanted["alert"]
        assert line["deviation"] == pytest.approx(wanted["deviation"], abs=0.01)


def test_follow_waits_for_more_rows(csv):
    header, *rows = csv.read_text().splitlines(keepends=True)
    csv.write_text(header + "".join(rows[:15]))
    with streaming(csv, "--follow", *PLAIN, "--lags", 1, "--detrend") as process:
        assert json.loads(process.stdout.readline())["time"] == 0
        csv.write_text(header + "".join(rows[15:20]))
        assert json.loads(process.stdout.readline())["time"] == 10


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.csv", "--follow"], "no file"),
        (["-", "--memory", "0"], "memory"),
        (["-", "--penalty", "auto"], "Unknown penalty"),
        (["-", "--sheet", "A"], "Leave out --sheet"),
    ],
)
def test_bad_input_exits_2_with_one_line(arguments, words, capsys):
    assert main(["stream", *arguments]) == 2
    out, err = capsys.readouterr()
    assert not out and words in err and err.count("\n") == 1
