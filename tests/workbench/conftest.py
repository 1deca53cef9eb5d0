import pytest

from workbench_client import serving


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """One for all tests, since its workers take a while to start. Each test makes jobs and reports of its own."""
    with serving(tmp_path_factory.mktemp("workbench") / "temporary") as server:
        yield server
