"""Everything that a plugin may use, besides `auditor.hydraulics`."""

from .model import dimensions
from .model.tables import IDENTITY, TAG, Column, Extension, Table

__all__ = ["IDENTITY", "TAG", "Column", "Extension", "Table", "dimensions"]
