"""A server that needs a token, on loopback: alone, and behind a real nginx with or without TLS."""

import os
import re
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest
from playwright.sync_api import expect

from tests.browser.harness import ROOT, Server
from tests.dashboard.jobs.tasks import until

NGINX = shutil.which("nginx", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
needs_nginx = pytest.mark.skipif(not (NGINX and shutil.which("openssl")), reason="needs nginx")
MANUAL = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/serving.md").read_text("utf-8"), re.DOTALL)
ROWS = "time,a,b\n" + "".join(f"{n},{n * n % 7},{n % 3}\n" for n in range(40))


@pytest.fixture(scope="module")
def guarded(private_home):
    with Server(environment={"TVGL_TOKEN": "open-sesame"}) as server:
        yield server


def answers(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True


@contextmanager
def nginx(folder, lines, tls=False):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    if tls:
        request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key -out cert"
        subprocess.run(["openssl", *request.split()], cwd=folder, check=True, capture_output=True)
        lines = f"ssl_certificate cert; ssl_certificate_key key; {lines}"
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid pid; error_log stderr; events {} "
        f"http {{ access_log off; {scratch} "
        f"server {{ listen 127.0.0.1:{port} {'ssl' * tls}; {lines} }} }}"
    )
    with subprocess.Popen([NGINX, "-p", folder, "-c", folder / "nginx.conf"]) as process:
        try:
            until(lambda: answers(port))
            yield f"http{'s' * tls}://127.0.0.1:{port}"
        finally:
            process.terminate()


def load_a_file(page, address):
    page.goto(f"{address}/data?token=open-sesame")
    expect(page.locator("#data-go")).to_be_enabled()
    page.set_input_files("#data-file", {"name": "a.csv", "mimeType": "", "buffer": ROWS.encode()})
    expect(page.locator("#data-summary")).to_contain_text("40 rows · 2 signals")


def test_it_works_with_the_token_and_not_without(explorer, page, context, browser, guarded):
    # In a profile of its own: Chromium asks for a refused page's icon at any later moment.
    with browser.new_page() as stranger:
        assert stranger.goto(guarded.url).status == 403
        assert "needs its token" in stranger.content()

    explorer.open(f"{guarded.url}/?data=global-shift&token=open-sesame")
    assert explorer.edges()
    assert "open-sesame" not in page.url


@needs_nginx
def test_a_plain_nginx_passes_callbacks_and_uploads(browser, guarded, tmp_path):
    # Chromium treats loopback as secure. To any other plain host it sends no such headers.
    dropped = "".join(f'proxy_set_header Sec-Fetch-{name} "";' for name in ("Site", "Dest"))
    lines = f"location / {{ proxy_pass {guarded.url}; {dropped} }}"
    with nginx(tmp_path, lines) as address, browser.new_context() as profile:
        load_a_file(page := profile.new_page(), address)
        leave = "fetch('/leave', {method: 'POST', body: '{}'}).then(reply => reply.status)"
        assert page.evaluate(leave) != 403
        assert not any(cookie["secure"] for cookie in profile.cookies())


@needs_nginx
def test_the_manuals_lines_work_and_make_the_cookies_secure(browser, guarded, tmp_path):
    lines = MANUAL[1].replace("http://127.0.0.1:8050", guarded.url)
    with (
        nginx(tmp_path, lines, tls=True) as address,
        browser.new_context(ignore_https_errors=True) as profile,
    ):
        load_a_file(profile.new_page(), address)
        assert {cookie["secure"] for cookie in profile.cookies()} == {True}
