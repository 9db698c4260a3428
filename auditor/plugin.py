"""Everything that a plugin may use, besides `auditor.hydraulics`. See docs/plugins.md."""

from .hookspecs import hookimpl
from .model import dimensions
from .model.arrays import Array, Indices, Mask, Words
from .model.calculations import Calculation, Choices, Fault, Note, Steps
from .model.figures import Area, Axis, Breakdown, Figure, Line, Mark, Point, Span, Subject
from .model.inputs import Changes, OrBlank, Reads, Values, WhatIf
from .model.parts import Parts
from .model.resources import package_file
from .model.tables import IDENTITY, TAG, Column, Extension, Table
from .model.text import Amount, Text

__all__ = [
    "IDENTITY",
    "TAG",
    "Amount",
    "Area",
    "Array",
    "Axis",
    "Breakdown",
    "Calculation",
    "Changes",
    "Choices",
    "Column",
    "Extension",
    "Fault",
    "Figure",
    "Indices",
    "Line",
    "Mark",
    "Mask",
    "Note",
    "OrBlank",
    "Parts",
    "Point",
    "Reads",
    "Span",
    "Steps",
    "Subject",
    "Table",
    "Text",
    "Values",
    "WhatIf",
    "Words",
    "dimensions",
    "hookimpl",
    "package_file",
]
