"""Power: what the pump takes, what its motor must give, and what is wasted."""

from collections.abc import Iterator

import numpy as np

from auditor.hydraulics import GRAVITY
from auditor.plugin import Amount, Array, Calculation, Fault, Note, OrBlank, Text
from auditor.plugin import dimensions as dim

from .sources import TEXTBOOK

sheet = Calculation("pumps")

sheet.quantity("hydraulic_power", dim.POWER, "hydraulic power", "P_h")

_FROM_PASSPORT = Note("estimate", "The shaft power comes from the passport, not from a measurement")


@sheet.way("hydraulic_power", "{density} × g × {flow} × {head}")
def hydraulic_power(head: Array, flow: Array, density: Array) -> Array:
    return density * GRAVITY * flow * head


@sheet.way("shaft_power", "{input_power} × {motor_efficiency} × {drive_efficiency}")
def shaft_power_from_input(
    input_power: Array, motor_efficiency: Array, drive_efficiency: Array
) -> Array:
    return input_power * motor_efficiency * drive_efficiency


@sheet.way("shaft_power", "{hydraulic_power} / {given_efficiency}")
def shaft_power_from_efficiency(given_efficiency: Array, hydraulic_power: Array) -> Array:
    return hydraulic_power / given_efficiency


@sheet.way(
    "shaft_power",
    "{density} × g × {flow} × {curve_head} / {given_efficiency}",
    notes=[_FROM_PASSPORT],
)
def shaft_power_from_passport_head(
    given_efficiency: Array, curve_head: Array, flow: Array, density: Array
) -> Array:
    return hydraulic_power(curve_head, flow, density) / given_efficiency


@sheet.way(
    "shaft_power", "{plotted_power} × {curve_ratio}³ × {density} / 998.2", notes=[_FROM_PASSPORT]
)
def shaft_power_from_curve(plotted_power: Array, curve_ratio: Array, density: Array) -> Array:
    return plotted_power * curve_ratio**3 * density / 998.2


# Whatever derates the head derates the efficiency as much, so the plotted figures give the power.
@sheet.way(
    "shaft_power",
    "{density} × g × {flow} × {plotted_head} × {curve_ratio}² / {plotted_efficiency}",
    notes=[_FROM_PASSPORT],
)
def shaft_power_from_plotted_efficiency(
    plotted_efficiency: Array, plotted_head: Array, curve_ratio: Array, flow: Array, density: Array
) -> Array:
    return hydraulic_power(plotted_head * curve_ratio**2, flow, density) / plotted_efficiency


@sheet.check("shaft_power")
def no_more_out_than_in(
    shaft_power: Array, hydraulic_power: Array, given_shaft_power: OrBlank, input_power: OrBlank
) -> Iterator[Fault]:
    efficiency = hydraulic_power / shaft_power
    message = Text("The flow, head and power give an efficiency of {efficiency}; one is wrong")
    message = message.with_values(efficiency=Amount(efficiency, dim.FRACTION))
    suspect = np.select([given_shaft_power > 0, input_power > 0], [0, 1], 2)
    for index, column in enumerate(("shaft_power", "input_power", "flow")):
        yield Fault((efficiency > 1 + 1e-9) & (suspect == index), column, message)


@sheet.way("efficiency", "{hydraulic_power} / {shaft_power}")
def efficiency(hydraulic_power: Array, shaft_power: Array) -> Array:
    return hydraulic_power / shaft_power


sheet.quantity("attainable_efficiency", dim.FRACTION, "best efficiency on this liquid", "η_b")
sheet.quantity("motor_factor", dim.NUMBER, "motor reserve factor", "k")
sheet.quantity("required_motor_power", dim.POWER, "required motor power", "P_req")


@sheet.way("attainable_efficiency", "{best_efficiency} × {head_ratio}")
def attainable_efficiency(best_efficiency: Array, head_ratio: Array) -> Array:
    return best_efficiency * head_ratio


@sheet.way(
    "motor_factor",
    "at {shaft_power}, from 1.5 at 2 kW, 1.25 at 5 kW, 1.15 at 50 kW and 1.05 at 100 kW",
    source=TEXTBOOK,
)
def motor_factor(shaft_power: Array) -> Array:
    return np.interp(shaft_power, [2e3, 5e3, 50e3, 100e3], [1.5, 1.25, 1.15, 1.05])


@sheet.way(
    "required_motor_power", "{motor_factor} × {shaft_power} / {drive_efficiency}", source=TEXTBOOK
)
def required_motor_power(shaft_power: Array, motor_factor: Array, drive_efficiency: Array) -> Array:
    return motor_factor * shaft_power / drive_efficiency


# Waste

sheet.quantity("drawn_power", dim.POWER, "power drawn", "P_el")
sheet.quantity("throttling_power", dim.POWER, "power lost in throttling", "P_th")
sheet.quantity("throttling_energy", dim.ENERGY, "energy lost in throttling a year", "E_th")
sheet.quantity("wear_energy", dim.ENERGY, "energy lost to low efficiency a year", "E_η")


@sheet.way("drawn_power", "{input_power}")
def measured_input(input_power: Array) -> Array:
    return input_power


@sheet.way("drawn_power", "{shaft_power} / ({motor_efficiency} × {drive_efficiency})")
def input_from_shaft(shaft_power: Array, motor_efficiency: Array, drive_efficiency: Array) -> Array:
    return shaft_power / (motor_efficiency * drive_efficiency)


@sheet.way("drawn_power", "{shaft_power}", assumes="The motor's own losses are left out")
def shaft_alone(shaft_power: Array) -> Array:
    return shaft_power


@sheet.way("throttling_power", "{throttling_share} × {drawn_power}")
def throttling_power(throttling_share: Array, drawn_power: Array) -> Array:
    return throttling_share * drawn_power


@sheet.way("throttling_energy", "{throttling_power} × {hours}")
def throttling_energy(hours: Array, throttling_power: Array) -> Array:
    return throttling_power * hours


@sheet.way(
    "wear_energy", "max(1 − {efficiency} / {attainable_efficiency}, 0) × {drawn_power} × {hours}"
)
def wear_energy(
    hours: Array, attainable_efficiency: Array, efficiency: Array, drawn_power: Array
) -> Array:
    return np.maximum(1 - efficiency / attainable_efficiency, 0) * drawn_power * hours
