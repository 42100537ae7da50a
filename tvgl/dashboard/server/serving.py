"""Runs an app under waitress."""

import errno
import ipaddress
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlencode

from tvgl.errors import InputError

# Requests wait for their solves, so most of these threads are asleep at any time.
_THREADS = 32


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def listen(host: str, port: int) -> socket.socket:
    """Claim the port. Connections made from now on wait until `serve` answers them."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family, backlog=128)
    except UnicodeError:
        reason = "that is not a host name"
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use, perhaps by another TVGL. Stop that program, "
                "or choose another port with --port (0 takes any free one)."
            ) from None
        reason = str(error.strerror).partition(" (while")[0]
    raise InputError(f"Cannot listen on {host}, port {port}: {reason}. Check --host and --port.")


def address_of(host: str, listener: socket.socket, path: str, token: str | None) -> str:
    """What to open in a browser on this machine."""
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    host = f"[{host}]" if ":" in host else host
    query = f"{'&' if '?' in path else '?'}{urlencode({'token': token})}" if token else ""
    return f"http://{host}:{listener.getsockname()[1]}{path}{query}"


@contextmanager
def interrupted_by_signals() -> Iterator[None]:
    """SIGTERM raises KeyboardInterrupt, as Ctrl-C does, so that both clean up alike."""
    numbers = (signal.SIGINT, signal.SIGTERM)
    earlier = [signal.signal(number, signal.default_int_handler) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, earlier, strict=True):
            signal.signal(number, handler)


def open_browser(address: str) -> None:
    # Without a desktop, `webbrowser` would hand the terminal to a text browser.
    signs = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    if sys.platform != "linux" or any(map(os.environ.get, signs)):
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()


def serve(application: Any, listener: socket.socket) -> None:
    """Answer requests until interrupted."""
    _server(application, listener, {}).run()


def serve_in_thread(application: Any, listener: socket.socket) -> Callable[[], None]:
    """Returns the function that stops it and frees the port."""
    from waitress.wasyncore import close_all

    sockets: dict[int, Any] = {}
    server = _server(application, listener, sockets)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()

    def stop() -> None:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: close_all(sockets))  # in the thread that polls them
        thread.join()

    return stop


def _server(application: Any, listener: socket.socket, sockets: dict[int, Any]) -> Any:
    import waitress

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # Large bodies pass through temporary files, which a full disk refuses. A stranger's must, as
    # they arrive before any token is checked; on this machine's own address they stay in memory.
    most = application.config["MAX_CONTENT_LENGTH"]
    spooling: Any = {"inbuf_overflow": most} if is_loopback(listener.getsockname()[0]) else {}
    return waitress.create_server(
        application,
        map=sockets,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=400,
        max_request_body_size=most,
        outbuf_overflow=most,
        ident="",
        clear_untrusted_proxy_headers=False,  # `security` reads X-Forwarded-Proto
        **spooling,
    )
