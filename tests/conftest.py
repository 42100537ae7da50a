import pytest
from hypothesis import settings

from tests.outside_data import ABSENT, FOLDER

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


# What `make quick` leaves out: all that starts a browser, a server, processes or a build, the long
# statistics, and any test on the outside data. A test elsewhere can take the mark `slow` itself.
SLOW = (
    "browser/",
    "analysis/shifts/test_significance.py",
    "analysis/test_guided.py",
    "analysis/tuning/",
    "changes/test_events.py",
    "commands/test_check.py",
    "commands/test_serve.py",
    "commands/test_stream.py",
    "dashboard/jobs/",
    "dashboard/server/test_load.py",
    "dashboard/store/test_analyses.py",
    "dashboard/test_live_sessions.py",
    "data/reader/test_any_input.py",
    "data/test_limits.py",
    "engine/admm/test_team.py",
    "engine/test_frozen.py",
    "engine/test_jit.py",
    "parallel/",
    "streaming/test_alerts.py",
    "streaming/test_live_fit.py",
    "streaming/test_stream.py",
    "test_docs.py::test_the_python_examples_run",
    "test_estimator.py",
    "test_laptops.py",
    "test_notebooks.py",
    "test_packaging.py",
)


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    for item in items:
        is_listed = item.nodeid.removeprefix("tests/").startswith(SLOW)
        if is_listed or "outside_data" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time of packing, and parallel workers must agree on the names."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    """Keep the tests away from the user's stored data sets and downloads."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TVGL_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(scope="session")
def outside_data():
    """The folder of real data that may not be shipped."""
    if not FOLDER.is_dir():
        pytest.skip(ABSENT)
    return FOLDER
