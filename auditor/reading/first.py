"""Clean inventories: one table a file or sheet, with headers such as `flow [m3/h]`."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model.inventory import (
    KNOWN, MISSING, UNREADABLE, Cells, InputFile, Inventory, Origin, Records, blanks,
)  # fmt: skip
from ..model.tables import Column, Table
from ..model.translations import Translations
from ..model.units import UnitError, split_amount, unit_for


def read_inventory(
    sources: Sequence[Any],
    tables: Mapping[str, Table],
    columns: Mapping[str, str],
    translations: Translations,
) -> Inventory:
    found, files = {}, []
    for file, name, frame in _grids(sources):
        names = {_header(columns.get(header, header))[0] for header in frame}
        table = tables.get(name) or max(
            tables.values(), key=lambda table: sum(c.name in names for c in table.columns)
        )
        found[table.name] = _records(file.name, frame, table, columns)
        files.append(file)
    return Inventory(found, [], [], files)


def read_settings(
    table: Table, typed: Mapping[str, str | float | bool], translations: Translations
) -> dict[str, Cells]:
    return _records("", pd.DataFrame([dict(typed)]), table, {}).cells


def read_catalogue(table: Table) -> Records:
    assert table.catalogue
    return _records(table.catalogue.name, pd.read_csv(table.catalogue, dtype=str), table, {})


def _grids(sources: Sequence[Any]) -> Iterator[tuple[InputFile, str, pd.DataFrame]]:
    for source in sources:
        if not isinstance(source, Path):
            for name, frame in (source if isinstance(source, Mapping) else {"": source}).items():
                yield InputFile(name or "DataFrame", ""), name, frame
            continue
        for path in sorted(source.glob("*.csv")) if source.is_dir() else [source]:
            file = InputFile(path.name, hashlib.sha256(path.read_bytes()).hexdigest())
            if path.suffix == ".csv":
                yield file, path.stem, pd.read_csv(path, dtype=str)
            else:
                for name, frame in pd.read_excel(path, None, dtype=str, engine="calamine").items():
                    yield file, name, frame


def _header(typed: str) -> tuple[str, str]:
    name, unit = re.findall(r"^(.*?)\s*(?:\[(.*)\])?$", typed)[0]
    return name.lower(), unit


def _records(file: str, frame: pd.DataFrame, table: Table, mapped: Mapping[str, str]) -> Records:
    cells, fields = {}, {}
    for position, header in enumerate(frame):
        name, unit = _header(mapped.get(str(header), str(header)))
        if column := table.column(name):
            fields[name] = position
            cells.update(_typed(frame[header], column, unit))
    return Records(cells, (Origin(file, None, np.arange(1, len(frame) + 1), fields),))


def _typed(typed: "pd.Series[Any]", column: Column, unit: str) -> dict[str, Cells]:
    size = len(typed)
    cells = {column.name: Cells(blanks(column.dimension, size), np.full(size, MISSING, np.int8))}
    codes, distinct = pd.factorize(typed)
    for code, text in enumerate(distinct):
        try:
            name, value = _value(str(text).strip(), column, unit)
        except UnitError:
            cells[column.name].state[codes == code] = UNREADABLE
            continue
        empty = np.full(size, None) if name == column.word_cells else blanks(column.dimension, size)
        target = cells.setdefault(name, Cells(empty, np.full(size, MISSING, np.int8)))
        target.values[codes == code], target.state[codes == code] = value, KNOWN
    return cells


def _value(text: str, column: Column, header_unit: str) -> tuple[str, object]:
    dimension = column.dimension
    for word, spellings in column.words.items():
        if text.lower() in (word, *spellings):
            return column.word_cells or column.name, word
    if dimension.kind == "flag":
        return column.name, float(text.lower() in ("yes", "true"))
    if dimension.kind == "date":
        return column.name, pd.Timestamp(text).date()
    if dimension.kind != "number":
        return column.name, text
    number, spelling = split_amount(text)
    unit = unit_for(spelling or header_unit or dimension.implied or "", dimension)
    value = number * unit.scale + unit.offset
    if column.rebased_cells and unit.reference not in (None, dimension.reference):
        return column.rebased_cells, value
    if column.impossible(np.array([value]))[0]:
        return column.name, split_amount("impossible")
    return column.name, value
