"""Firefox from PATH, which Playwright cannot drive, through its own protocol, Marionette."""

import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack

from tests.browser.harness import VIEWPORT

PROGRAM = shutil.which("firefox-esr") or shutil.which("firefox")
_PATIENCE_SECONDS = int(os.environ.get("TVGL_TEST_PATIENCE", 120))
_PREFERENCES = {
    "marionette.port": 0,
    "browser.download.folderList": 2,
    "browser.download.alwaysOpenPanel": False,
    "devtools.console.stdout.content": True,
    # With no names to look up and no proxy, Firefox's own services cannot leave the machine.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
}


def until(condition):
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.1)
    return found


class Firefox(ExitStack):
    """Its profile and its downloads go in `folder`."""

    def __init__(self, folder):
        super().__init__()
        (profile := folder / "profile").mkdir()
        chosen = _PREFERENCES | {"browser.download.dir": str(folder)}
        (profile / "user.js").write_text(
            "\n".join(f'user_pref("{name}", {json.dumps(it)});' for name, it in chosen.items())
        )
        self._log, port = folder / "firefox.log", profile / "MarionetteActivePort"
        with ExitStack() as starting:
            process = subprocess.Popen(
                [PROGRAM, "--headless", "--marionette", "--no-remote", "--profile", profile],
                stdout=starting.enter_context(self._log.open("w")),
                stderr=subprocess.STDOUT,
                env=os.environ | {"HOME": str(folder), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"},
            )
            starting.enter_context(process)
            starting.callback(process.terminate)
            address = "127.0.0.1", int(until(lambda: port.exists() and port.read_text()))
            link = starting.enter_context(socket.create_connection(address, _PATIENCE_SECONDS))
            self._pipe = starting.enter_context(link.makefile("rwb"))
            self._receive()
            self.send("NewSession")
            self.send("SetWindowRect", **VIEWPORT)
            self.push(starting.pop_all())

    def send(self, command, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{command}", parameters]).encode()
        self._pipe.write(b"%d:%b" % (len(message), message))
        self._pipe.flush()
        *_, error, reply = self._receive()
        assert error is None, error["message"]
        return reply.get("value") if isinstance(reply, dict) else reply

    def _receive(self):
        length = b""
        while (digit := self._pipe.read(1)).isdigit():
            length += digit
        return json.loads(self._pipe.read(int(length)))

    def evaluate(self, expression):
        return self.send("ExecuteScript", script=f"return {expression}", args=[], sandbox=None)

    def wait_for(self, expression):
        return until(lambda: self.evaluate(expression))

    def element(self, selector):
        (found,) = self.wait_for(f"document.querySelector({json.dumps(selector)})").values()
        return found

    def click(self, selector):
        self.send("ElementClick", id=self.element(selector))

    def type(self, selector, keys):
        self.send("ElementSendKeys", id=self.element(selector), text=keys)

    def complaints(self):
        """The errors of pages, and not those of Firefox's own scripts."""
        return [
            line
            for line in self._log.read_text(errors="replace").splitlines()
            if line.startswith(("JavaScript error: http", "JavaScript error: file"))
        ]
