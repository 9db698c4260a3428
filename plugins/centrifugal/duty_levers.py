"""What can be done about the duty and the drive."""

from typing import NamedTuple

from auditor.plugin import Array, Calculation, Changes, Choices, OrBlank, Steps, WhatIf
from auditor.plugin import dimensions as dim

from .suction_levers import HEIGHT

sheet = Calculation("pumps")

_RPM = Steps("10 rpm", "10 rpm")
_HALF_SPEED = "min(speed, 0.5 * speed / speed_ratio)"
_HORSEPOWER = 745.6998715822702
# fmt: off
_IEC_KILOWATTS = (
    0.25, 0.37, 0.55, 0.75, 1.1, 1.5, 2.2, 3, 4, 5.5, 7.5, 11, 15, 18.5, 22, 30, 37, 45, 55, 75, 90,
    110, 132, 160, 200, 250, 315, 355, 400, 450, 500, 560, 630, 710, 800, 900, 1000, 1120, 1250,
    1400, 1600, 1800, 2000, 2500, 3150, 4000, 5000,
)
_NEMA_HORSEPOWER = (
    0.5, 0.75, 1, 1.5, 2, 3, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 75, 100, 125, 150, 200, 250,
    300, 350, 400, 450, 500, 600, 700, 800, 900, 1000, 1250, 1500, 1750, 2000, 2500, 3000, 4000,
    5000, 6000,
)
# fmt: on


class _Readings(NamedTuple):
    """The typed readings that follow the pump's head and power."""

    head: Array
    suction_pressure: Array
    discharge_pressure: Array
    input_power: Array
    shaft_power: Array

    def scaled(self, head: Array, power: Array) -> dict[str, Array]:
        # With no suction gauge, scaling the whole reading would overstate the relief.
        rise = self.discharge_pressure - self.suction_pressure
        return {
            "head": self.head * head,
            "discharge_pressure": self.suction_pressure + rise * head,
            "input_power": self.input_power * power,
            "shaft_power": self.shaft_power * power,
        }


@sheet.lever(
    dim.SPEED,
    "Slow the pump to {setting}, which leaves a flow of {new_flow}",
    start="speed",
    towards=_HALF_SPEED,
    step=_RPM,
    keep="not known(required_flow) or flow >= required_flow",
)
def slow_down(
    setting: Array,
    speed: Array,
    flow: Array,
    given_suction_loss: OrBlank,
    system_loss: OrBlank,
    given_head: OrBlank,
    suction_pressure: OrBlank,
    discharge_pressure: OrBlank,
    input_power: OrBlank,
    given_shaft_power: OrBlank,
) -> Changes:
    ratio = setting / speed
    typed = _Readings(
        given_head, suction_pressure, discharge_pressure, input_power, given_shaft_power
    )
    return {
        "speed": setting,
        "flow": flow * ratio,
        "suction_loss": given_suction_loss * ratio**2,
        "system_loss": system_loss * ratio**2,
        **typed.scaled(head=ratio**2, power=ratio**3),
    }


def _at_the_same_flow(
    setting: Array,
    what_if: WhatIf,
    curve_head: Array,
    given_head: OrBlank,
    suction_pressure: OrBlank,
    discharge_pressure: OrBlank,
    input_power: OrBlank,
    given_shaft_power: OrBlank,
) -> Changes:
    ratio = what_if({"speed": setting})["curve_head"] / curve_head
    typed = _Readings(
        given_head, suction_pressure, discharge_pressure, input_power, given_shaft_power
    )
    return {"speed": setting, **typed.scaled(head=ratio, power=ratio)}


sheet.lever(
    dim.SPEED,
    "Slow the pump to {setting} and open the valve to keep the flow",
    name="slow_and_open",
    start="speed",
    towards=_HALF_SPEED,
    step=_RPM,
    keep="available_head >= required_head",
)(_at_the_same_flow)

sheet.lever(
    dim.SPEED,
    "Speed the pump up to {setting}, if its maker allows it",
    name="speed_up",
    start="speed",
    towards="max(speed, 1.1 * speed / (curve_ratio if has_head_curve else speed_ratio))",
    step=_RPM,
)(_at_the_same_flow)


@sheet.lever(
    dim.FLOW,
    "Add a bypass to the tank that passes {change}",
    towards="3 * flow",
    step=Steps("0.5 m³/h", "2 gpm"),
)
def bypass(setting: Array, flow: Array, given_suction_loss: OrBlank) -> Changes:
    return {"flow": flow + setting, "suction_loss": given_suction_loss * (1 + setting / flow) ** 2}


@sheet.lever(
    dim.HEAD,
    "Cut the loss in the pipework to {setting}",
    start="system_loss",
    towards="0.3 * system_loss",
    step=HEIGHT,
)
def cut_system_loss(setting: Array) -> Changes:
    return {"system_loss": setting}


@sheet.lever(
    dim.GAUGE_PRESSURE,
    "Lower the pressure at the delivery point to {setting}",
    start="backpressure",
    towards="min(backpressure, 0)",
    step=Steps("0.05 bar", "1 psi"),
)
def lower_backpressure(setting: Array) -> Changes:
    return {"backpressure": setting}


@sheet.lever(
    dim.POWER,
    "Fit a motor of {setting}",
    start="motor_power",
    towards="max(motor_power, 2 * required_motor_power)",
    step=Choices(
        si={f"{power} kW": power * 1e3 for power in _IEC_KILOWATTS},
        us={f"{power} hp": power * _HORSEPOWER for power in _NEMA_HORSEPOWER},
    ),
)
def larger_motor(setting: Array) -> Changes:
    return {"motor_power": setting}
