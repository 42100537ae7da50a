"""The dashboard: `python app.py` runs it, and WSGI servers take `app:server`."""

import sys

if __name__ == "__main__":
    from tvgl.cli import main

    sys.exit(main(["serve", *sys.argv[1:]]))

from tvgl.dashboard.app import create_app

app = create_app()
server = app.server
