import pytest

from auditor import auditing, reading
from auditor.registry import load_handbook


@pytest.fixture(scope="session")
def built_in():
    handbook = load_handbook()
    catalogues = [table for table in handbook.tables.values() if table.catalogue]
    return handbook, {table.name: reading.read_catalogue(table) for table in catalogues}


@pytest.fixture(autouse=True)
def plugins_loaded_once(monkeypatch, built_in):
    """Loading them is most of the time of a small audit, and no test here changes a setting."""
    handbook, catalogues = built_in
    monkeypatch.setattr(auditing, "load_handbook", lambda *_: handbook)
    monkeypatch.setattr(reading, "read_catalogue", lambda table: catalogues[table.name])
