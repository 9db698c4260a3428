import gc


def pytest_collection_finish():
    """As the command does. Else up to a quarter of the time goes on looking for garbage."""
    gc.freeze()
    gc.set_threshold(100_000)
