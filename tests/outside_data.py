"""The folder of real data that may not be shipped, for tests and benchmarks alike."""

import os
from pathlib import Path

FOLDER = Path(
    os.environ.get("TVGL_TEST_DATA", Path(__file__).resolve().parents[2] / "shared" / "data")
)
ABSENT = "the outside data is absent: set TVGL_TEST_DATA to its folder"
