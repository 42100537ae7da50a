#!/bin/sh
# Runs the tests with every dependency pinned to its lower bound in pyproject.toml.
# Arguments go to pytest. VENV names the environment's folder.
set -eu
cd "$(dirname "$0")/.."
VENV=${VENV:-.venv-lowest}

[ -x "$VENV/bin/python" ] || "${PYTHON:-python3}" -m venv "$VENV"
"$VENV/bin/python" - >"$VENV/lowest.txt" <<'PYTHON'
import tomllib

with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
extras = project["optional-dependencies"]
for requirement in sum((extras[name] for name in extras if name != "benchmark"), project["dependencies"]):
    if not requirement.startswith("tvgl"):
        print(requirement.replace(">=", "=="))
PYTHON
"$VENV/bin/python" -m pip install --quiet --requirement "$VENV/lowest.txt" --editable .
PATH="$VENV/bin:$PATH" python scripts/task.py chromium
# Kernels compiled by another Numba must not replace the checkout's.
NUMBA_CACHE_DIR=$(cd "$VENV" && pwd)/numba-cache exec "$VENV/bin/python" -m pytest "$@"
