"""What can be said without a figure: that no value of it would do, or which values would."""

import gc
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from auditor.arrays import Array, Codes, Indices, Mask
from auditor.declarations.inputs import Input
from auditor.declarations.rules import Rule
from auditor.declarations.tables import Column
from auditor.inventory.cells import MISSING, UNREADABLE
from auditor.results.tables import FAIL, NOT_CHECKED, PASS, Window
from auditor.results.working import Evidence
from auditor.units.conversion import as_shown, shown_unit
from auditor.units.dimensions import UnitSystem

from .calculator import Calculator
from .cheap_arrays import repeated
from .halving import AT_ONCE, first_change
from .signatures import kinds_of_rows
from .states import States
from .tracing import Trace
from .verdicts import as_heard, is_met, least_headroom, with_companions

_LEAST, _MOST = 1e-9, 1e12
"""Stand for nothing and for infinity, at an end that a range does not include."""
_GRID, _ZOOMS, _FINEST = 9, 8, 2.0**32
_SCOUTS = 16
_FINE_SAMPLES = 500
_MOST_PROBED = 200_000


class BestCase(NamedTuple):
    """Rows that fail even with their blank columns at these, the most favourable, values."""

    rows: Indices
    values: Mapping[str, Array]


class _Range:
    """A column's possible values, on a scale that gives every order of magnitude equal room."""

    def __init__(self, column: Column) -> None:
        above = -_MOST if column.above is None else column.above + _LEAST
        low = above if column.at_least is None else max(column.at_least, above)
        self.column, self._ends = column, (low, _MOST if column.at_most is None else column.at_most)
        self._start, end = np.arcsinh(np.array(self._ends) * 1e6)
        self._length = end - self._start

    def at(self, share: Array) -> Array:
        """The value so far along it, from 0 to 1."""
        values: Array = np.sinh(self._start + share * self._length) / 1e6
        values[share <= 0], values[share >= 1] = self._ends
        return np.round(values) if self.column.dimension.whole else values


class _Probed(NamedTuple):
    status: Codes
    room: Array
    """NaN where the rule is not judged."""
    is_no_use: Mask
    """Whether the rule fails, or the row's other cells contradict the value."""


@dataclass
class _Group:
    """Rows that the same blank columns would settle."""

    rows: Indices
    ranges: Sequence[_Range]

    @property
    def scouts(self) -> Indices:
        return self.rows[:: max(len(self.rows) // _SCOUTS, 1)]

    @property
    def grid(self) -> Array:
        return _grid(_GRID if len(self.ranges) == 1 else 3, len(self.ranges))

    def escapes(self, probed: _Probed) -> Mask:
        """Along one range a failure may be sure though the method covers only a stretch."""
        return is_met(probed.status) if len(self.ranges) == 1 else ~probed.is_no_use


_Probe = Callable[[Indices, Mapping[str, Array]], _Probed]


def _probe(states: States, rule: Rule, rules: Mapping[str, Rule], *, ranked: bool) -> _Probe:
    """Judges some assets with their blanks filled in."""

    def probe(assets: Indices, values: Mapping[str, Array]) -> _Probed:
        rows, which = states.of(assets)
        filled = dict(values)
        for name, each in () if states.are_single else values.items():
            filled[name] = np.where(states.calculator.is_typed(name)[rows], np.nan, each[which])
        trial = States(states.calculator.trial(rows, filled), which)
        status = trial.outcome(rule, rules)
        is_impossible, room = status == NOT_CHECKED, np.empty(0)
        if is_impossible.any():
            refused = [trial.calculator.value(name).state == UNREADABLE for name in rule.names]
            is_impossible &= trial.any(reduce(np.logical_or, refused))
        if ranked:
            room = trial.least(least_headroom(trial.calculator, with_companions(rule, rules)))
        return _Probed(status, room, (status == FAIL) | is_impossible)

    return probe


def best_cases(calculator: Calculator, rule: Rule, rules: Mapping[str, Rule]) -> list[BestCase]:
    """The rows that no value of their missing figures would let pass."""
    unchecked = (as_heard(calculator, rule) == NOT_CHECKED) & bool(rule.require.clauses)
    if not unchecked.any():
        return []
    for name in rule.names:
        unchecked &= calculator.value(name).state != UNREADABLE
    by_blanks: dict[frozenset[str], Mask] = {}
    for rows in kinds_of_rows(calculator, rule.names, np.flatnonzero(unchecked)):
        for blanks in _completions(calculator, rule, int(rows[0])):
            by_blanks.setdefault(blanks, np.zeros(calculator.size, bool))[rows] = True
    states = States(calculator, np.arange(calculator.size))
    found, hemmed_in = list[BestCase](), list[BestCase]()
    groups = [
        _Group(
            np.flatnonzero(by_blanks[blanks]),
            [_Range(c) for c in calculator.graph.table.columns if c.name in blanks],
        )
        for blanks in sorted(by_blanks, key=lambda blanks: _reluctance(calculator, blanks))
    ]
    _drop_hopeful(_probe(states, rule, rules, ranked=False), groups)
    probe = _probe(states, rule, rules, ranked=True)
    for group in groups:
        rows, ranges = group.rows[unchecked[group.rows]], group.ranges
        for some in _pieces(rows, max(5 ** len(ranges), 4 * _GRID)):
            fails, shares = _most_favourable(probe, some, ranges)
            at_ends = np.isin(shares, (0, 1)).all(axis=1)
            for cases, own in ((found, fails & at_ends), (hemmed_in, fails & ~at_ends)):
                cases.append(BestCase(some[own], _values(ranges, shares[own])))
            unchecked[found[-1].rows] = False
    # A best value beside a contradiction comes last, since a remedy may move the contradiction.
    for rows, values in hemmed_in:
        left = unchecked[rows]
        found.append(BestCase(rows[left], {name: each[left] for name, each in values.items()}))
        unchecked[rows] = False
    return [case for case in found if len(case.rows)]


def _completions(calculator: Calculator, rule: Rule, row: int) -> list[frozenset[str]]:
    """The sets of blanks that would each let the rule be judged."""
    unsettled = (
        e for e in (rule.when, rule.require) if e and calculator.evaluate(e).state[row] == MISSING
    )
    needs = [Input(name) for expression in unsettled for name in expression.names]
    trace: Trace = calculator.memo.setdefault(("trace", row), Trace(calculator, row))
    return list(filter(None, trace.completions(needs)))


def _reluctance(calculator: Calculator, blanks: frozenset[str]) -> tuple[object, ...]:
    """The fewest, the most usual, and then the first in their table."""
    places = {n: c for n, c in enumerate(calculator.graph.table.columns) if c.name in blanks}
    return len(blanks), sum(not column.essential for column in places.values()), list(places)


def _values(ranges: Sequence[_Range], shares: Array) -> dict[str, Array]:
    return {each.column.name: each.at(shares[:, n]) for n, each in enumerate(ranges)}


def _pieces(rows: Indices, samples: int) -> Iterator[Indices]:
    size = _MOST_PROBED // samples
    return (rows[start : start + size] for start in range(0, len(rows), size))


@cache
def _grid(points: int, dimensions: int) -> Array:
    return np.array(list(product(np.linspace(0, 1, points), repeat=dimensions)))


def _sampled(probe: _Probe, rows: Indices, ranges: Sequence[_Range], shares: Array) -> _Probed:
    """`shares` has a line of samples for each row, and so has the answer."""
    flat = shares.reshape(-1, len(ranges))
    probed = probe(np.repeat(rows, shares.shape[1]), _values(ranges, flat))
    return _Probed._make(array.reshape(len(rows), -1) for array in probed)


def _drop_hopeful(probe: _Probe, groups: Sequence[_Group]) -> None:
    """Most rows escape at the same sample, so a few are sent ahead to find it."""
    while groups:
        scouted, groups = zip(groups, _scouted(probe, groups), strict=True), []
        for group, escaped in scouted:
            if len(escaped) == len(rows := group.rows):
                group.rows = rows[~escaped.any(axis=1)]
            elif escaped.any():
                best = _values(group.ranges, group.grid[[escaped.sum(axis=0).argmax()]])
                probed = probe(rows, {name: repeated(v, len(rows)) for name, v in best.items()})
                group.rows = rows[~group.escapes(probed)]
                groups = [*groups, group] if len(group.rows) else groups


def _scouted(probe: _Probe, groups: Sequence[_Group]) -> list[Mask]:
    """Where each group's scouts escape, all over its grid. One trial serves every group."""
    rows = [np.repeat(group.scouts, len(group.grid)) for group in groups]
    ends = np.cumsum([len(own) for own in rows])
    places = [slice(end - len(own), end) for own, end in zip(rows, ends, strict=True)]
    values: dict[str, Array] = defaultdict(lambda: np.full(ends[-1], np.nan))
    for group, place in zip(groups, places, strict=True):
        for name, own in _values(group.ranges, group.grid).items():
            values[name][place] = np.tile(own, len(group.scouts))
    probed = probe(np.concatenate(rows), values)
    return [
        group.escapes(_Probed._make(each[place] for each in probed)).reshape(-1, len(group.grid))
        for group, place in zip(groups, places, strict=True)
    ]


def _most_favourable(probe: _Probe, rows: Indices, ranges: Sequence[_Range]) -> tuple[Mask, Array]:
    """Which rows surely fail at every value, and how far along each range they come nearest."""
    if len(ranges) == 1:
        status, share, is_sure = _peak(probe, rows, ranges, np.zeros((len(rows), 1)), 0)
        return (status == FAIL) & is_sure, share[:, None]
    grid = _grid(5, len(ranges))
    probed = _sampled(probe, rows, ranges, np.broadcast_to(grid, (len(rows), *grid.shape)))
    fails, all_over = np.asarray(probed.is_no_use.all(axis=1)), _room(probed)
    at_corners = np.where(np.isin(grid, (0, 1)).all(axis=1), all_over, -np.inf)
    nearest, best = grid[at_corners.argmax(axis=1)], at_corners.max(axis=1)
    # Where some values are impossible, the passes may lie in a band that touches no edge.
    fine = _grid(round(_FINE_SAMPLES ** (1 / len(ranges))), len(ranges))
    for some in _pieces(np.flatnonzero(fails & (probed.status != FAIL).any(axis=1)), len(fine)):
        shares = np.broadcast_to(fine, (len(some), *fine.shape))
        fails[some] = ~is_met(_sampled(probe, rows[some], ranges, shares).status).any(axis=1)
    # A pass could hide between samples, most of all beside the values that are impossible.
    corners = _grid(2, len(ranges))
    corner, axis = np.nonzero(corners == 0)  # each edge, by where it starts and how it runs
    for some in _pieces(np.flatnonzero(fails), len(axis) * 4 * _GRID):
        line, edge = np.divmod(np.arange(len(some) * len(axis)), len(axis))
        own, peak = rows[some[line]], corners[corner[edge]]
        status, share, is_sure = _peak(probe, own, ranges, peak, axis[edge])
        peak[np.arange(len(own)), axis[edge]] = share
        fails[some[line[is_met(status) | ~is_sure]]] = False
        room = _room(_sampled(probe, own, ranges, peak[:, None])).reshape(len(some), -1)
        top = np.arange(len(some)) * len(axis) + room.argmax(axis=1)
        nearer = room.take(top) > best[some]
        nearest[some[nearer]], best[some[nearer]] = peak[top[nearer]], room.take(top[nearer])
    # Only the edges were searched closely, so nothing inside them may have come nearer.
    return fails & np.isfinite(best) & (best >= all_over.max(axis=1) - _LEAST), nearest


def _room(probed: _Probed) -> Array:
    return np.nan_to_num(probed.room, nan=-np.inf, neginf=-np.inf)


def _peak(
    probe: _Probe, rows: Indices, ranges: Sequence[_Range], through: Array, axis: Indices | int
) -> tuple[Codes, Array, Mask]:
    """The best verdict along one range, where it is, and whether the method covers all round it."""
    status, best = np.full(len(rows), NOT_CHECKED, np.int8), np.zeros(len(rows))
    is_sure, live = np.zeros(len(rows), bool), np.arange(len(rows))
    low, high = np.zeros(len(rows)), np.ones(len(rows))
    for zoom in range(_ZOOMS):
        # A method may answer on only a short stretch, which the first look must not step over.
        points = _GRID if zoom else 4 * _GRID
        shares = np.linspace(low[live], high[live], points, axis=1)
        samples = np.repeat(through[live, None], points, axis=1)
        samples[np.arange(len(live)), :, np.broadcast_to(axis, len(rows))[live]] = shares
        probed = _sampled(probe, rows[live], ranges, samples)
        room = np.where(is_met(probed.status), np.inf, np.nan_to_num(probed.room, nan=-np.inf))
        line, at = np.arange(len(live)), room.argmax(axis=1)
        sides = np.maximum(at - 1, 0), np.minimum(at + 1, points - 1)
        status[live], best[live] = probed.status[line, at], shares[line, at]
        is_sure[live] = probed.is_no_use[line, sides[0]] & probed.is_no_use[line, sides[1]]
        low[live], high[live] = shares[line, sides[0]], shares[line, sides[1]]
        has_passed = np.isin(rows[live], rows[is_met(status)])  # along another line
        if not len(live := live[(status[live] == FAIL) & ~has_passed]):
            break
    return status, best, is_sure


def windows(
    states: States,
    rule: Rule,
    rules: Mapping[str, Rule],
    evidence: Evidence,
    unchecked: Indices,
    units: UnitSystem,
    instead: tuple[Column, Indices] | None = None,
) -> list[Window]:
    """For the assets that lack just one number, the values of it at which they would pass.

    Or `instead` the values of one column, for those of some assets that it alone would settle.
    """
    if instead:
        column, assets = instead
        lacking = _lacking(states, rule, evidence, np.intersect1d(unchecked, assets))
        own = [rows for each, rows in lacking if each.name == column.name]
        sought = [(column, reduce(np.union1d, own, _settled_by(states, rule, column, assets)))]
    else:
        sought = _lacking(states, rule, evidence, unchecked)
    found = []
    for column, rows in sought:
        search = _WindowSearch(states, rule, rules, _Range(column), units)
        for assets in _pieces(rows, 1):
            at_least, at_most = search.bounds(assets)
            if (bounded := ~np.isnan(np.fmin(at_least, at_most))).any():
                found.append(
                    Window(column.name, assets[bounded], at_least[bounded], at_most[bounded])
                )
    return found


def _lacking(
    states: States, rule: Rule, evidence: Evidence, unchecked: Indices
) -> list[tuple[Column, Indices]]:
    which, grounds = evidence.grounds(rule, unchecked)
    lacking = [g.lacking[0] if len(g.lacking) == len(g.missing) == 1 else "" for g in grounds]
    return [
        (column, unchecked[(np.array(lacking) == column.name)[which]])
        for column in states.calculator.graph.table.columns
        if column.name in lacking and column.has_range
    ]


def _settled_by(states: States, rule: Rule, column: Column, assets: Indices) -> Indices:
    calculator, first = states.calculator, states.first[assets]
    settles = np.zeros(calculator.size, bool)
    for rows in kinds_of_rows(calculator, rule.names, first):
        settles[rows] = frozenset({column.name}) in _completions(calculator, rule, int(rows[0]))
    return assets[settles[first]]


class _WindowSearch:
    def __init__(
        self,
        states: States,
        rule: Rule,
        rules: Mapping[str, Rule],
        blank: _Range,
        units: UnitSystem,
    ) -> None:
        self._plain, self._ranked = (_probe(states, rule, rules, ranked=r) for r in (False, True))
        self._range, self._units = blank, units

    def bounds(self, assets: Indices) -> tuple[Array, Array]:
        ends = [
            self._status(assets, self._range.at(np.full(len(assets), end))) for end in (0.0, 1.0)
        ]
        inside = np.select([status == PASS for status in ends], [0.0, 1.0], np.nan)
        for some in _pieces(np.flatnonzero(np.isnan(inside)), 4 * _GRID):
            status, share, _ = _peak(
                self._ranked, assets[some], [self._range], inside[some, None], 0
            )
            inside[some] = np.where(status == PASS, share, np.nan)
        found = np.full((2, len(assets)), np.nan)
        for end, status in enumerate(ends):
            if len(some := np.flatnonzero(~np.isnan(inside) & (status != PASS))):
                found[end, some] = self._turning_point(
                    assets[some], inside[some], end, status[some]
                )
        return found[0], found[1]

    def _status(self, assets: Indices, values: Array) -> Codes:
        if len(assets) > AT_ONCE:
            gc.collect(0)  # a trial and its hearings hold each other, and a fleet's would pile up
        return self._plain(assets, {self._range.column.name: values}).status

    def _turning_point(self, assets: Indices, inside: Array, end: int, at_end: Codes) -> Array:
        """The last round value that passes, towards one end; NaN unless a failure lies beyond."""

        def value(some: Indices | slice, steps: Array) -> Array:
            return self._range.at(inside[some] + (end - inside[some]) * steps / _FINEST)

        outside, beyond = first_change(
            lambda some, steps: self._status(assets[some], value(some, steps)),
            PASS,
            (np.zeros(len(assets)), np.full(len(assets), _FINEST)),
            at_end,
        )
        turns = beyond == FAIL
        exact, found = value(slice(None), outside - 1), np.full(len(assets), np.nan)
        # A value on its limit may pass or not, and a narrow window takes more digits.
        for extra_digits, slack in ((0, 1e-6), (0, -1e-6), (2, -1e-6)):
            if len(some := np.flatnonzero(turns & np.isnan(found))):
                rounded = self._rounded(exact[some], 2 * end - 1, extra_digits, slack)
                found[some] = np.where(self._status(assets[some], rounded) == PASS, rounded, np.nan)
        return found

    def _rounded(self, values: Array, outwards: int, extra_digits: int, slack: float) -> Array:
        """Inwards, to the digits that a report prints, and at least two that are significant."""
        dimension = self._range.column.dimension
        shown, unit = as_shown(values, dimension, self._units), shown_unit(dimension, self._units)
        usual = dimension.shown(self._units).decimals
        significant = 1 - np.floor(np.log10(np.abs(shown) + 1e-12))
        decimals = 0 if dimension.whole else significant.clip(usual, usual + 2) + extra_digits
        scale = outwards * 10.0**decimals
        digits = np.floor(shown * scale + slack * (np.abs(shown * scale) + 1))
        return np.asarray(digits / scale * unit.scale + unit.offset)
