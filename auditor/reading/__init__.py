"""Files → tables, in stages: bytes → grid → header → typed columns."""

from .first import read_catalogue, read_inventory, read_settings

__all__ = ["read_catalogue", "read_inventory", "read_settings"]
