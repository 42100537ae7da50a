"""Conditions of Windows and macOS, simulated on whatever system runs the tests."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import tvgl
from tests.io.results import linked_table, small_fit
from tests.test_imports import FILES, ROOT, imported_by
from tvgl import storage
from tvgl.dashboard.store.datasets import Datasets

# Every Python process of the test imports this first, workers included.
NO_UNIX = """
import mimetypes, os, signal, warnings
import platformdirs  # It sees Linux here, and so may take getuid. On Windows it does not.
for name in "fork memfd_create sched_getaffinity killpg setsid getuid nice".split():
    vars(os).pop(name, None)
for name in "pthread_sigmask alarm setitimer SIGHUP SIGALRM SIGUSR1 SIGPIPE SIGCHLD".split():
    vars(signal).pop(name, None)
for ending in (".js", ".mjs", ".css"):
    mimetypes.add_type("text/plain", ending)
warnings.filterwarnings("error", category=EncodingWarning, module="tvgl")
"""
MAIN_JOB = """
import contextlib, json, re, sys
import tvgl
from tvgl.cli import main
from tvgl.dashboard.app import create_app

folder = sys.argv[1]
data, saved, report = (f"{folder}/{name}" for name in ("a b.csv", "a b.tvgl", "a b.html"))
assert main(["fit", data, "--window=10", "--lam=0.1", "--beta=1", "--save", saved]) == 0
assert main(["report", saved, "--workers=1", "-o", report]) == 0
with contextlib.suppress(SystemExit):
    main(["fit", "--help"])
S = tvgl.load(saved).slices.covariances
assert tvgl.solve(S, workers=2).converged
client = create_app().server.test_client()
files = re.findall(r'(?:src|href)="(/[^"]+)"', client.get("/").text) + ["/assets/core/dom.mjs"]
print(json.dumps(sorted({client.get(file).mimetype for file in files})))
"""


def test_the_main_job_needs_no_fork_no_utf8_console_and_no_sound_registry(tmp_path):
    folder = tmp_path / "Mes données"
    folder.mkdir()
    (tmp_path / "sitecustomize.py").write_text(NO_UNIX)
    linked_table(["é", "温度", "c", "d"]).to_csv(folder / "a b.csv", index=False)
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT))),
        "PYTHONIOENCODING": "cp437",
        "PYTHONWARNDEFAULTENCODING": "1",
        "TVGL_HOME": str(folder),
    }
    command = [sys.executable, "-c", MAIN_JOB, folder]
    done = subprocess.run(
        command, env=environment, cwd=folder, capture_output=True, encoding="cp437"
    )
    assert done.returncode == 0, done.stderr
    assert "Sparsity \\u03bb" in done.stdout
    assert json.loads(done.stdout.splitlines()[-1]) == ["text/javascript"]
    assert "温度" in (folder / "a b.html").read_text(encoding="utf-8")


def test_nothing_imports_a_module_that_windows_lacks_or_names_shared_memory_by_a_path():
    unix_only = {"resource", "fcntl", "termios", "pwd", "grp", "pty", "tty"}
    for module, path in FILES.items():
        assert not unix_only & {name.partition(".")[0] for name in imported_by(module)}, module
        assert "/dev/shm" not in path.read_text(encoding="utf-8"), module


@pytest.fixture
def held_open(monkeypatch):
    """Holds a message for each refusal to come: Windows cannot replace an open file."""
    refusals, replace = [], Path.replace

    def refuse(draft, path):
        if refusals and path.exists():
            raise PermissionError(13, refusals.pop())
        return replace(draft, path)

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr(storage, "_PAUSE_SECONDS", 0)
    return refusals


def test_a_save_outwaits_a_virus_scanner_but_not_a_program_that_keeps_the_file(held_open, tmp_path):
    path, first, second = tmp_path / "a.tvgl", *(small_fit(linked_table(), lam=x) for x in (1, 2))
    path.touch()
    held_open += ["Access is denied"] * 3
    first.save(path)
    held_open += ["Access is denied"] * 99
    with pytest.raises(tvgl.InputError, match="Close any program that has it open"):
        second.save(path)
    assert tvgl.load(path).settings.lam == 1
    assert list(tmp_path.iterdir()) == [path]


def test_data_that_is_loaded_again_while_its_copy_is_open_is_still_usable(held_open):
    datasets, table = Datasets(), linked_table(seed=7)
    datasets.add(table)
    held_open += ["Access is denied"] * 99
    assert datasets.get(datasets.add(table)).equals(table)


@pytest.mark.parametrize(("machine", "is_capped"), [("x86_64", True), ("arm64", False)])
def test_an_intel_mac_gets_the_last_numba_that_has_wheels_for_it(machine, is_capped):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    wanted = [r for r in map(Requirement, project["dependencies"]) if r.name == "numba"]
    ranges = [r.specifier for r in wanted if not r.marker or r.marker.evaluate(mac)]
    assert all("0.62.1" in allowed for allowed in ranges)
    assert any("0.63.0" not in allowed for allowed in ranges) == is_capped
