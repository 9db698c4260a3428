"""What is kept of one asset's log, once it is judged and its readings are let go."""

import datetime
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from auditor.arrays import Array, Indices
from auditor.declarations.rules import Rule
from auditor.engine.calculator import Calculator
from auditor.engine.verdicts import dimension_of_room
from auditor.inventory.cells import Cells
from auditor.inventory.logs import SECOND
from auditor.inventory.places import Place, Problem
from auditor.results.logs import AssetLog, Course, Spell, share
from auditor.results.tables import FAIL, NOT_CHECKED, Remedies
from auditor.units.dimensions import UnitSystem
from auditor.wording.template import Amount
from auditor.wording.text import Text

from .asset import Flaw, LoggedAsset
from .judging import Finding, Judge
from .moments import NOWHERE, register_value
from .remedies import remedies_of
from .shares import spread

_STRETCHES, _DOTS = 240, 400
_WORTH_TELLING = 0.01
"""Readings that contradict each other for less of the time are the noise of starts and stops."""


class Kept(NamedTuple):
    """One moment, as states for the main run."""

    states: Indices
    """The register's, among the asset's own."""
    cells: Mapping[str, Cells]
    places: list[dict[str, Place]]
    rules: list[Rule]
    """Those that it speaks for."""


@dataclass
class Summary:
    log: AssetLog
    given: Mapping[str, Cells]
    place: Place
    kept: list[Kept]
    """The first is of its usual duty."""
    spells: dict[Rule, tuple[int, Spell]]
    """Each with the status that the log gives."""
    on_the_day: set[Rule]
    """The rules that a reading in the register fails, whatever the log shows."""
    remedies: dict[Rule, list[Remedies]]
    sample: Calculator | None
    remarks: list[tuple[Collection[str], Text]]
    """Each is for the results that rest on one of some columns."""
    flaws: list[Flaw]


def summarise(
    asset: LoggedAsset,
    rules: Mapping[str, Rule],
    judged: Collection[str],
    cured: Collection[str],
    units: UnitSystem,
    meets: Callable[[Rule], bool],
) -> Summary:
    """`cured` are the rules for which remedies are wanted."""
    judge, moments, timeline = Judge(asset, rules), asset.moments, asset.timeline
    findings = judge.findings([rule for rule in rules.values() if rule.id in judged])
    on_the_day = set(filter(judge.fails_on_the_day, findings))
    dots, seconds = spread(asset.weights.seconds, _DOTS)
    sample = moments.at(dots, aside=True) if len(dots) else None
    speaking: dict[tuple[int, bool], list[Rule]] = {
        (_usual(asset, dots), bool(moments.set_aside)): []
    }
    for rule, finding in findings.items():
        speaking.setdefault((finding.moment, moments.sets_aside(rule.names)), []).append(rule)
    end = timeline.times[-1] + timeline.seconds[-1] * SECOND
    log = AssetLog(
        *(timeline.clock(timeline.times[0]), timeline.clock(end)),
        covered=float(timeline.seconds.sum()) - asset.unclear,
        running=float(asset.seconds.sum()),
        step=timeline.step / SECOND,
        files=tuple(
            dict.fromkeys(s.place.file or "" for c in timeline.channels for s in c.signals)
        ),
        columns=frozenset((*(c.name for c in moments.columns), *moments.changed)),
        sums=frozenset(moments.given),
        meets=meets,
    )
    stretches = _Stretches(asset, end)
    failed = [
        rule
        for rule, finding in findings.items()
        if finding.status == FAIL and rule.id in cured
        if not finding.at_best and rule not in on_the_day
    ]
    return Summary(
        log,
        moments.given,
        timeline.channels[0].signal.place,
        [
            Kept(
                np.array(moments.states(1)), moments.cells(at, aside=aside), moments.places(at), own
            )
            for (at, aside), own in speaking.items()
        ],
        {rule: (f.status, _spell(asset, rule, f, stretches)) for rule, f in findings.items()},
        on_the_day,
        remedies_of(judge, failed, findings, rules, units),
        sample,
        list(_remarks(asset, log)),
        [*asset.flaws, *(_contradictions(asset, sample, dots, seconds) if sample else ())],
    )


def _usual(asset: LoggedAsset, dots: Indices) -> int:
    """The moment at which the signals are nearest to their middle values."""
    if not len(dots):
        return NOWHERE
    distance = np.zeros(len(dots))
    for values in (each[dots] for each in asset.moments.values.values()):
        if not np.isnan(values).all():
            off = np.abs(values - np.nanmedian(values))
            distance += np.nan_to_num(off / (np.nanmax(off) or 1), nan=10)
    return int(dots[distance.argmin()])


def _spell(asset: LoggedAsset, rule: Rule, finding: Finding, stretches: "_Stretches") -> Spell:
    def clock(moment: int | None) -> datetime.datetime | None:
        if moment is None or moment == NOWHERE:
            return None
        return asset.timeline.clock(asset.moments.times[moment])

    weighed, moments = finding.weighed, asset.moments
    behind = moments.graph.behind(rule.names)
    set_aside = moments.set_aside if moments.sets_aside(rule.names) else []
    return Spell(
        *(weighed.failing, weighed.judged, asset.to_be_judged),
        allowed=finding.allowed,
        needed=asset.limits.coverage,
        at=clock(finding.moment),
        worst=clock(finding.worst),
        recent=asset.limits.recent if weighed.is_recent and not weighed.is_over else None,
        course=stretches.course(rule, finding),
        set_aside=[Text(column.label) for column in set_aside if column.name in behind],
        why=_unjudged(asset, finding),
    )


def _unjudged(asset: LoggedAsset, finding: Finding) -> Text | None:
    """Why a rule is not checked, where no moment can show it."""
    if finding.status != NOT_CHECKED:
        return None
    if not len(asset.seconds) and not asset.unclear:
        return Text("it never ran while it was logged")
    if len(asset.seconds) and not asset.weights.seconds.any():
        return Text("it never ran for longer than the first reading after a start")
    if asset.unclear and not (finding.verdicts.status >= NOT_CHECKED).any():
        return Text("the signals do not always say whether it ran")
    return None


class _Stretches:
    """The log's span, cut into as many equal pieces as a figure can show."""

    def __init__(self, asset: LoggedAsset, end: float) -> None:
        timeline, self._asset = asset.timeline, asset
        count = int(np.clip((end - timeline.times[0]) // timeline.step, 1, _STRETCHES))
        self._edges = np.linspace(timeline.times[0], end, count + 1)
        start = timeline.clock(timeline.times[0]) - datetime.datetime(1970, 1, 1)
        self._shown = start.total_seconds() + (self._edges - self._edges[0]) / SECOND
        known = np.where(asset.activity.is_unclear, 0, timeline.seconds)
        self._known = self._seconds_in_each(timeline.times, known)
        times = asset.moments.times
        self._first = np.searchsorted(times, self._edges)
        # A moment that began in an earlier stretch may last into this one.
        self._held = np.maximum(self._first[:-1] - 1, 0)
        ends = times[self._held] + asset.seconds[self._held] * SECOND if len(times) else 0
        self._is_held = (self._first[:-1] > 0) & (ends > self._edges[:-1] + 1)

    def course(self, rule: Rule, finding: Finding) -> Course | None:
        (status, room), seconds = finding.verdicts, self._asset.weights.seconds
        if room is None or finding.status >= NOT_CHECKED:
            return None
        room = np.where((status < NOT_CHECKED) & (seconds > 0), room, np.nan)
        first, is_filled = self._first[:-1], np.diff(self._first) > 0
        least = np.where(self._is_held, room[self._held], np.nan)
        least[is_filled] = np.fmin(least[is_filled], np.fmin.reduceat(room, first[is_filled]))
        known = self._known
        if (is_unjudged := status >= NOT_CHECKED).any():
            known = known - self._seconds_in_each(self._asset.moments.times, seconds * is_unjudged)
        turns = np.flatnonzero(
            np.diff(known < np.diff(self._shown) / 2, prepend=False, append=False)
        )
        gaps = self._shown[turns[::2]], self._shown[turns[1::2]]
        steps = np.repeat(self._shown, 2)[1:-1], np.repeat(least.astype(float), 2)
        return Course(*steps, dimension_of_room(rule), gaps)

    def _seconds_in_each(self, times: Indices, seconds: Array) -> Array:
        last = np.maximum(np.searchsorted(times, self._edges, "right") - 1, 0)
        into = np.clip((self._edges - times[last]) / SECOND, 0, seconds[last])
        return np.diff(np.cumsum(seconds)[last] - seconds[last] + into)


def _remarks(asset: LoggedAsset, log: AssetLog) -> Iterator[tuple[Collection[str], Text]]:
    moments, graph = asset.moments, asset.moments.graph
    if asset.activity.starts is None:
        yield log.columns, Text("No signal says when it ran, so it is taken to have run throughout")
    for follower in graph.logging.followers:
        column, leader = follower.column, follower.leader
        if leader not in log.columns or any(each.name == column for each in moments.columns):
            continue
        labels = {
            "label": Text(graph.scope[column].label),
            "leader": Text(graph.scope[leader].label),
        }
        typed = np.fmax.reduce(register_value(asset.register, leader))
        if follower in moments.followers and not np.isnan(typed):
            text = Text(
                "The {label} was typed for a {leader} of {typed}, and follows the logged one"
            )
            yield (
                [column],
                text.with_values(typed=Amount(typed, graph.scope[leader].dimension), **labels),
            )
        elif (
            not follower.strict
            and asset.register.is_typed(column).any()
            and graph.table.column(column) not in moments.set_aside
        ):
            text = Text(
                "No {leader} is typed beside the {label}, which is taken to hold throughout"
            )
            yield [column], text.with_values(**labels)


def _contradictions(
    asset: LoggedAsset, sample: Calculator, dots: Indices, seconds: Array
) -> Iterator[Flaw]:
    """Those that the register does not show by itself."""
    told = {fault.message.template for fault, _, _ in asset.register.all_faults()}
    width = asset.moments.width
    for fault, holder, rows in sample.all_faults():
        lasts = seconds[np.unique(rows // width)].sum() if holder is sample else 0
        if fault.message.template not in told and lasts > _WORTH_TELLING * seconds.sum():
            places = asset.moments.places(int(dots[rows[0] // width]))[rows[0] % width]
            message = Text(
                "{message} ({tag}, for about {share} of its running time)",
                message=fault.message,
                tag=asset.tag,
                share=share(round(lasts / seconds.sum(), 2)),
            )
            place = places.get(fault.column) or next(iter(places.values()), Place())
            yield Flaw((asset.tag, fault.message.template), Problem(message, place))
