"""The installed package, away from the checkout. Nothing is downloaded."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.harness import ROOT, launch_chromium

pytestmark = pytest.mark.skipif(
    not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a git checkout"
)


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(requirement, target):
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "--no-compile"]
    pip = [sys.executable, "-m", "pip", "install", *offline]
    run(*pip, "--target", target, requirement, cwd=target.parent)
    return target


def files_in(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture(scope="module")
def installed_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
    run(*build, "--outdir", folder / "dist", cwd=ROOT)
    (wheel,) = (folder / "dist").iterdir()
    return install(wheel, folder / "site")


@pytest.fixture
def wheel_site(installed_wheel, tmp_path):
    return shutil.copytree(installed_wheel, tmp_path / "site")


def test_an_install_from_git_is_file_for_file_the_wheel_s(wheel_site, tmp_path):
    # A repository of the working tree, so that what is not committed yet is tested too.
    repository = tmp_path / "repository"
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in filter(lambda name: (ROOT / name).is_file(), listed.split("\0")):
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, repository / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "Test"]):
        run(*git, *words, cwd=repository)
    git_site = install(f"git+{repository.as_uri()}", tmp_path / "git-site")

    assert files_in(git_site / "tvgl") == files_in(wheel_site / "tvgl")
    for site in (wheel_site, git_site):
        assert {p.name for p in site.iterdir() if p.suffix != ".dist-info"} == {"bin", "tvgl"}


@pytest.mark.skipif(sys.platform != "linux", reason="finds Numba's cache through XDG_CACHE_HOME")
def test_a_read_only_install_of_the_wheel_shows_a_network(wheel_site, tmp_path):
    # Root ignores permissions, but nobody can write into a `__pycache__` that is a file.
    for module in list(wheel_site.rglob("*.py")):
        (module.parent / "__pycache__").touch()
    installed = files_in(wheel_site)
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    environment |= {"PYTHONPATH": str(wheel_site), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    command = [wheel_site / "bin" / "tvgl", "--port", "0", "--no-browser"]
    options = {"cwd": tmp_path, "env": environment, "stdout": subprocess.PIPE, "text": True}

    with subprocess.Popen(command, **options) as server, sync_playwright() as playwright:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())[0]
            page = launch_chromium(playwright).new_page()
            page.goto(address)
            expect(page.get_by_text("compiling the solver").first).to_be_visible(timeout=120_000)
            page.wait_for_function(
                "document.getElementById('network')?._cyreg?.cy.edges().length > 5", timeout=240_000
            )
            # The first network does not wait for the kernels.
            expect(page.get_by_text("compiling the solver").first).to_be_hidden(timeout=240_000)
        finally:
            server.terminate()

    assert files_in(wheel_site) == installed
    assert list((tmp_path / "cache").rglob("*.nbi")), "the kernels were cached nowhere"
