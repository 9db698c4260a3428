import gc

import pytest

# Left to itself, the collector takes a tenth of the time, in rescanning what is still in use.
gc.set_threshold(500_000, 1000)


def pytest_collection_finish():
    gc.freeze()


@pytest.hookimpl(trylast=True)
def pytest_runtest_teardown():
    gc.collect(0)
