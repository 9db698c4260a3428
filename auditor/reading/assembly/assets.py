"""One table's rows → its assets: owners, then histories, cases and states."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from auditor.arrays import AnyArray, Array, Indices, Mask
from auditor.declarations.tables import OUT_OF_SERVICE
from auditor.inventory.assets import Assets, EarlierReadings
from auditor.inventory.cells import KNOWN, MISSING, Cells
from auditor.inventory.places import Problem
from auditor.inventory.records import Records, Taken
from auditor.wording.text import Text

from .cases import Cases
from .facts import Fact, Ledger
from .groups import is_first, picked, starts, varies_in
from .histories import Held, History, history_of, past_of
from .moments import days_of
from .ownership import find_owners, nearly_joined, numbered
from .remarks import Remarks, mixed_moments
from .replacements import (
    of_former_models,
    outdated,
    passport_gaps,
    problems_of_gaps,
    problems_of_outdated,
)
from .states import States

_DISPUTES_COVERED = 2
"""How many disputed facts a bounded case still tries in every combination of their extremes."""


def assemble_table(ledger: Ledger, problems: list[Problem], notes: list[Problem]) -> Assets:
    message = Text("The date is more than a year after this audit")
    problems += ledger.records.problems(message, "date", np.flatnonzero(ledger.far_ahead))
    message = Text(
        "Another sheet has this tag with other spaces or hyphens, so they are audited apart. If "
        "they are one asset, type them alike"
    )
    notes += ledger.records.problems(message, "tag", nearly_joined(ledger))
    has_points = any(fact.has_more for fact in ledger.facts) or (ledger.point_codes >= 0).any()
    if ledger.tag_codes.max() + 1 == len(ledger) and not has_points:
        return _row_by_row(ledger)
    joined = _Joined(ledger)
    problems += joined.problems()
    notes += joined.notes()
    return joined.assets


def _row_by_row(ledger: Ledger) -> Assets:
    """Where each row is a whole asset, nothing needs to be copied."""
    records, rows = ledger.records, np.arange(len(ledger))
    records = replace(records, cells=records.cells | _dates(ledger, rows))
    retired = np.asarray(ledger.texts(ledger.status) == OUT_OF_SERVICE)
    return Assets(records, rows, ledger.tags, np.zeros(len(rows), bool), retired)


def _dates(ledger: Ledger, rows: Indices) -> dict[str, Cells]:
    """Some rows' days, without their times."""
    if ledger.date is None or np.isnan(moments := ledger.typed_moments[rows]).all():
        typed = ledger.records.cells.get(ledger.date.name) if ledger.date else None
        return {"date": Cells(typed.values[rows], typed.state[rows])} if typed else {}
    typed = ledger.records.cells.get("date")
    state = np.where(np.isnan(moments), typed.state[rows] if typed else MISSING, KNOWN)
    return {"date": Cells(days_of(moments), state.astype(np.int8))}


class _Joined:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._owner, self._leaders, self._is_bare, self._unplaced = find_owners(ledger)
        self._histories = {fact: history_of(ledger, fact, self._owner) for fact in ledger.facts}
        self._outdated: dict[Fact, Indices] = {}
        former = of_former_models(ledger, self._owner)
        for fact, is_old in outdated(self._histories, former).items():
            standing, replaced = self._histories[fact]
            self._outdated[fact] = standing.cells[is_old]
            self._histories[fact] = History(standing.where(~is_old), replaced)
        held = {fact: history.standing for fact, history in self._histories.items()}
        self._gaps = passport_gaps(ledger, held, self._owner, former)
        held |= {fact: held[fact].plus(blanks) for fact, blanks in self._gaps.items()}
        named = np.flatnonzero(ledger.case_codes >= 0)
        self._cases = Cases(
            ledger, held, self._leaders, self._owner, Held(self._owner[named], named)
        )
        self._states = self._states_of(self._cases, held)
        self._latest = self._latest_rows(np.flatnonzero(self._owner >= 0))
        self._labels = {fact: self._label(fact) for fact in ledger.labels}

        owner = self._cases.owner[self._states.case]
        tags = ledger.tags[self._leaders]
        repeated = pd.Index(tags, dtype="object").duplicated(keep=False)
        records = self._records(self._cases, self._states, owner, self._latest[owner])
        remarks = Remarks(ledger, self._cases, self._states, self._has_history()[owner])
        self.assets = Assets(
            *(records, owner, numbered(tags) if repeated.any() else tags, repeated),
            *(self._retired(records, owner), self._earlier(), remarks, remarks.scope),
        )

    def problems(self) -> Iterator[Problem]:
        message = Text(
            "Several assets have this tag, and nothing says which one this row belongs with. It is "
            "audited alone. Give each its own tag or area"
        )
        yield from self._ledger.records.problems(message, "tag", np.flatnonzero(self._unplaced))
        for fact, cells in self._outdated.items():
            yield from problems_of_outdated(self._ledger, fact, cells)
        yield from problems_of_gaps(self._ledger, self._gaps.values())
        states = self._states
        if states.is_bounded.any():
            disputes = np.sum([choices.disputed for choices in states.choices.values()], axis=0)
            rows = self._cases.rows[states.is_bounded & (disputes > _DISPUTES_COVERED)]
            message = Text(
                "So many values for this tag disagree that not all their combinations were "
                "tried. Delete the wrong ones"
            )
            yield from self._ledger.records.problems(message, "tag", rows)

    def notes(self) -> Iterator[Problem]:
        ledger, assets, states = self._ledger, self.assets, self._states
        is_replaced = np.zeros(len(ledger), bool)
        for fact, history in self._histories.items():
            is_replaced[fact.rows(history.replaced.cells)] = True
        message = Text("This is an earlier reading of its tag. Each column's latest is audited")
        yield from ledger.records.problems(message, "date", np.flatnonzero(is_replaced))
        message = Text("Some tags are repeated. Each row is audited; repeats are numbered #2, #3")
        yield from ledger.records.problems(message, "tag", self._leaders[assets.repeated])
        message = Text(
            "The latest running readings of this tag are of different dates. Each result gives "
            "the dates of those that it uses"
        )
        mixed = np.flatnonzero(mixed_moments(ledger, states))
        yield from assets.records.problems(message, "date", mixed)
        message = Text("{Label} has different values for one tag. Each rule follows the worse")
        for fact, choices in states.choices.items():
            disputed = np.flatnonzero(choices.disputed[states.case])
            named = message.with_values(Label=Text(fact.column.label))
            yield from assets.records.problems(named, next(iter(fact.forms)), disputed)

    def _states_of(self, cases: Cases, held: Mapping[Fact, Held]) -> States:
        by_case = {fact: cases.holding(fact, each) for fact, each in held.items()}
        return States(self._ledger, by_case, len(cases))

    def _records(self, cases: Cases, states: States, assets: Indices, dated: Indices) -> Records:
        """`assets` has each state's asset, and `dated` the row that gives its date."""
        ledger, typed = self._ledger, self._ledger.records
        chosen = states.cells | {fact: cells[assets] for fact, cells in self._labels.items()}
        found = [column for fact, cells in chosen.items() for column in fact.take(cells)]
        found += [(name, cells, Taken(dated)) for name, cells in _dates(ledger, dated).items()]
        keys = {"tag": self._leaders[assets]}
        keys |= {ledger.case.name: cases.rows[states.case]} if ledger.case else {}
        keys |= {ledger.point.name: self._point_rows(states)} if ledger.point else {}
        for name, rows in keys.items():
            if own := typed.cells.get(name):
                cells = Cells(picked(own.values, rows, None), picked(own.state, rows, MISSING))
                found.append((name, cells, Taken(rows)))

        def among_origins(rows: Indices) -> AnyArray:
            return rows if typed.rows is None else picked(typed.rows, rows, -1)

        return Records(
            {name: cells for name, cells, _ in found},
            typed.origins,
            among_origins(keys["tag"]),
            {name: taken._replace(rows=among_origins(taken.rows)) for name, _, taken in found},
        )

    def _point_rows(self, states: States) -> Indices:
        rows, codes = np.full(len(states.case), -1), self._ledger.point_codes
        for fact, cells in states.cells.items() if (codes >= 0).any() else ():
            names_one = (cells >= 0) & (codes[fact.rows(cells)] >= 0)
            is_telling = names_one & ((rows < 0) | (states.choices[fact].count[states.case] > 1))
            rows[is_telling] = fact.rows(cells)[is_telling]
        return rows

    def _latest_rows(self, rows: Indices) -> Indices:
        """Each asset's latest of some rows, or -1. A bare row counts only if it has no other."""
        moments = self._ledger.moments[rows]
        if self._is_bare.any() or not np.isnan(moments).all():
            rows = rows[np.lexsort((-moments, self._is_bare[rows]))]
        latest = np.full(len(self._leaders), -1)
        rows = rows[is_first(self._owner[rows])]
        latest[self._owner[rows]] = rows
        return latest

    def _label(self, fact: Fact) -> Indices:
        rows = fact.given[fact.given < len(self._ledger)]
        return self._latest_rows(rows[self._owner[rows] >= 0])

    def _has_history(self) -> Mask:
        rows = np.flatnonzero(~self._is_bare & ~np.isnan(self._ledger.moments))
        owner = self._owner[rows]
        found = np.zeros(len(self._leaders), bool)
        found[owner[varies_in(owner, pd.factorize(self._ledger.moments[rows])[0])]] = True
        return found

    def _retired(self, records: Records, owner: Indices) -> Mask:
        """Out of service by every account, and not read since. Undated, that outweighs no date."""
        status = next((f for f in self._histories if f.column is self._ledger.status), None)
        if status is None:
            return np.zeros(len(self._leaders), bool)
        is_out = records.cells[status.column.name].values == OUT_OF_SERVICE
        retired: Mask = np.logical_and.reduceat(is_out, np.flatnonzero(starts(owner)))
        since = np.nan_to_num(self._last_read(status, self._histories[status]))
        for fact, history in self._histories.items():
            if fact.column.running or fact.column.tolerance:  # only what is measured has one
                retired &= ~(self._last_read(fact, history) > since)
        return retired

    def _last_read(self, fact: Fact, history: History) -> Array:
        last, (owner, cells) = np.full(len(self._leaders), np.nan), history.standing
        np.fmax.at(last, owner, self._ledger.moments_at(fact, cells))
        return last

    def _earlier(self) -> EarlierReadings | None:
        if (past := past_of(self._ledger, self._histories, self._owner)) is None:
            return None
        visits = Held(np.arange(len(past.rows)), past.rows)
        cases = Cases(self._ledger, past.held, past.rows, self._owner, visits)
        states = self._states_of(cases, past.held)
        visit = cases.owner[states.case]
        assets = past.assets[visit]
        return EarlierReadings(self._records(cases, states, assets, past.rows[visit]), assets)
