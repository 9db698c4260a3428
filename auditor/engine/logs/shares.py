"""Verdicts on moments, weighed by time."""

from typing import NamedTuple

import numpy as np

from auditor.arrays import Array, Codes, Indices, Mask
from auditor.declarations.rules import Rule
from auditor.engine.calculator import Calculator
from auditor.engine.verdicts import by_hearing, is_met, rank, room_of, worst_heard
from auditor.results.tables import FAIL, NOT_APPLICABLE, NOT_CHECKED, PASS

from .timeline import summed

_NOISE = 1e-9


class Verdicts(NamedTuple):
    """One a moment."""

    status: Codes
    room: Array | None
    """How far each is on the safe side, by its worst witness; None if none was judged."""


def verdicts_at(calculator: Calculator, rule: Rule, width: int, *, ranked: bool = True) -> Verdicts:
    """`width` rows make a moment."""
    heard = by_hearing(calculator, rule)
    status, room = worst_heard(heard), None
    if ranked and rule.require.clauses and ((status == PASS) | (status == FAIL)).any():
        room = room_of(calculator, rule)
        for hearing, _ in heard[1:]:
            room[hearing.rows] = np.fmin(room[hearing.rows], room_of(hearing.calculator, rule))
    if width > 1:
        each = status.reshape(-1, width)
        status = each[np.arange(len(each)), rank(each).argmin(axis=1)]
        room = None if room is None else np.fmin.reduce(room.reshape(-1, width), axis=1)
    return Verdicts(status, room)


class Gathered:
    """A log's verdicts, as they come in piece by piece."""

    def __init__(self, count: int) -> None:
        self.verdicts = Verdicts(np.empty(count, np.int8), None)

    def put(self, some: Indices | slice, piece: Verdicts) -> None:
        status, room = self.verdicts
        status[some] = piece.status
        if piece.room is not None:
            room = np.full(len(status), np.nan, np.float32) if room is None else room
            room[some] = piece.room
            self.verdicts = Verdicts(status, room)


class Weights(NamedTuple):
    """The seconds for which each moment counts."""

    seconds: Array
    recent: Array
    """Those within the last running hours, for as many of the last moments as it has values."""

    def take(self, moments: Indices) -> "Weights":
        """Some moments, in their order."""
        within = moments - (len(self.seconds) - len(self.recent))
        return Weights(self.seconds[moments], self.recent[within[within >= 0]])

    @classmethod
    def of(cls, seconds: Array, window: float) -> "Weights":
        back = np.cumsum(seconds[::-1])
        count = min(int(np.searchsorted(back, window)) + 1, len(seconds))
        recent = np.clip(window - back[:count] + seconds[::-1][:count], 0, seconds[::-1][:count])
        return cls(seconds, recent[::-1])

    def as_last_seen(self, is_judged: Mask) -> "Weights":
        """If nothing was judged lately, the last hours end where the readings did."""
        if not self.recent.any() or self.lately(is_judged):
            return self
        return Weights(self.seconds, self.of(self.seconds * is_judged, self.recent.sum()).recent)

    def lately(self, holds: Mask) -> float:
        return float(summed(self.recent, holds[len(holds) - len(self.recent) :]))


class Weighed(NamedTuple):
    """Seconds."""

    failing: float
    judged: float
    """Time for which the rule did not apply is among it."""
    is_over: bool
    """Whether it failed for more than the allowed share."""
    is_recent: bool
    """Whether it failed for most of the last running hours."""
    has_passed: bool

    @property
    def fails(self) -> bool:
        """One that fails whenever it applies has no pass to show."""
        return self.is_over or self.is_recent or (self.failing > 0 and not self.has_passed)


def weigh(status: Codes, weights: Weights, allowed: float) -> Weighed:
    fails, is_judged = status == FAIL, status < NOT_CHECKED
    if not is_judged.any():
        return Weighed(0, 0, is_over=False, is_recent=False, has_passed=False)
    failing, judged = summed(weights.seconds, fails), summed(weights.seconds, is_judged)
    weights = weights.as_last_seen(is_judged) if failing else weights
    return Weighed(
        failing,
        judged,
        is_over=failing > allowed * judged * (1 + _NOISE),
        is_recent=failing > 0
        and allowed < 0.5
        and weights.lately(fails) > weights.lately(is_judged) / 2,
        has_passed=_lasts(status == PASS, weights.seconds),
    )


def _lasts(holds: Mask, seconds: Array) -> bool:
    first = holds.argmax()
    return bool(holds[first] and (seconds[first] or summed(seconds, holds)))


def after_change(before: Codes, after: Codes, weights: Weights, allowed: float) -> int:
    """The verdict on a changed log. A moment that can no longer be judged shows no cure."""
    if (weighed := weigh(after, weights, allowed)).is_over or weighed.is_recent:
        return FAIL
    is_lost = (before < NOT_CHECKED) & (after >= NOT_CHECKED)
    if is_lost.any():
        weighed = weigh(np.where(is_lost, np.int8(FAIL), after), weights, allowed)
    if weighed.is_over or weighed.is_recent or not is_met(after).any():
        return NOT_CHECKED
    return PASS if weighed.has_passed else NOT_APPLICABLE


def beyond(verdicts: Verdicts, seconds: Array, spared: float, status: int = FAIL) -> int:
    """The worst moment with a status, once the very worst are left out for so many seconds.

    `seconds` is for the last moments.
    """
    skipped = len(verdicts.status) - len(seconds)
    alike = np.flatnonzero((verdicts.status[skipped:] == status) & (seconds > 0))
    room = np.zeros(len(alike)) if verdicts.room is None else verdicts.room[skipped:].take(alike)
    room, seconds = np.where(np.isnan(room), 0, room), seconds.take(alike)
    order = least_first(room, int(spared / seconds.min()) + 2)
    place = int(np.cumsum(seconds[order]).searchsorted(spared * (1 + _NOISE), "right"))
    return skipped + int(alike[(room == room[order[min(place, len(order) - 1)]]).argmax()])


def least_first(room: Array, count: int) -> Indices:
    """The places of so many of the least, in order. The rest need not be sorted. NaN comes last."""
    if count >= len(room) or np.isnan(limit := np.partition(room, count - 1)[count - 1]):
        return np.argsort(room)[:count]
    least = np.flatnonzero(room <= limit)
    return least[np.argsort(room[least])[:count]]


def tightest(verdicts: Verdicts, status: int, seconds: Array) -> int:
    """The moment with the least room among those that have a status."""
    among, room = (verdicts.status == status) & (seconds > 0), verdicts.room
    if room is None:
        return int(among.argmax())
    if among[least := int(room.argmin())] and not np.isnan(room[least]):
        return least
    known = np.flatnonzero(among & ~np.isnan(room))
    return int(known[room[known].argmin()] if len(known) else among.argmax())


def spread(seconds: Array, count: int, order: Indices | None = None) -> tuple[Indices, Array]:
    """At most so many moments that stand for all, and the seconds that each stands for.

    They are drawn evenly along an `order`, or else along the log.
    """
    if np.count_nonzero(seconds) <= count:
        return np.flatnonzero(seconds), seconds[seconds > 0]
    passed = np.cumsum(seconds if order is None else seconds[order])
    # Uneven steps, since even ones could fall in with the hours of the day.
    marks = (np.arange(count) + np.arange(1, count + 1) * 0.618034 % 1) / count * passed[-1]
    drawn = np.searchsorted(passed, marks)
    moments, times = np.unique(drawn if order is None else order[drawn], return_counts=True)
    return moments, times * passed[-1] / count
