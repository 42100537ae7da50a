import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from urllib.parse import parse_qs, urlsplit
from urllib.request import urlopen

import psutil
import pytest

from tests.browser.harness import ROOT
from tests.dashboard.jobs.tasks import until
from tests.io.results import linked_table, small_fit
from tvgl.analysis.settings import Settings
from tvgl.cli import main
from tvgl.dashboard import app
from tvgl.dashboard.jobs.pool import Pool
from tvgl.dashboard.live.request import Request
from tvgl.dashboard.live.session import Session
from tvgl.dashboard.server import serving
from tvgl.dashboard.services import services


@pytest.fixture
def serve(monkeypatch, capsys):
    """Runs the command up to the point of answering; whatever --host says, on loopback."""

    def run(*words):
        served, listen = [], serving.listen
        with monkeypatch.context() as patch:
            patch.setattr(app, "start_opening_solve", lambda _: None)
            patch.setattr(Pool, "start", lambda *_: None)
            patch.setattr(serving, "listen", lambda _, port: listen("127.0.0.1", port))
            patch.setattr(serving, "serve", lambda server, _: served.append(server))
            assert main(["serve", "--port", "0", "--no-browser", *map(str, words)]) == 0
        return served[0], urlsplit(capsys.readouterr().out.split()[4])

    return run


def test_the_default_is_loopback_without_a_token(serve):
    server, address = serve()
    assert (address.hostname, address.query) == ("127.0.0.1", "")
    assert server.test_client().get("/").status_code == 200


def test_any_other_host_gets_a_fresh_token(serve):
    server, address = serve("--host", "0.0.0.0")
    assert len(parse_qs(address.query)["token"][0]) >= 32
    assert server.test_client().get("/").status_code == 403
    assert server.test_client().get(f"/?{address.query}", follow_redirects=True).status_code == 200
    assert serve("--host", "0.0.0.0")[1].query != address.query


def test_it_opens_on_a_data_file_or_a_saved_analysis(serve, tmp_path):
    linked_table("xyz").to_csv(tmp_path / "a.csv", index=False)
    small_fit(linked_table("uvw")).save(tmp_path / "a.tvgl")
    datasets = services(serve(tmp_path / "a.csv")[0]).datasets
    assert list(datasets.get(datasets.opening_key)) == list("xyz")
    datasets = services(serve(tmp_path / "a.tvgl")[0]).datasets
    assert datasets.saved_result(datasets.opening_key).names == list("uvw")


def test_a_followed_file_reaches_the_live_page(serve, tmp_path):
    (tmp_path / "feed.csv").touch()
    server, address = serve("--follow", tmp_path / "feed.csv")
    assert (services(server).follow, address.path) == (tmp_path / "feed.csv", "/live")


def test_a_port_in_use_is_named_with_the_remedy(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["serve", "--port", str(port), "--no-browser"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert f"Port {port} is in use" in line and "--port" in line


@pytest.mark.parametrize("words", [["none.csv"], ["none.tvgl"], ["--follow", "none.csv"]])
def test_a_missing_file_is_named_and_leaves_no_worker(words, capsys):
    before = set(psutil.Process().children())
    assert main(["serve", "--port", "0", "--no-browser", *words]) == 2
    assert words[-1] in capsys.readouterr().err
    assert set(psutil.Process().children()) <= before


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_process_outlives_the_server(name):
    command = [sys.executable, "app.py", "--port", "0", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as server:
        try:
            urlopen(re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]).close()
            workers = until(lambda: psutil.Process(server.pid).children(recursive=True))
            server.send_signal(getattr(signal, name))
            _, errors = server.communicate(timeout=60)
        finally:
            server.kill()
    until(lambda: not any(map(is_running, workers)))
    assert name == "SIGKILL" or (server.returncode, errors) == (0, "")


def test_a_followed_file_takes_the_options_for_reading(serve, tmp_path):
    (feed := tmp_path / "feed.csv").write_text("t~a~b\n06/03/2019~1~2\n07/03/2019~2~1\n")
    server, _ = serve("--follow", feed, "--date-order", "dmy", "--separator", "~")
    session = Session(Request(None, Settings(transform="none"), 1, None), services(server))
    session.source.take(1, [])
    assert list(session.source.table.index.strftime("%b %d")) == ["Mar 06", "Mar 07"]
