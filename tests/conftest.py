"""Left to itself, the collector takes a tenth of the time, in rescanning what is still in use."""

import gc

gc.set_threshold(500_000, 1000, 1000)


def pytest_collection_finish():
    gc.freeze()


def pytest_runtest_logfinish():
    gc.collect(1)


def pytest_sessionfinish():
    gc.freeze()
