"""Every pump curve of an inventory in one piecewise cubic, so that all pumps are read at once."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from auditor.plugin import Array, Indices, Parts

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

_END_SLACK = 1e-6


def _distinct(numbers: Indices) -> Indices:
    """Just the one, where it is broadcast to every moment of a pump's log."""
    return numbers[:1] if numbers.strides == (0,) else numbers


class CurveIndex:
    """Numbers the curves: one for each model and speed. A blank speed is held as 0."""

    def __init__(self, models: Parts) -> None:
        keys = np.column_stack([models.owner, np.nan_to_num(models["speed"])])
        distinct, self.curve_of_point = np.unique(keys, axis=0, return_inverse=True)
        model, self.speed = distinct.T
        self._starts = np.searchsorted(model, np.arange(len(models.count) + 1))
        self._is_one_each = np.diff(self._starts).max() <= 1

    def nearest(self, model: Indices, speed: Array) -> Indices:
        """Each pump's curve: of its model's, the nearest in speed, or else the fastest."""
        starts = self._starts
        if self._is_one_each:
            return np.broadcast_to((starts[1:] - 1).take(_distinct(model)), len(model))
        first, last = starts.take(model), starts.take(model + 1) - 1
        best = last.copy()
        for offset in range(int(np.max(last - first, initial=0))):
            other = np.minimum(first + offset, last)
            nearer = np.abs(self.speed[other] - speed) < np.abs(self.speed[best] - speed)
            best[nearer] = other[nearer]
        return best


class Curves:
    """One column of every curve against flow. Curve k is laid on the stretch from 2k to 2k + 1."""

    def __init__(self, models: Parts, column: str) -> None:
        index = models.prepared(CurveIndex)
        points = np.column_stack([index.curve_of_point, models["flow"], models[column]])
        points = np.unique(points[~np.isnan(points).any(axis=1)], axis=0)
        starts = np.flatnonzero(np.diff(points[:, 0])) + 1
        self._curves = [curve for curve in np.split(points, starts) if len(curve) > 1]
        self.least_flow, self.most_flow, self.peak, self.peak_flow = np.full(
            (4, len(index.speed)), np.nan
        )
        for numbers, flow, value in (curve.T for curve in self._curves):
            number, top = int(numbers[0]), np.argmax(value)
            self.least_flow[number], self.most_flow[number] = flow[0], flow[-1]
            if 0 < top < len(flow) - 1:  # at an end, the true peak may lie beyond the curve
                self.peak[number], self.peak_flow[number] = value[top], flow[top]

    def at(self, curve: Indices, flow: Array) -> Array:
        """NaN beyond a curve's ends: it is never extrapolated."""
        if not (self._curves and len(flow)):
            return np.full(len(flow), np.nan)
        curve = _distinct(curve)
        least = self.least_flow.take(curve)
        share = (flow - least) / (self.most_flow.take(curve) - least)
        if share.min() >= 0 and share.max() <= 1:
            return self._joined(2.0 * curve + share)
        inside = (share >= -_END_SLACK) & (share <= 1 + _END_SLACK)
        values = np.full(len(share), np.nan)
        if inside.any():
            values[inside] = self._joined((2.0 * curve + np.clip(share, 0, 1))[inside])
        return values

    @cached_property
    def _joined(self) -> "PPoly[np.float64]":
        from scipy.interpolate import PchipInterpolator, PPoly  # most inventories have no curves

        knots, pieces = [], []
        for numbers, flow, value in (curve.T for curve in self._curves):
            share = (flow - flow[0]) / (flow[-1] - flow[0])
            knots.append(2 * numbers[0] + share)
            # The last piece is level, and bridges the gap to the next curve.
            pieces += [PchipInterpolator(share, value).c, np.array([[0], [0], [0], [value[-1]]])]
        return PPoly(np.hstack(pieces), np.concatenate([*knots, [knots[-1][-1] + 1]]))
