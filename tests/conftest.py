import pytest
from hypothesis import settings

from tests.outside_data import ABSENT, FOLDER

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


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
