"""`tvgl.show`, in a notebook's frame and from a script."""

import html
import re
import signal
import socket
import subprocess
import sys
from types import SimpleNamespace
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil
import pytest
from playwright.sync_api import expect

import tvgl
from tests.io.results import linked_table, small_fit
from tvgl.dashboard import show


def test_it_shows_inline_twice_lets_no_other_page_frame_it_and_stops(browser, monkeypatch):
    outputs, before = [], set(psutil.Process().children())
    display = SimpleNamespace(display=lambda data, raw: outputs.append(data["text/html"]))
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    monkeypatch.setattr(show, "in_notebook", lambda: True)
    with tvgl.show(linked_table("uvw")), tvgl.show(small_fit(linked_table())) as second:
        page = browser.new_page()
        uninvited = f'<iframe name="other" src="{html.escape(second.address)}"></iframe>'
        with page.expect_response(second.address) as refusal:
            page.set_content("".join(outputs) + uninvited)
        assert refusal.value.status == 403
        for number, words in enumerate(["3 signals", "4 signals, 6 slices"]):
            frame = page.locator("iframe").nth(number)
            frame.scroll_into_view_if_needed()
            expect(frame.content_frame.locator("#status")).to_contain_text(words)
        frame.content_frame.get_by_role("link", name="Data").click()
        expect(frame.content_frame.locator("#data-go")).to_be_enabled()
        page.close()
    assert set(psutil.Process().children()) <= before
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", urlsplit(second.address).port))


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_script_serves_past_its_last_line_until_ctrl_c():
    script = "import tvgl; tvgl.show(tvgl.example('car'), browser=False)"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())[0]
            assert "Ctrl-C" in process.stdout.readline()
            with urlopen(address) as response:
                assert "frame-ancestors 'none'" in response.headers["Content-Security-Policy"]
        finally:
            process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.parametrize("service", ["Colab", "JupyterHub"])
def test_a_hosted_notebook_is_told_why_there_is_no_frame(service, monkeypatch):
    outputs = []
    display = SimpleNamespace(display=lambda data, raw: outputs.append(data["text/html"]))
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    monkeypatch.setattr(show, "in_notebook", lambda: True)
    if service == "Colab":
        monkeypatch.setitem(sys.modules, "google.colab", SimpleNamespace())
    else:
        monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", "/user/a/")
    with tvgl.show(linked_table()) as dashboard:
        [words] = outputs
        assert f"cannot be shown inside {service}" in words and "<iframe" not in words
        assert "result.report" in words and dashboard.address in words
