"""What reading produces: typed columns that remember where each cell came from."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .arrays import AnyArray, Codes, Indices
from .dimensions import Dimension
from .text import Text

# The state of a value. A calculation takes the greatest state among its inputs, and
# KNOWN is 0, so that multiplying a state by False clears it.
KNOWN, UNREADABLE, CRASHED, MISSING = range(4)


def blanks(dimension: Dimension, size: int) -> AnyArray:
    """Unknown values: NaN for numbers and yes/no (1 or 0), None for text and dates."""
    if dimension.kind in ("number", "flag"):
        return np.full(size, np.nan)
    return np.full(size, None, object)


class Cells(NamedTuple):
    """One column in its stored unit. Where the state is not KNOWN, the value is a blank."""

    values: AnyArray
    state: Codes


class Place(NamedTuple):
    file: str | None = None
    sheet: str | None = None
    cell: str | None = None

    def __str__(self) -> str:
        return ", ".join(part for part in self if part)


def cell_address(row: int, column: int) -> str:
    """The spreadsheet address of a cell, both counted from 0.

    >>> cell_address(13, 27)
    'AB14'
    """
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


@dataclass(frozen=True)
class Origin:
    """The sheet that a run of records came from."""

    file: str
    sheet: str | None
    records: Indices
    """Each record's row in the sheet, from 0; its column when the sheet is transposed."""
    fields: dict[str, int]
    """Each declared column's position in the sheet, from 0."""
    transposed: bool = False

    def place(self, column: str, record: int) -> Place:
        """A column that the sheet lacks is placed at the start of the record."""
        along = int(self.records[record])
        across = self.fields.get(column, min(self.fields.values(), default=0))
        cell = cell_address(across, along) if self.transposed else cell_address(along, across)
        return Place(self.file, self.sheet, cell)


@dataclass(frozen=True)
class Records:
    """All the rows of one table, from every sheet that holds some."""

    cells: dict[str, Cells]
    """By column name, `word_cells` or `rebased_cells`. Columns that no sheet has are left out."""
    origins: tuple[Origin, ...]

    def __len__(self) -> int:
        return sum(len(origin.records) for origin in self.origins)

    def place(self, column: str, row: int) -> Place:
        for origin in self.origins:
            if row < len(origin.records):
                return origin.place(column, row)
            row -= len(origin.records)
        raise IndexError(row)


@dataclass(frozen=True)
class Problem:
    """Something wrong with the input, or a note on it. Repeats down a column are one problem."""

    message: Text
    """Worded for the first cell."""
    place: Place = field(default_factory=Place)
    cells: tuple[str, ...] = ()
    """Every cell concerned, the first included, when there are several."""

    @property
    def count(self) -> int:
        return len(self.cells) or 1

    @property
    def full_message(self) -> Text:
        if self.count == 1:
            return self.message
        cells = [*self.cells[:5], "…"] if self.count > 5 else list(self.cells)
        return Text(
            "{message} ({count:cell|cells}: {cells})",
            message=self.message,
            count=self.count,
            cells=cells,
        )

    @property
    def with_place(self) -> Text:
        if not any(self.place):
            return self.full_message
        return Text("{place}: {message}", place=str(self.place), message=self.full_message)


class InputFile(NamedTuple):
    name: str
    sha256: str


@dataclass(frozen=True)
class Inventory:
    tables: dict[str, Records]
    problems: list[Problem]
    """Cells and rows that could not be used. Any of them makes a clean run exit with 3."""
    notes: list[Problem]
    """What was passed over with no loss: cover sheets, totals rows, unused columns."""
    files: list[InputFile]
