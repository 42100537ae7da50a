"""Runs an app under waitress."""

import errno
import logging
import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlencode

from tvgl.errors import InputError

# Requests wait for their solves, so most of these threads are asleep at any time.
_THREADS = 32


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


def serve(application: Any, listener: socket.socket) -> None:
    """Answer requests until interrupted."""
    import waitress

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    waitress.create_server(
        application,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=400,
        max_request_body_size=application.config["MAX_CONTENT_LENGTH"],
        ident="",
    ).run()
