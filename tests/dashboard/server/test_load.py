"""A short form of `benchmarks.load`, which counts answers and times nothing."""

import threading
from concurrent.futures import ThreadPoolExecutor

from benchmarks import load
from tests.browser.harness import Server


def test_eight_users_each_get_their_own_answers_beside_a_huge_solve():
    users, huge, finished = load.small_users(), load.huge_user(), threading.Event()
    with Server() as server, ThreadPoolExecutor(1) as threads:
        solving = threads.submit(load.keep_solving, server.port, huge, finished.is_set)
        try:
            load.move_sliders(server.port, users, lambda user: len(user.moves) < 3, pause=0)
        finally:
            finished.set()
        solving.result()
    assert [len(user.moves) for user in users] == [3] * 8
