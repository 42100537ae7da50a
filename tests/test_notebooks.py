"""In a real Jupyter kernel."""

import asyncio
import sys
from pathlib import Path

import nbformat
import psutil
import pytest
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
ENDLESS = """
import numpy as np, tvgl
result = tvgl.fit(np.random.default_rng(0).normal(size=(400, 6)), window=20, lam=0.05, beta=0.1)
result.shifts(test=True, resamples=100_000, workers=2)
"""


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    """One for all the tests, as starting it is most of their time."""
    client = NotebookClient(nbformat.v4.new_notebook(), kernel_name="python3", timeout=280)
    client.km = client.create_kernel_manager()
    client.km.kernel_spec.argv[0] = sys.executable
    with client.setup_kernel(cwd=str(tmp_path_factory.mktemp("notebook")), cleanup_kc=True):
        yield client


def run(kernel, cells):
    kernel.nb = nbformat.v4.new_notebook(cells=cells)
    kernel.reset_execution_trackers()
    return [
        output
        for n, cell in enumerate(cells)
        for output in kernel.execute_cell(cell, n).get("outputs", [])
    ]


def code(source):
    return [nbformat.v4.new_code_cell(source)]


@pytest.mark.parametrize(("name", "words"), [("markets", "Feb 2020"), ("sensors", "Steering")])
def test_a_notebook_runs_and_shows_its_findings_and_a_figure(kernel, name, words):
    outputs = run(kernel, nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells)
    assert not [output for output in outputs if output.get("name") == "stderr"]
    shown = [output.get("data", {}) for output in outputs]
    (summary,) = [
        data["text/html"] for data in shown if "<tvgl result" in data.get("text/plain", "")
    ]
    assert "What happened" in summary and words in summary.partition("Settings")[0]
    assert any("application/vnd.plotly.v1+json" in data for data in shown)
    if name == "sensors":
        assert "<iframe" in shown[-1]["text/html"]
        run(kernel, code("dashboard.stop()"))
    assert not psutil.Process(kernel.km.provisioner.pid).children()


def test_long_work_shows_a_bar_and_an_interrupt_leaves_no_worker(kernel, monkeypatch):
    process, handle, workers = psutil.Process(kernel.km.provisioner.pid), kernel.process_message, []

    def interrupt_at_the_bar(message, *place):
        if "<progress" in str(message["content"].get("data")) and not workers:
            workers.extend(process.children())
            if workers:
                asyncio.ensure_future(kernel.km.interrupt_kernel())  # noqa: RUF006
        return handle(message, *place)

    monkeypatch.setattr(kernel, "process_message", interrupt_at_the_bar)
    monkeypatch.setattr(kernel, "allow_errors", True)
    outputs = run(kernel, code(ENDLESS))
    assert outputs[-1]["ename"] == "KeyboardInterrupt"
    assert "<progress" not in str(outputs[:-1])
    assert workers and not process.children()
