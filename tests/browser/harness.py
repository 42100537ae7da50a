"""A real server and a real Chromium, for tests, benchmarks and screenshots."""

# mypy: allow-untyped-defs

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

from playwright.sync_api import ViewportSize

ROOT = Path(__file__).resolve().parents[2]
VIEWPORT: ViewportSize = {"width": 1440, "height": 900}

_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


def launch_chromium(playwright):
    """Chromium from PATH, else the one that Playwright installed."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    return playwright.chromium.launch(executable_path=path, args=_QUIET)


def ask(port, tab, query):
    """The reply to one request for an analysis, as the main page makes it."""
    body = {"tab": tab, "query": query}
    with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        headers = {"Content-Type": "application/json"}
        connection.request("POST", "/ask/analysis", json.dumps(body), headers)
        response = connection.getresponse()
        if response.status != 200:
            raise RuntimeError(f"{tab} got HTTP {response.status}.")
        return json.load(response)


class Server:
    """`tvgl serve` in a process of its own, on a free loopback port."""

    def __init__(self, *arguments, port=0, environment=None):
        command = [sys.executable, "-m", "tvgl", "serve", *map(str, arguments)]
        self.process = subprocess.Popen(
            [*command, "--no-browser", "--port", str(port)],
            cwd=ROOT,
            env=os.environ | (environment or {}),
            stdout=subprocess.PIPE,
            text=True,
        )
        for line in self.process.stdout:
            if found := re.search(r"http://127\.0\.0\.1:(\d+)", line):
                self.url, self.port = found[0], int(found[1])
                self.address = line[found.start() :].split()[0]  # of the page that it opens
                return
        raise RuntimeError(f"The server ended with status {self.process.wait()}.")

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self.process.stdout.close()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()
