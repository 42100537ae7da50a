"""`python -m tvgl` is the `tvgl` command."""

import sys

from tvgl.cli import main

sys.exit(main())
