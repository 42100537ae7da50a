"""Ctrl-C at the moments when it is easily lost."""

import ctypes
import os
import signal
import sys
import time
from contextlib import closing

import numpy as np
import pytest

import tvgl
from tests.engine.problems import shifting
from tvgl import cli
from tvgl.commands import inspect
from tvgl.parallel.interrupts import keeping_interrupts
from tvgl.parallel.process import Process


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """Run as a background job, the tests inherit "ignore"."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


def in_a_callback_from_c(action):
    ctypes.CFUNCTYPE(None)(action)()


def in_a_finaliser(action):
    type("Garbage", (), {"__del__": lambda self: action()})()


def work_that_drops_ctrl_c(*_, place=in_a_callback_from_c):
    place(lambda: signal.raise_signal(signal.SIGINT))
    for _ in range(3_000):
        time.sleep(0.01)
    pytest.fail("The work went on.")


@pytest.mark.parametrize("place", [in_a_callback_from_c, in_a_finaliser])
def test_an_interrupt_that_python_drops_is_raised_again(place):
    with pytest.raises(KeyboardInterrupt), keeping_interrupts():
        work_that_drops_ctrl_c(place=place)


def test_other_dropped_errors_reach_the_callers_hook_which_is_put_back(monkeypatch):
    seen = []
    monkeypatch.setattr(sys, "unraisablehook", seen.append)
    with keeping_interrupts():
        in_a_finaliser(lambda: 1 / 0)
    assert [dropped.exc_type for dropped in seen] == [ZeroDivisionError]
    assert sys.unraisablehook == seen.append


def test_a_fit_a_solve_and_a_command_all_stop(monkeypatch, capsys):
    with pytest.raises(KeyboardInterrupt):
        tvgl.fit(np.random.default_rng(0).normal(size=(200, 4)), progress=work_that_drops_ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        tvgl.solve(shifting(12, 10), progress=work_that_drops_ctrl_c)
    monkeypatch.setattr(inspect, "run", work_that_drops_ctrl_c)
    assert cli.main(["inspect", "any.csv"]) == 130
    assert capsys.readouterr().err == "tvgl: interrupted\n"


def idle(parent):
    return print


@pytest.mark.skipif(sys.platform == "win32", reason="sends a Unix signal")
def test_a_worker_that_is_still_starting_takes_no_notice(capfd):
    with closing(Process(idle, fork=False, descriptors=())) as worker:
        while not worker.link.poll(0.002):
            os.kill(worker.pid, signal.SIGINT)
        assert worker.link.recv() == ("done", None)
    assert capfd.readouterr().err == ""
