"""Runs an app under waitress."""

import contextlib
import errno
import logging
import os
import signal
import socket
import threading
from typing import Any

import waitress

from tvgl.errors import InputError

# Requests wait for their solves, so most of these threads are asleep at any time.
_THREADS = 32


def listen(host: str, port: int) -> socket.socket:
    """Claim the port. Connections made from now on wait until `serve` answers them."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family, backlog=128)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use, perhaps by another TVGL. Stop that program, "
                "or choose another port with --port (0 takes any free one)."
            ) from None
        reason = os.strerror(error.errno) if (error.errno or 0) > 0 else error.strerror
        raise InputError(
            f"Cannot listen on {host}, port {port}: {reason}. Check --host and --port."
        ) from None


def serve(application: Any, listener: socket.socket) -> None:
    """Answer requests until Ctrl-C or SIGTERM."""
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(application, sockets=[listener], threads=_THREADS, ident="")
    with contextlib.suppress(KeyboardInterrupt):
        server.run()
