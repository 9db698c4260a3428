"""What a pump's passport curve says at its duty, by the affinity laws."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from auditor.plugin import Array, Calculation, Fault, Indices, Mask, OrBlank, Parts, Reads, Text
from auditor.plugin import dimensions as dim

from .interpolation import CurveIndex, Curves

sheet = Calculation("pumps")

SpeedCurves = Annotated[Parts, Reads(or_blank=("speed",))]
HeadCurves = Annotated[Parts, Reads(or_blank=("speed", "flow", "head"))]
NpshCurves = Annotated[Parts, Reads(or_blank=("speed", "flow", "npsh_required"))]
EfficiencyCurves = Annotated[Parts, Reads(or_blank=("speed", "flow", "efficiency"))]
PowerCurves = Annotated[Parts, Reads(or_blank=("speed", "flow", "shaft_power"))]

_COLUMNS = ("head", "npsh_required", "efficiency", "shaft_power")
_READ_OFF = "the curve at {curve_flow}"
_PCHIP = "Monotone cubic interpolation (PCHIP)"


def plotted(curves: Parts, column: str, speed: Array) -> tuple[Curves, Indices]:
    """One column of all the curves, and the curve that each pump takes."""
    return curves.prepared(Curves, column), curves.prepared(CurveIndex).nearest(
        curves.set_of, speed
    )


def _read(curves: Parts, column: str, speed: Array, flow: Array) -> Array:
    table, curve = plotted(curves, column, speed)
    return table.at(curve, flow)


def _clashing_points(models: Parts) -> Indices:
    """Rows that give a second, different value at one flow."""
    curve = models.prepared(CurveIndex).curve_of_point
    clashing = [models.rows[:0]]
    for values in map(models.__getitem__, _COLUMNS):
        order = np.lexsort((values, models["flow"], curve))
        same_point = (np.diff(curve[order]) == 0) & (np.diff(models["flow"][order]) == 0)
        clashing.append(models.rows[order[1:][same_point & (np.diff(values[order]) > 0)]])
    return np.concatenate(clashing)


@sheet.check("curves")
def one_value_a_flow(curves: Annotated[Parts, Reads()]) -> Iterator[Fault]:
    if len(clashing := curves.prepared(_clashing_points)):
        message = Text("This curve has two different points at one flow")
        yield Fault(np.isin(curves.rows, clashing), "curves.flow", message)


sheet.quantity("speed_ratio", dim.NUMBER, "speed against the rated speed", "r")
sheet.quantity("curve_speed", dim.SPEED, "speed of the curve", "n_c")
sheet.quantity("curve_ratio", dim.NUMBER, "speed against the curve's", "r_c")
sheet.quantity("curve_flow", dim.FLOW, "flow at the curve's speed", "Q_c")


@sheet.way("speed_ratio", "{speed} / {rated_speed}")
def speed_ratio(speed: Array, rated_speed: Array) -> Array:
    return speed / rated_speed


@sheet.way("speed_ratio", "", assumes="The pump is taken to run at its passport's speed")
def at_rated_speed() -> float:
    return 1.0


@sheet.way("curve_speed", "from the curve")
def curve_speed(curves: SpeedCurves, speed: OrBlank) -> Array:
    index = curves.prepared(CurveIndex)
    stated = index.speed[index.nearest(curves.set_of, speed)]
    return np.where(stated > 0, stated, np.nan)


@sheet.way("curve_ratio", "{speed} / {curve_speed}")
def curve_ratio(speed: Array, curve_speed: Array) -> Array:
    return speed / curve_speed


@sheet.way(
    "curve_ratio",
    "{rated_speed} / {curve_speed}",
    assumes="The pump is taken to run at its passport's speed",
)
def curve_ratio_when_rated(rated_speed: Array, curve_speed: Array) -> Array:
    return rated_speed / curve_speed


@sheet.way("curve_ratio", "{speed_ratio}", assumes="The curve is taken to be for the rated speed")
def curve_at_rated_speed(curves: SpeedCurves, speed_ratio: Array) -> Array:
    return speed_ratio


@sheet.way("curve_flow", "{flow} / {curve_ratio}")
def curve_flow(curve_ratio: Array, flow: Array) -> Array:
    return flow / curve_ratio


sheet.quantity("has_head_curve", dim.YES_NO, "curve of head")
sheet.quantity("plotted_head", dim.HEAD, "head on the curve", "H_c")
sheet.quantity("plotted_npsh", dim.HEAD, "NPSH on the curve", "NPSH_c")
sheet.quantity("plotted_npsh_end", dim.HEAD, "NPSH at the curve's nearer end", "NPSH_e")
sheet.quantity("past_npsh_curve", dim.YES_NO, "the flow is above the NPSH curve's last point")
sheet.quantity("plotted_efficiency", dim.FRACTION, "efficiency on the curve", "η_c")
sheet.quantity("plotted_power", dim.POWER, "power on the curve", "P_c")
sheet.quantity("plotted_best_flow", dim.FLOW, "best-efficiency flow on the curve", "Q_cb")


@sheet.way("has_head_curve", "")
def has_head_curve(curves: HeadCurves, speed: OrBlank) -> Mask:
    table, curve = plotted(curves, "head", speed)
    return np.asarray(~np.isnan(table.most_flow[curve]))


@sheet.way("has_head_curve", "")
def has_no_curve() -> bool:
    return False


@sheet.way(
    "plotted_head", _READ_OFF, source=_PCHIP, gap="the pump's curve does not reach this flow"
)
def plotted_head(curves: HeadCurves, speed: OrBlank, curve_flow: Array) -> Array:
    return _read(curves, "head", speed, curve_flow)


@sheet.way(
    "plotted_npsh", _READ_OFF, source=_PCHIP, gap="the pump's curve has no NPSH at this flow"
)
def plotted_npsh(curves: NpshCurves, speed: OrBlank, curve_flow: Array) -> Array:
    return _read(curves, "npsh_required", speed, curve_flow)


@sheet.way("plotted_npsh_end", "from the curve", when="not known(plotted_npsh)")
def plotted_npsh_end(curves: NpshCurves, speed: OrBlank, curve_flow: Array) -> Array:
    table, curve = plotted(curves, "npsh_required", speed)
    return table.at(curve, np.clip(curve_flow, table.least_flow[curve], table.most_flow[curve]))


@sheet.way("past_npsh_curve", "", when="known(plotted_npsh_end)")
def past_npsh_curve(curves: NpshCurves, speed: OrBlank, curve_flow: Array) -> Mask:
    table, curve = plotted(curves, "npsh_required", speed)
    return np.asarray(curve_flow > table.most_flow[curve])


@sheet.way("plotted_efficiency", _READ_OFF, source=_PCHIP)
def plotted_efficiency(curves: EfficiencyCurves, speed: OrBlank, curve_flow: Array) -> Array:
    efficiency = _read(curves, "efficiency", speed, curve_flow)
    return np.where(efficiency > 0, efficiency, np.nan)


@sheet.way("plotted_power", _READ_OFF, source=_PCHIP)
def plotted_power(curves: PowerCurves, speed: OrBlank, curve_flow: Array) -> Array:
    return _read(curves, "shaft_power", speed, curve_flow)


@sheet.way("best_efficiency", "the top of the curve")
def peak_efficiency(curves: EfficiencyCurves, speed: OrBlank) -> Array:
    table, curve = plotted(curves, "efficiency", speed)
    return np.asarray(table.peak[curve])


@sheet.way("plotted_best_flow", "the top of the curve")
def peak_flow(curves: EfficiencyCurves, speed: OrBlank) -> Array:
    table, curve = plotted(curves, "efficiency", speed)
    return np.asarray(table.peak_flow[curve])
