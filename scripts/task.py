"""Set up `.venv` and run a task in it, on any system: `python scripts/task.py TASK`."""

import os
import shutil
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV, JAVASCRIPT = ROOT / ".venv", ROOT / "tests" / "javascript"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTEST = ("python", "-m", "pytest", "-n", "2", "--dist", "worksteal")
WARM_UP = """
import tvgl, tvgl.engine.warmup
tvgl.engine.warmup.warm_up()
tvgl.fit(tvgl.example(), model="auto", refine=True)
machine = tvgl.example("machine")
tvgl.fit(machine[:600], model="auto", refine=True).check(machine[600:900])
"""


def call(program: str, *words: object) -> None:
    path = os.pathsep.join([str(PROGRAMS), os.environ.get("PATH", "")])
    command = [shutil.which(program, path=path) or program, *map(str, words)]
    environment = os.environ | {"PATH": path}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each worker compiles all it imports.
    if status := subprocess.call(command, cwd=ROOT, env=environment):
        sys.exit(status)


def once(stamp: Path, source: Path, *command: str) -> None:
    """Run the command unless it has succeeded since `source` last changed."""
    if not stamp.exists() or stamp.stat().st_mtime < source.stat().st_mtime:
        call(*command)
        stamp.touch()


def install(extra: str = "") -> None:
    if not (VENV / "pyvenv.cfg").exists():
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    # Compiling the extras' modules takes longer than installing them, and few are ever imported.
    wanted = ("--no-compile", "--editable", f".[{extra}]") if extra else ("--editable", ".")
    pip = ("python", "-m", "pip", "install", "--quiet", *wanted)
    once(VENV / f"installed-{extra or 'run'}", ROOT / "pyproject.toml", *pip)


def has_system_program(package: str, *programs: str) -> bool:
    """Installs it where that needs no password."""
    if any(map(shutil.which, programs)):
        return True
    if shutil.which("apt-get") and os.geteuid() == 0:
        steps = ("update -qq", f"install -y -qq {package}")
        return not any(subprocess.call(["apt-get", *step.split()]) for step in steps)
    return False


def has_system_chromium() -> bool:
    return has_system_program("chromium", "chromium", "chromium-browser")


def system_programs() -> None:
    """One after the other, as apt takes a lock. Without nginx or Firefox, their tests skip."""
    has_system_chromium()
    has_system_program("firefox-esr", "firefox-esr", "firefox")
    has_system_program("nginx-light", "nginx", "/usr/sbin/nginx")


def ensure_chromium() -> None:
    """The browser tests use the Chromium on PATH, or else Playwright's."""
    if not has_system_chromium():
        call("python", "-m", "playwright", "install", "chromium")


def run() -> None:
    install()
    call("python", "-m", "tvgl")


def test_javascript() -> None:
    install("test")
    npm = ("npm", "--prefix", str(JAVASCRIPT), "--loglevel", "error")
    adding = ("install", "--no-package-lock", "--no-audit", "--no-fund")
    once(JAVASCRIPT / "node_modules" / "installed", JAVASCRIPT / "package.json", *npm, *adding)
    call(*npm, "test")


def test() -> None:
    with ThreadPoolExecutor() as beside:
        beside.submit(system_programs)
        install("test")
    ensure_chromium()
    with ThreadPoolExecutor() as beside:
        browser_code = beside.submit(test_javascript)
        # Once, on the core that mypy leaves idle, or each test process and server would compile.
        kernels = beside.submit(call, "python", "-c", WARM_UP)
        for tool in ("ruff check .", "ruff format --check .", "mypy"):
            call("python", "-m", *tool.split())
    browser_code.result()
    kernels.result()
    call(*PYTEST)


def quick() -> None:
    """All but the slow tests. It needs no browser."""
    install("test")
    call("python", "-m", "ruff", "check", ".")
    call(*PYTEST, "-m", "not slow")


def benchmark() -> None:
    install("benchmark")
    call("python", "-m", "benchmarks.speed")


TASKS = {
    "run": run,
    "test": test,
    "quick": quick,
    "test-javascript": test_javascript,
    "benchmark": benchmark,
    "chromium": ensure_chromium,
}

if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in TASKS:
        sys.exit(f"Name one task: {', '.join(TASKS)}.")
    try:
        TASKS[sys.argv[1]]()
    except KeyboardInterrupt:
        sys.exit(130)
