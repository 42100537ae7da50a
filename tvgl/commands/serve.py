"""`tvgl serve`: the dashboard."""

import argparse
import os
import secrets
import sys
import threading
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from tvgl.commands.common import (
    add_reading_options,
    add_reference_option,
    paths,
    read_reference,
    reading_options,
)
from tvgl.dashboard.jobs.pool import Pool
from tvgl.dashboard.server import serving
from tvgl.dashboard.server.fast_imports import importing
from tvgl.errors import InputError
from tvgl.parallel.process import ONE_THREAD


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="data, or a saved .tvgl, to open on")
    add("--port", type=_port, default=8050, metavar="N", help="default 8050; 0 takes a free port")
    add("--no-browser", action="store_true", help="do not open a browser")
    add(
        "--host",
        default="127.0.0.1",
        help="address to listen on; any but loopback needs a token, "
        "which is taken from $TVGL_TOKEN or made up and printed",
    )
    add("--follow", type=Path, metavar="FILE", help="a growing CSV for the Live page")
    add_reference_option(parser)
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler for searches and tests")
    add_reading_options(parser)


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError("must be a whole number from 0 to 65535")
    return int(text)


def run(args: argparse.Namespace) -> int:
    if args.follow and not args.follow.is_file():
        raise InputError(f"There is no file {args.follow} to follow. Check the path.")
    os.environ.update(ONE_THREAD)  # BLAS's idle threads would spin on the workers' cores.
    with (
        suppress(KeyboardInterrupt),
        serving.interrupted_by_signals(),
        serving.listen(args.host, args.port) as listener,
        closing(Pool(args.scheduler)) as pool,
    ):
        pool.start()  # A worker loads the solver while this process loads the dashboard.
        token = os.environ.get("TVGL_TOKEN")
        if not token and not serving.is_loopback(args.host):
            token = secrets.token_urlsafe(24)

        def announce(path: str) -> None:
            address = serving.address_of(args.host, listener, path, token)
            print(f"TVGL is running at {address} (Ctrl-C stops it)", flush=True)
            if not args.no_browser:
                serving.open_browser(address)

        # With nothing that could be refused, the browser starts meanwhile too.
        needs = args.file, args.follow, args.reference, args.scheduler, reading_options(args)
        if not any(needs):
            announce("/")
        server, path = _build(args, token, pool)
        if any(needs):
            announce(path)
        # A reply waits for the interpreter at each read and write, while another thread computes.
        sys.setswitchinterval(0.001)
        serving.serve(server, listener)
    return 0


def _build(args: argparse.Namespace, token: str | None, pool: Pool) -> tuple[Any, str]:
    """The WSGI application, and the path of the page to open."""
    with importing():
        from tvgl.dashboard.app import create_app, opening_path, start_opening_solve

    if args.scheduler:
        from tvgl.parallel.cluster import connect

        connect(args.scheduler).close()  # A wrong address should be heard of now.
    data, follow = _open(args), args.follow and args.follow.absolute()
    named = getattr(data, "attrs", {}).get("source")
    app = create_app(
        data, follow=follow, reading=_for_feed(args), named=named, token=token, pool=pool
    )
    path = opening_path(app, read_reference(args))
    if not follow:
        # No daemon: one that is inside native code when Python exits aborts the process.
        threading.Thread(target=start_opening_solve, args=(app,)).start()
    return app.server, path


def _for_feed(args: argparse.Namespace) -> Any:
    """Beside a data FILE, the followed one takes only the options that a feed can."""
    from tvgl.data.follow.feed import OVERRIDES, feed_overrides

    options = reading_options(args) if args.follow else {}
    if args.file and args.file.suffix.lower() != ".tvgl":
        options = {name: value for name, value in options.items() if name in OVERRIDES}
    return feed_overrides(options)


def _open(args: argparse.Namespace) -> Any:
    import tvgl

    options = reading_options(args)
    if args.file and args.file.suffix.lower() != ".tvgl":
        return tvgl.read(paths(args), **options)
    if options and not args.follow:
        raise InputError("The options for reading need a data FILE. Name one, or leave them out.")
    return args.file and tvgl.load(args.file)
