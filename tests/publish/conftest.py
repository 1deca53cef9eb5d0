import pytest

from helpers import run


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published") / "site"
    assert run("publish", folder).exit_code == 0
    return folder
