"""The NPSH that the installation gives, and the NPSH that the pump needs."""

from collections.abc import Iterator

import numpy as np

from auditor.hydraulics import GRAVITY
from auditor.plugin import Amount, Array, Calculation, Fault, Mask, Note, Text
from auditor.plugin import dimensions as dim

from .sources import FILONENKO

sheet = Calculation("pumps")

# NPSH available

sheet.quantity("npsh_by_gauge", dim.HEAD, "NPSH that the gauge shows", "NPSH_g")
sheet.quantity("npsh_by_tank", dim.HEAD, "NPSH that the tank and line explain", "NPSH_t")
sheet.quantity("unexplained_loss", dim.HEAD, "unexplained suction loss", "Δh")

_BY_GAUGE = (
    "({air_pressure} + {suction_pressure} − {vapour_pressure}) / ({density} × g)"
    " + {suction_gauge_height} + {suction_velocity_head}"
)
_BY_TANK = "{suction_potential} + {liquid_level} − {suction_loss}"


@sheet.check("suction_pressure")
def no_more_than_a_full_vacuum(suction_pressure: Array, air_pressure: Array) -> Iterator[Fault]:
    message = Text("{reading} is more than a full vacuum")
    message = message.with_values(reading=Amount(suction_pressure, dim.GAUGE_PRESSURE))
    yield Fault(air_pressure + suction_pressure <= 0, "suction_pressure", message)


@sheet.check("suction_pressure")
def no_more_than_the_tank_gives(
    suction_pressure: Array,
    liquid_level: Array,
    tank_pressure: Array,
    air_pressure: Array,
    density: Array,
    suction_gauge_height: Array,
) -> Iterator[Fault]:
    weight = density * GRAVITY
    at_rest = tank_pressure - air_pressure + weight * (liquid_level - suction_gauge_height)
    message = Text(
        "The tank and its level can give the gauge at most {most}. Does a vacuum lack its minus "
        "sign, or is the tank's pressure wrong?",
        most=Amount(at_rest, dim.GAUGE_PRESSURE),
    )
    # The level typed is the lowest one, so a flooded inlet may well show more. A lift may not.
    is_a_lift = (at_rest < 0) & (suction_pressure > 0)
    yield Fault(is_a_lift & (suction_pressure > at_rest + 2 * weight), "suction_pressure", message)


@sheet.check("npsh_available", when="given(npsh_available)")
def gauge_does_not_show_cavitation(
    npsh_available: Array, npsh_by_gauge: Array, npsh_required_running: Array
) -> Iterator[Fault]:
    message = Text(
        "The suction gauge shows an NPSH of only {shown}; one of the two is wrong",
        shown=Amount(npsh_by_gauge, dim.HEAD),
    )
    matters = npsh_by_gauge < npsh_required_running
    yield Fault(matters & (npsh_available > npsh_by_gauge + 1), "npsh_available", message)


@sheet.way("npsh_available", _BY_GAUGE, when="known(suction_pressure)", final=True)
@sheet.way("npsh_by_gauge", _BY_GAUGE)
def npsh_by_gauge(
    suction_pressure: Array,
    air_pressure: Array,
    vapour_pressure: Array,
    density: Array,
    suction_gauge_height: Array,
    suction_velocity_head: Array,
) -> Array:
    above_boiling = air_pressure + suction_pressure - vapour_pressure
    return above_boiling / (density * GRAVITY) + suction_gauge_height + suction_velocity_head


@sheet.way("npsh_available", _BY_TANK)
@sheet.way("npsh_by_tank", _BY_TANK)
def npsh_by_tank(suction_potential: Array, liquid_level: Array, suction_loss: Array) -> Array:
    return suction_potential + liquid_level - suction_loss


@sheet.way("unexplained_loss", "{npsh_by_tank} − {npsh_by_gauge}")
def unexplained_loss(npsh_by_gauge: Array, npsh_by_tank: Array) -> Array:
    return npsh_by_tank - npsh_by_gauge


# NPSH required

sheet.quantity("npsh_required_running", dim.HEAD, "NPSH required as it runs", "NPSH_r")

_AT_THIS_DUTY = Note("assumed", "The passport's NPSH is taken to have been read at this duty")
_FAR_BELOW = "Far below the rated speed a pump needs more NPSH than the square law gives"
_SLOWED = Note("remark", _FAR_BELOW, when="speed_ratio < 0.7")
_SLOWED_FROM_CURVE = Note("remark", _FAR_BELOW, when="curve_ratio < 0.7")
_OVERLOADED = Note(
    "extrapolated",
    "The flow is over 120% of the rated flow, where the pump needs more than its passport's NPSH",
    when="flow_share > 1.2",
)


@sheet.way("npsh_required", "10 − {allowed_vacuum}", source=FILONENKO)
def npsh_from_allowed_vacuum(allowed_vacuum: Array) -> Array:
    return 10 - allowed_vacuum


@sheet.way(
    "npsh_required_running",
    "max({npsh_required} × {speed_ratio}², {plotted_npsh} × {curve_ratio}²)",
    notes=[_SLOWED],
)
def greater_of_passport_and_curve(
    plotted_npsh: Array, curve_ratio: Array, npsh_required: Array, speed_ratio: Array
) -> Array:
    return np.maximum(npsh_required * speed_ratio**2, plotted_npsh * curve_ratio**2)


@sheet.way(
    "npsh_required_running",
    "max({npsh_required} × {speed_ratio}², {plotted_npsh_end} × {curve_ratio}²)",
    notes=[Note("extrapolated", "The flow lies beyond the pump's NPSH curve"), _AT_THIS_DUTY],
    when="known(plotted_npsh_end)",
    final=True,
)
def passport_beyond_the_curve(
    plotted_npsh_end: Array,
    past_npsh_curve: Mask,
    curve_ratio: Array,
    npsh_required: Array,
    speed_ratio: Array,
) -> Array:
    need = greater_of_passport_and_curve(plotted_npsh_end, curve_ratio, npsh_required, speed_ratio)
    # NPSH climbs past a curve's last point, so a lower passport figure is not for this duty.
    return np.where(past_npsh_curve & (need > npsh_required * speed_ratio**2), np.nan, need)


@sheet.way(
    "npsh_required_running",
    "{npsh_required} × {speed_ratio}²",
    source=FILONENKO,
    notes=[_AT_THIS_DUTY, _SLOWED, _OVERLOADED],
)
def npsh_from_passport(npsh_required: Array, speed_ratio: Array) -> Array:
    return npsh_required * speed_ratio**2


@sheet.way("npsh_required_running", "{plotted_npsh} × {curve_ratio}²", notes=[_SLOWED_FROM_CURVE])
def npsh_from_curve(plotted_npsh: Array, curve_ratio: Array) -> Array:
    return plotted_npsh * curve_ratio**2


@sheet.way(
    "npsh_required_running",
    "10 × ({speed} × √({flow}) / {cavitation_coefficient})^(4/3)",
    source=FILONENKO,
    notes=[Note("estimate", "NPSH required is Rudnev's estimate, not the maker's figure")],
)
def rudnev(cavitation_coefficient: Array, speed: Array, flow: Array) -> Array:
    """
    >>> round(float(rudnev(900, 1450, 200 / 3600)), 2)
    2.75
    """
    return np.asarray(10 * (speed * np.sqrt(flow) / cavitation_coefficient) ** (4 / 3))
