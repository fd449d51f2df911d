import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def test_data():
    """The folder of real roads, files and instances, which the repository does not hold."""
    folder = os.environ.get("DEPOTWISE_TEST_DATA")
    if not folder:
        pytest.skip("DEPOTWISE_TEST_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session", autouse=True)
def _keep_out_of_the_users_folders(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DEPOTWISE_CACHE", str(tmp_path_factory.mktemp("cache")))
        # A test that downloads by mistake must fail here, and not reach the public server.
        patch.setenv("DEPOTWISE_OVERPASS_URL", "http://127.0.0.1:9/api")
        yield
