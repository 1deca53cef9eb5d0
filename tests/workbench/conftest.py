import pytest

from workbench_client import serving


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("workbench") / "temporary") as server:
        yield server


@pytest.fixture
def server(running):
    """With no files and no choices. Its workers stay, since each takes a while to start."""
    running.post("/afresh")
    for name in running.get("/?lang=en").page.xpath("//button[@name='name']/@value"):
        running.post("/files/remove", {"name": name})
    running.post("/", {"to": "shandong", "container": "dbf"})
    return running
