"""Physics that several plugins share. Every function works on arrays, in SI units and °C."""

from .air import STANDARD_ATMOSPHERE, air_pressure
from .pipes import (
    GRAVITY,
    LAMINAR_LIMIT,
    colebrook,
    friction_factor,
    mean_velocity,
    standard_pipes,
    velocity_head,
)
from .water import (
    boiling_temperature,
    water_density,
    water_heat_capacity,
    water_vapour_pressure,
    water_viscosity,
)

__all__ = [
    "GRAVITY",
    "LAMINAR_LIMIT",
    "STANDARD_ATMOSPHERE",
    "air_pressure",
    "boiling_temperature",
    "colebrook",
    "friction_factor",
    "mean_velocity",
    "standard_pipes",
    "velocity_head",
    "water_density",
    "water_heat_capacity",
    "water_vapour_pressure",
    "water_viscosity",
]
