"""`tvgl serve`: the dashboard."""

import argparse
import contextlib
import threading
import webbrowser
from pathlib import Path
from typing import Any


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        "serve", help="open the dashboard (the default)", description="Open the dashboard."
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="data to open on")
    parser.add_argument(
        "--port", type=_port, default=8050, metavar="N", help="default 8050; 0 takes any free port"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=run)
    return parser


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError("must be a whole number from 0 to 65535")
    return int(text)


def run(args: argparse.Namespace) -> int:
    from tvgl.dashboard.pool import Pool
    from tvgl.dashboard.serving import listen, serve

    with listen("127.0.0.1", args.port) as listener, contextlib.closing(Pool()) as pool:
        pool.start()  # It loads the solver while this process loads the dashboard.

        import tvgl
        from tvgl.dashboard.app import create_app

        app = create_app(tvgl.read(args.file) if args.file else None, pool=pool)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        print(f"TVGL is running at {address} (Ctrl-C stops it)", flush=True)
        if not args.no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        serve(app.server, listener)
    return 0
