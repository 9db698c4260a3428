"""One asset's log, made ready to be judged: what counts, what is wrong with it, and its sums."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from auditor.arrays import Array, Mask
from auditor.declarations.logs import LogLimits
from auditor.declarations.rules import Rule
from auditor.engine.calculator import Calculator
from auditor.inventory.cells import KNOWN, UNREADABLE, Cells
from auditor.inventory.logs import RUNNING, SECOND
from auditor.inventory.places import Problem
from auditor.results.logs import hours, share
from auditor.wording.template import Amount
from auditor.wording.text import Text

from .activity import activity_of
from .moments import Moments
from .shares import Weights
from .timeline import Channel, Timeline, summed

_NEXT_TO_NOTHING = 1e-9
"""For a reading that has fallen to zero in a column that must be above it."""


class Flaw(NamedTuple):
    """What is wrong with a signal. It is told once, however many assets share the signal."""

    key: object
    problem: Problem
    weight: float = 1.0
    """The share of the log that a gap spoils. The greatest are told first."""


class LoggedAsset:
    def __init__(
        self, tag: str, timeline: Timeline, register: Calculator, limits: LogLimits
    ) -> None:
        self.tag, self.timeline, self.register, self.limits = tag, timeline, register, limits
        self.activity = activity = activity_of(timeline, register)
        self.flaws = list(self._gaps())
        runs = slice(None) if activity.runs.all() else np.flatnonzero(activity.runs)
        self.seconds = timeline.seconds[runs]
        """Of each running moment."""
        self.weights = Weights.of(
            np.where(activity.is_settling[runs], 0, self.seconds), limits.recent
        )
        self.unclear = summed(timeline.seconds, activity.is_unclear)
        """The seconds for which it may have run."""
        values = {
            channel: self._sound(channel, channel.values[runs])
            for channel in timeline.channels
            if channel.signal.column != RUNNING or register.graph.table.column(RUNNING)
        }
        self.moments = Moments(register, timeline.times[runs], values, self._counts())

    @cached_property
    def to_be_judged(self) -> float:
        return float(self.weights.seconds.sum()) + self.unclear

    def _counts(self) -> dict[str, Cells]:
        activity, covered = self.activity, float(self.timeline.seconds.sum()) - self.unclear
        counts = {"logged_time": covered}
        if covered >= self.limits.coverage * (
            covered + self.unclear
        ):  # or else it has no usual one
            counts["log_step"] = (activity.step or self.timeline.step) / SECOND
        if activity.starts is not None and covered:
            counts["running_hours"] = float(self.seconds.sum())
            counts |= {"starts": len(activity.starts), "hourly_starts": activity.hourly_starts}
        name = self.register.graph.built_in
        return {name(each): one_cell(value) for each, value in counts.items()}

    def _gaps(self) -> Iterator[Flaw]:
        if self.activity.disputed:
            channel, seconds = self.activity.disputed
            message = Text(
                "{signal} says that it stood for {hours} in which another signal shows it "
                "running. That time was not judged",
                hours=hours(seconds),
            )
            yield self._flaw(channel, message)
        if self.activity.stalled:
            channel, seconds = self.activity.stalled
            message = Text(
                "{signal} is higher than in any running for {hours} with no output. It is taken to "
                "have run for that time. If it stood, log its power or whether it runs"
            )
            yield self._flaw(channel, message.with_values(hours=hours(seconds)))
        for channel in self.timeline.channels:
            signal = channel.signal
            if channel.bad_seconds and not np.isnan(signal.scale):
                text = next(filter(None, (each.bad_text for each in channel.signals)), None)
                message = (
                    Text("{signal} has no good reading for {share} of the log: “{text}”")
                    if text
                    else Text("{signal} has no good reading for {share} of the log")
                )
                part = channel.bad_seconds / self.timeline.seconds.sum()
                flaw = self._flaw(channel, message.with_values(share=share(part), text=text))
                yield flaw._replace(weight=part)

    def _flaw(self, channel: Channel, message: Text, time: int | None = None) -> Flaw:
        signal = channel.signal
        place = signal.place if time is None else channel.place(time)
        named = Text("“{name}”") if signal.is_shared else Text("“{name}” of {tag}")
        message = message.with_values(signal=named.with_values(name=signal.name, tag=self.tag))
        return Flaw((signal.track, signal.position, message.template), Problem(message, place))

    def _sound(self, channel: Channel, values: Array) -> Array:
        """A running asset's readings, with gaps in place of those that cannot be true."""
        signal, graph = channel.signal, self.register.graph
        column = graph.table.column(signal.column)
        assert column is not None
        if column.dimension.kind == "flag" or np.isnan(
            least := np.fmin.reduce(values, initial=np.nan)
        ):
            return values
        most = np.fmax.reduce(values)
        if least == most == signal.offset:
            message = Text("{signal} reads 0 all the while that it runs: the sensor is dead")
            self.flaws.append(self._flaw(channel, message))
            return np.full(len(values), np.nan)
        if column.name in graph.logging.may_be_zero and least <= 0 < most:
            is_nothing = (values <= 0) & (values > -most / 10)
            values = np.where(is_nothing, _NEXT_TO_NOTHING, values)
        is_bounded = column.dimension.whole or column.impossible(np.array([least, most])).any()
        if signal.cells != column.name or not is_bounded:
            return values
        impossible: Mask = column.impossible(values)
        if (seconds := summed(self.weights.seconds, impossible)) > 0:
            first = int((impossible & (self.weights.seconds > 0)).argmax())
            message = Text(
                "{signal} is impossible for {share} of the running time, as {value} is",
                share=share(seconds, self.seconds.sum()),
                value=Amount(values[first], column.dimension),
            )
            flaw = self._flaw(channel, message, self.timeline.times[self.activity.runs][first])
            self.flaws.append(flaw._replace(weight=seconds / self.seconds.sum()))
        return np.where(impossible, np.nan, values)


class Sums:
    """Totals and means over the running time, gathered piece by piece."""

    def __init__(self, asset: LoggedAsset, rules: Sequence[Rule]) -> None:
        graph, self._asset = asset.moments.graph, asset
        wastes = (rule.entry.waste for rule in rules if rule.entry.waste in graph.nodes)
        means = dict.fromkeys(filter(None, (*graph.logging.means, *wastes)))
        self.means = [name for name in means if name in asset.moments.affected]
        self._totals = graph.logging.totals if asset.activity.starts is not None else ()
        self._sums = {name: np.zeros(3) for name in (*self.means, *(t.name for t in self._totals))}

    @property
    def names(self) -> frozenset[str]:
        return frozenset(self._sums)

    def add(self, calculator: Calculator, seconds: Array, *, aside: bool) -> None:
        """Each sum takes the moments with the register's running readings set aside, or not."""
        moments = self._asset.moments

        def column(name: str) -> Array:
            return per_moment(calculator[name], moments.width)

        for name, of, per in (*((name, name, None) for name in self.means), *self._totals):
            if moments.sets_aside([*filter(None, (of, per))]) != aside:
                continue
            values, divisor = column(of), None if per is None else column(per)
            is_unknown = np.isnan(values if divisor is None else values + divisor)
            if not is_unknown.all():
                known = np.flatnonzero(~is_unknown) if is_unknown.any() else slice(None)
                weights = seconds[known]
                below = 0 if divisor is None else summed(weights, divisor[known])
                self._sums[name] += np.array([summed(weights, values[known]), below, weights.sum()])

    def cells(self) -> dict[str, Cells]:
        """A sum needs most of the running time behind it, as a pass does."""
        asset = self._asset
        least = asset.limits.coverage * (asset.seconds.sum() + asset.unclear)
        found = {}
        for name, _, per in (*((name, name, None) for name in self.means), *self._totals):
            total, below, seconds = self._sums[name]
            divisor = seconds if name in self.means else below if per else 1
            if seconds >= least and divisor > 0:
                found[name] = one_cell(total / divisor)
            elif seconds and name in self.means:  # one moment's figure must not stand in for it
                found[name] = one_cell(np.nan)
        return found


def per_moment(values: Array, width: int) -> Array:
    """The greatest of a moment's rows."""
    return values if width == 1 else np.fmax.reduce(values.reshape(-1, width), axis=1)


def one_cell(value: float) -> Cells:
    state = UNREADABLE if np.isnan(value) else KNOWN
    return Cells(np.array([value], float), np.array([state], np.int8))
