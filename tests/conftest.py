import faulthandler

import pytest

HANG_SECONDS = 1800


@pytest.fixture(autouse=True)
def never_hang():
    """Not a measure of speed: it turns a hang into a failure that shows where."""
    faulthandler.dump_traceback_later(HANG_SECONDS, exit=True, file=2)
    yield
    faulthandler.cancel_dump_traceback_later()
