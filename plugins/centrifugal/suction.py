"""The suction side: what the tank and the line give, and what the pump needs."""

from collections.abc import Iterator

import numpy as np

from auditor import hydraulics
from auditor.hydraulics import GRAVITY
from auditor.plugin import Amount, Array, Calculation, Fault, Note, OrBlank, Text
from auditor.plugin import dimensions as dim

from .sources import FILONENKO

sheet = Calculation("pumps")

# The tank


@sheet.way("tank_pressure", "{air_pressure}", assumes="The tank is taken as open to the air")
@sheet.way("tank_pressure", "{air_pressure}", when="tank_pressure_word == 'open'")
def open_tank(air_pressure: Array) -> Array:
    return air_pressure


@sheet.way(
    "tank_pressure",
    "{vapour_pressure}",
    when="known(tank_pressure_word) and tank_pressure_word == 'saturated'",
    final=True,
)
def saturated_tank(vapour_pressure: Array) -> Array:
    return vapour_pressure


@sheet.check("tank_pressure")
def tank_holds_its_liquid(
    tank_pressure: Array, vapour_pressure: Array, given_tank_pressure: OrBlank
) -> Iterator[Fault]:
    boils = vapour_pressure > 1.1 * tank_pressure
    pressures = {
        "tank": Amount(tank_pressure, dim.ABSOLUTE_PRESSURE),
        "vapour": Amount(vapour_pressure, dim.ABSOLUTE_PRESSURE),
    }
    in_closed_tank = Text(
        "The liquid would boil away: its vapour pressure is {vapour} and the tank's is {tank}. "
        "Was a gauge pressure typed as absolute?"
    )
    in_open_tank = Text(
        "The liquid would boil away in an open tank: its vapour pressure is {vapour}. "
        "Give the tank's pressure, or “saturated”"
    )
    is_open = np.isnan(given_tank_pressure)
    yield Fault(boils & ~is_open, "tank_pressure", in_closed_tank.with_values(**pressures))
    yield Fault(boils & is_open, "temperature", in_open_tank.with_values(**pressures))


sheet.quantity("suction_potential", dim.HEAD, "suction potential", "H_s")


@sheet.way(
    "suction_potential",
    "max({tank_pressure} − {vapour_pressure}, 0) / ({density} × g)",
    source=FILONENKO,
)
def suction_potential(tank_pressure: Array, vapour_pressure: Array, density: Array) -> Array:
    return np.maximum(tank_pressure - vapour_pressure, 0) / (density * GRAVITY)


@sheet.way("liquid_level", "−{suction_lift}")
def level_from_lift(suction_lift: Array) -> Array:
    return -suction_lift


@sheet.check("liquid_level", when="given(liquid_level) and given(suction_lift)")
def level_agrees_with_lift(liquid_level: Array, suction_lift: Array) -> Iterator[Fault]:
    message = Text(
        "A suction lift of {lift} contradicts a liquid level of {level}; keep one of them",
        lift=Amount(suction_lift, dim.HEAD),
        level=Amount(liquid_level, dim.HEAD),
    )
    yield Fault(np.abs(liquid_level + suction_lift) > 0.05, "suction_lift", message)


# The line

sheet.quantity("suction_velocity", dim.VELOCITY, "suction velocity", "v")
sheet.quantity("suction_velocity_head", dim.HEAD, "velocity head", "h_v")
sheet.quantity("reynolds", dim.NUMBER.shown_as(("", 0), ("", 0)), "Reynolds number", "Re")
sheet.quantity("friction_factor", dim.NUMBER.shown_as(("", 4), ("", 4)), "friction factor", "λ")
sheet.quantity("required_submergence", dim.HEAD, "required submergence", "S_min")


@sheet.way("suction_velocity", "4 × {flow} / (π × {suction_diameter}²)")
def suction_velocity(flow: Array, suction_diameter: Array) -> Array:
    return hydraulics.mean_velocity(flow, suction_diameter)


@sheet.way("suction_velocity_head", "{suction_velocity}² / (2 × g)")
def suction_velocity_head(suction_velocity: Array) -> Array:
    return hydraulics.velocity_head(suction_velocity)


@sheet.way(
    "suction_velocity_head",
    "",
    when="not known(suction_diameter)",
    assumes="With no suction bore, the velocity head is taken as zero",
)
def no_velocity_head() -> float:
    return 0.0


@sheet.way("reynolds", "{density} × {suction_velocity} × {suction_diameter} / {viscosity}")
def reynolds(
    suction_velocity: Array, suction_diameter: Array, density: Array, viscosity: Array
) -> Array:
    return density * suction_velocity * suction_diameter / viscosity


@sheet.way("friction_factor", "64 / {reynolds}", when=f"reynolds < {hydraulics.LAMINAR_LIMIT}")
@sheet.way(
    "friction_factor",
    "Colebrook's equation at {reynolds} and {roughness} / {suction_diameter}",
    when=f"reynolds >= {hydraulics.LAMINAR_LIMIT}",
)
def friction_factor(reynolds: Array, roughness: Array, suction_diameter: Array) -> Array:
    return hydraulics.friction_factor(reynolds, roughness / suction_diameter)


@sheet.way(
    "suction_loss",
    "({friction_factor} × {suction_length} / {suction_diameter} + {suction_k})"
    " × {suction_velocity_head}",
    source="Darcy–Weisbach",
)
def suction_loss(
    suction_length: Array,
    suction_diameter: Array,
    suction_k: Array,
    friction_factor: Array,
    suction_velocity_head: Array,
) -> Array:
    return (friction_factor * suction_length / suction_diameter + suction_k) * suction_velocity_head


@sheet.way(
    "required_submergence",
    "{suction_diameter} × (1 + 2.3 × {suction_velocity} / √(g × {suction_diameter}))",
    source="After ANSI/HI 9.8",
)
def required_submergence(suction_diameter: Array, suction_velocity: Array) -> Array:
    return suction_diameter * (1 + 2.3 * suction_velocity / np.sqrt(GRAVITY * suction_diameter))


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
)
def passport_beyond_the_curve(
    plotted_npsh_end: Array, curve_ratio: Array, npsh_required: Array, speed_ratio: Array
) -> Array:
    return greater_of_passport_and_curve(plotted_npsh_end, curve_ratio, npsh_required, speed_ratio)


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
    when="not known(plotted_npsh_end)",
    source=FILONENKO,
    notes=[Note("estimate", "NPSH required is Rudnev's estimate, not the maker's figure")],
)
def rudnev(cavitation_coefficient: Array, speed: Array, flow: Array) -> Array:
    """
    >>> round(float(rudnev(900, 1450, 200 / 3600)), 2)
    2.75
    """
    return np.asarray(10 * (speed * np.sqrt(flow) / cavitation_coefficient) ** (4 / 3))
