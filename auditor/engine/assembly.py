"""Records made into frames, with each asset joined to its parts and to the catalogues."""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model.arrays import AnyArray, Indices, Mask, Words
from ..model.graph import Graph
from ..model.inventory import MISSING, Cells, Place, Problem, Records, blanks
from ..model.parts import PartSets
from ..model.tables import Table
from ..model.text import Text
from .frame import Crashes, Frame
from .identity import Identities, far_ahead, identify
from .links import Link

_NO_RECORDS = Records({}, ())


class Source(NamedTuple):
    """Where a frame's rows came from."""

    records: Records
    rows: Indices

    def place(self, column: str, row: int) -> Place:
        return self.records.place(column, int(self.rows[row]))

    def problems(self, message: Text, column: str, rows: Indices) -> Iterator[Problem]:
        """One problem for each sheet that the rows are on."""
        by_sheet: dict[Place, list[Place]] = {}
        for place in dict.fromkeys(self.place(column, row) for row in rows):
            by_sheet.setdefault(place._replace(cell=None), []).append(place)
        for places in by_sheet.values():
            cells = tuple(place.cell or "" for place in places)
            yield Problem(message, places[0], cells if len(cells) > 1 else ())


class Assembly:
    """Builds the frames of one audit, and remembers their sources."""

    def __init__(self, tables: Mapping[str, Records], crashes: Crashes) -> None:
        self._tables, self._crashes = tables, crashes
        self._shared: dict[str, Frame] = {}
        self.sources: dict[Frame, Source] = {}
        self.problems: list[Problem] = []
        self.notes: list[Problem] = []

    def identify(self, table: str, today: datetime.date) -> Identities:
        records = self._tables[table]
        source, doubted = Source(records, np.arange(len(records))), far_ahead(records, today)
        message = Text("The date is more than a year after this audit")
        self.problems += source.problems(message, "date", doubted)
        identities = identify(records, doubted)
        message = Text("This is an earlier reading of its tag. Only the latest is audited")
        self.notes += source.problems(message, "date", np.sort(identities.earlier_rows))
        return identities

    def assets(self, graph: Graph, identities: Identities) -> Frame:
        frame = self.frame(graph, identities.rows, identities.repeated)
        if len(repeats := np.flatnonzero(identities.repeated)):
            message = Text(
                "Some tags are repeated. Each row is audited; repeats are numbered #2, #3"
            )
            self.notes += self.sources[frame].problems(message, "tag", repeats)
        for link in frame.links.values():
            if not link.is_catalogue:
                self._report_strays(frame, link, identities.repeated)
        return frame

    def frame(
        self, graph: Graph, rows: Indices | None = None, repeated: Mask | None = None
    ) -> Frame:
        records = self._tables.get(graph.table.name, _NO_RECORDS)
        if rows is None or np.array_equal(rows, np.arange(len(records))):
            rows, cells = np.arange(len(records)), records.cells
        else:
            cells = {
                name: Cells(c.values[rows], c.state[rows]) for name, c in records.cells.items()
            }
        links: dict[str, Link] = {}
        frame = Frame(graph, len(rows), cells, links, self._crashes)
        self.sources[frame] = Source(records, rows)
        for name, related in graph.related.items():
            if name not in self._shared:
                self._shared[name] = self.frame(related)
            if related.table.role == "catalogue":
                links[name] = Link.to_catalogue(self._shared[name])
            else:
                links[name] = _join(frame, self._shared[name], repeated)
        return frame

    def report_ownerless(self, tables: Mapping[str, Table]) -> None:
        """Parts of which no asset was read would otherwise go unnoticed."""
        for name, records in self._tables.items():
            table = tables[name]
            if table.part_of and table.part_of not in self._tables:
                first = records.cells[table.key].values[0] if table.key in records.cells else None
                self._report_unused(table, first, Source(records, np.arange(len(records))))

    def _report_unused(self, table: Table, first_key: str | None, rows: Source) -> None:
        message = Text("“{key}” is not in the table “{table}”, so these rows are not used")
        message = message.with_values(key=first_key, table=table.part_of)
        # A curve for a model that is not installed is no mistake; a part of no asset is.
        found = self.problems if table.key == "tag" else self.notes
        found += rows.problems(message, table.key, np.arange(len(rows.rows)))

    def _report_strays(self, assets: Frame, link: Link, repeated: Mask) -> None:
        parts, table = link.frame, link.frame.graph.table
        if not parts.size:
            return
        keys = parts[table.key]
        strays = np.flatnonzero(~pd.Index(_keys(parts, table)).isin(_keys(assets, table)))
        strays = strays[~pd.isna(keys[strays])]
        if len(strays):
            self._report_unused(table, keys[strays[0]], self.sources[parts]._replace(rows=strays))
        if len(unclear := np.flatnonzero(link.ambiguous & repeated)):
            message = Text("The tag is repeated, so its rows in “{table}” cannot be told apart")
            message = message.with_values(table=table.name)
            self.problems += self.sources[assets].problems(message, "tag", unclear)


def _keys(frame: Frame, table: Table) -> Words:
    """Tags match as typed; models whatever their case, spaces and hyphens."""
    if table.key == "tag":
        return frame["tag"]
    codes, distinct = pd.factorize(frame[table.key])
    folded = [re.sub(r"[\s\-–]", "", key).casefold() for key in distinct]
    return np.array([*folded, None], object)[codes]


def _join(assets: Frame, parts: Frame, repeated: Mask | None) -> Link:
    table = parts.graph.table
    codes, keys = pd.factorize(_keys(parts, table))
    for_all = np.flatnonzero(parts.value(table.key).state == MISSING)
    for_all = for_all if table.blank_key_means_all else for_all[:0]
    # The last set is for the assets with no rows of their own.
    keyed, set_count = np.flatnonzero(codes >= 0), len(keys) + 1
    rows = np.concatenate([keyed, np.tile(for_all, set_count)])
    owners = np.concatenate([codes[keyed], np.repeat(np.arange(set_count), len(for_all))])
    count = np.bincount(owners, minlength=set_count)
    sets = PartSets(parts.__getitem__, rows[np.lexsort((rows, owners))], count)
    set_of = np.full(assets.size, -1)
    if len(keys):
        set_of = pd.Index(keys, dtype="object").get_indexer(
            pd.Index(_keys(assets, table), dtype="object")
        )
    ambiguous = (set_of >= 0) & (table.key == "tag") & (False if repeated is None else repeated)
    if table.key == "tag" and not table.blank_key_means_all:
        ambiguous |= np.isin(set_of, _above_untagged_rows(codes))
    return Link(parts, sets, set_of % set_count, ambiguous)


def _above_untagged_rows(codes: Indices) -> Indices:
    """The sets that may lack a part: people write a tag once, and leave the rows below it blank."""
    return codes[:-1][(codes[:-1] >= 0) & (codes[1:] < 0)]


def joined(table: Table, runs: Sequence[Records]) -> Records:
    """Several runs of one table's records, end to end."""
    dimensions = {
        name: column.dimension
        for column in table.columns
        for name in (column.name, column.rebased_cells)
    }

    def part(run: Records, name: str) -> tuple[AnyArray, AnyArray]:
        blank = (
            blanks(dimensions[name], len(run)) if name in dimensions else np.full(len(run), None)
        )
        return run.cells.get(name) or (blank, np.full(len(run), MISSING, np.int8))

    names = dict.fromkeys(name for run in runs for name in run.cells)
    cells = {
        name: Cells(*map(np.concatenate, zip(*(part(run, name) for run in runs), strict=True)))
        for name in names
    }
    return Records(cells, tuple(origin for run in runs for origin in run.origins))
