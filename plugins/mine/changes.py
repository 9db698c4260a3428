"""The cells that move when a pump's solids or duty do. A blank cell stays blank."""

import numpy as np

from auditor.hydraulics import GRAVITY
from auditor.plugin import Array, Changes, WhatIf

from .mixture import mixture_density


def with_solids(share: Array, what_if: WhatIf) -> Changes:
    """The same installation on another share of solids by volume."""
    now = what_if({})
    water, solids = now["water_density"], now["solids_density"]
    density = np.where(share == 0, water, mixture_density(share, solids, water))
    by_mass = np.where(share == 0, 0, share * solids / density)
    forms = {
        "solids_by_volume": _where_known(now["given_solids_by_volume"], share),
        "solids_by_mass": _where_known(now["given_solids_by_mass"], by_mass),
        "density": _where_known(now["given_density"], density),
    }
    then = what_if(forms)
    heavier = density / now["density"]
    derated = np.nan_to_num(then["head_ratio"] / now["head_ratio"], nan=1)
    # Between the tank and the gauge every term is a head, so its pressure follows the density.
    in_tank = now["tank_pressure"] - now["air_pressure"]
    suction = in_tank + (now["suction_pressure"] - in_tank) * heavier
    potential_gain = then["suction_potential"] - now["suction_potential"]
    return {
        **forms,
        **_pinned_test(what_if),
        **_scaled_output(what_if, suction, derated, derated * heavier, heavier),
        "suction_pressure": suction,
        "npsh_available": now["given_npsh_available"] + potential_gain,
        "efficiency": np.minimum(now["given_efficiency"] * derated, 1),
    }


def with_flow(flow: Array, what_if: WhatIf) -> Changes:
    """The same pipework at another flow, with losses that go as its square."""
    now = what_if({})
    squared = (flow / now["flow"]) ** 2
    more_loss = now["suction_loss"] * (squared - 1)
    more_vacuum = more_loss + now["suction_velocity_head"] * (squared - 1)
    return {
        **_pinned_test(what_if),
        "flow": flow,
        "suction_loss": now["given_suction_loss"] * squared,
        "system_loss": now["system_loss"] * squared,
        "suction_pressure": now["suction_pressure"] - now["density"] * GRAVITY * more_vacuum,
        "npsh_available": now["given_npsh_available"] - more_loss,
    }


def with_speed(speed: Array, what_if: WhatIf) -> Changes:
    """The same pump at another speed, by the affinity laws."""
    now = what_if({})
    ratio = speed / now["speed"]
    moved = with_flow(now["flow"] * ratio, what_if)
    suction = np.fmax(moved["suction_pressure"], now["suction_pressure"])
    return {
        "speed": speed,
        **moved,
        **_scaled_output(what_if, suction, ratio**2, ratio**2, ratio**3),
    }


def _scaled_output(
    what_if: WhatIf, suction: Array, head: Array, pressure: Array, power: Array
) -> Changes:
    now = what_if({})
    rise = now["discharge_pressure"] - now["suction_pressure"]
    return {
        "head": now["given_head"] * head,
        "discharge_pressure": suction + rise * pressure,
        "input_power": now["input_power"] * power,
        "shaft_power": now["given_shaft_power"] * power,
    }


def _pinned_test(what_if: WhatIf) -> Changes:
    """A cavitation test keeps the conditions that it was made in, so that it stops holding."""
    now = what_if({})
    result = now["test_npsh"]
    conditions = {"test_solids": "solids_by_volume", "test_speed": "speed", "test_flow": "flow"}
    return {"test_npsh": result} | {
        pin: np.where(np.isnan(now[pin]), _where_known(result, now[present]), np.nan)
        for pin, present in conditions.items()
    }


def _where_known(cell: Array, new: Array) -> Array:
    return np.where(np.isnan(cell), np.nan, new)
