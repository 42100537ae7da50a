"""Eight users move sliders on different data, on one server, through the main page's callback.

    python -m benchmarks.load [--seconds 60]

For the middle third of the time, a ninth user runs a huge solve. The data is simulated.
"""

import argparse
import os
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import psutil

from tests.browser.harness import Server, ask
from tvgl.dashboard.store.datasets import Datasets
from tvgl.engine.penalties import PENALTIES

USERS = 8
PAUSE_SECONDS = 0.25


@dataclass
class User:
    """One tab. Its signals bear its name, so that anybody else's result would show."""

    name: str
    signals: int
    slices: int
    penalty: str
    seed: int
    key: str = ""
    moves: list[tuple[float, float]] = field(default_factory=list)  # When each began and ended.

    def table(self) -> pd.DataFrame:
        random = np.random.default_rng(self.seed)
        halves = [
            random.normal(size=(self.slices * 5, 3)) @ random.normal(size=(3, self.signals))
            for _ in range(2)
        ]
        values = np.concatenate(halves) + random.normal(size=(self.slices * 10, self.signals))
        return pd.DataFrame(values, columns=self.names())

    def names(self) -> list[str]:
        return [f"{self.name}-{number}" for number in range(self.signals)]

    def positions(self) -> Iterator[tuple[float, float]]:
        """λ and β, never twice the same, so that the cache answers nothing."""
        random = np.random.default_rng(self.seed)
        while True:
            yield random.uniform(0.1, 0.25), random.uniform(1.2, 3.3)

    def move(self, port: int, lam: float, beta: float, leave: Callable[[], bool] = bool) -> None:
        """Ask until answered, or until `leave()`. Raises unless the answer is this user's."""
        query = {"data": self.key, "penalty": self.penalty, "lam": str(lam), "beta": str(beta)}
        query |= {"window": "10", "transform": "none"}
        began = time.monotonic()
        while "running" in (reply := ask(port, self.name, query)):
            if leave():
                return
        if "error" in reply:
            raise RuntimeError(f"{self.name} got an error: {reply['error']}")
        answer = reply["answer"]
        names = [node["name"] for node in answer["cast"]["nodes"]]
        # The caption is made from the result itself, not from the question.
        if names != self.names() or f"λ = {lam:g} · β = {beta:g}" not in answer["caption"]:
            raise RuntimeError(f"{self.name} got a result that it did not ask for.")
        self.moves.append((began, time.monotonic()))


def enrol(*users: User) -> list[User]:
    """Store the users' data where a server with this `$TVGL_HOME` finds it."""
    datasets = Datasets()
    for user in users:
        user.key = datasets.add(user.table())
    return list(users)


def small_users() -> list[User]:
    penalties = list(PENALTIES)
    return enrol(
        *(User(f"user{n}", 8 + 2 * n, 100, penalties[n % len(penalties)], n) for n in range(USERS))
    )


def huge_user() -> User:
    return enrol(User("huge", 300, 60, "l2", USERS))[0]


def move_sliders(port: int, users: list[User], go_on: Callable[[User], bool], pause: float) -> None:
    def behave(user: User) -> None:
        for lam, beta in user.positions():
            if not go_on(user):
                return
            user.move(port, lam, beta)
            time.sleep(pause)

    with ThreadPoolExecutor(len(users)) as threads:
        list(threads.map(behave, users))


def keep_solving(port: int, user: User, leave: Callable[[], bool]) -> None:
    for lam, beta in user.positions():
        user.move(port, lam / 3, beta * 5, leave)
        if leave():
            break
    # Bad input cancels the tab's solve without starting another.
    ask(port, user.name, {"data": user.key, "window": "wide"})


def _megabytes(processes: list[psutil.Process]) -> float:
    total = 0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / 1e6


def measure(server: Server, seconds: float) -> None:
    users, huge = small_users(), huge_user()
    for user in users:  # Starting and compiling are not what is measured here.
        user.move(server.port, 0.15, 2.0)
    process, began, memory = psutil.Process(server.process.pid), time.monotonic(), []
    stop = threading.Event()

    def in_last_third() -> bool:
        return time.monotonic() > began + seconds * 2 / 3

    with ThreadPoolExecutor(2) as threads:
        tasks = [
            threads.submit(
                move_sliders, server.port, users, lambda _: not stop.is_set(), PAUSE_SECONDS
            )
        ]
        try:
            for step in range(1, 13):
                time.sleep(max(began + seconds * step / 12 - time.monotonic(), 0))
                memory.append((_megabytes([process]), _megabytes(process.children(recursive=True))))
                if step == 4:
                    tasks.append(threads.submit(keep_solving, server.port, huge, in_last_third))
        finally:
            stop.set()
        for task in tasks:
            task.result()

    print(f"{USERS} users, {seconds:g} s, {os.cpu_count()} cores: no error, no foreign result.\n")
    print("| Third | Moves | Median (ms) | 95th percentile (ms) | Slowest (ms) |")
    print("|---|---|---|---|---|")
    medians = []
    for third, name in enumerate(("Before", "Beside the huge solve", "After")):
        waits = [
            1000 * (end - start)
            for user in users
            for start, end in user.moves
            if (start - began) // (seconds / 3) == third
        ]
        medians.append(statistics.median(waits))
        figures = (len(waits), medians[-1], np.percentile(waits, 95), max(waits))
        print(f"| {name} | " + " | ".join(f"{figure:,.0f}" for figure in figures) + " |")
    print(f"\nThe huge solve multiplies the median wait by {medians[1] / medians[0]:.2f}.")
    print(f"Memory every {seconds / 12:g} s (MB):")
    for name, values in zip(("server ", "workers"), zip(*memory, strict=True), strict=True):
        print(f"  {name}", *(f"{value:5.0f}" for value in values))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60.0)
    seconds = parser.parse_args().seconds
    with tempfile.TemporaryDirectory() as home:
        os.environ["TVGL_HOME"] = home
        with Server() as server:
            measure(server, seconds)


if __name__ == "__main__":
    main()
