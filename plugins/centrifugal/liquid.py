"""What is pumped, and its properties."""

import numpy as np

from auditor import hydraulics
from auditor.plugin import Array, Calculation, Mask, OrBlank, Text, Words
from auditor.plugin import dimensions as dim

from .sources import IAPWS

sheet = Calculation("pumps")

_UNNAMED = Text("unnamed").template
_FROZEN_OR_CRITICAL = "water's properties are known only from 0 to 350 °C"


@sheet.way("liquid", "", when="not known(given_density)", assumes="The liquid is taken as water")
def water_unless_told() -> str:
    return "water"


@sheet.way("liquid", "", assumes="The liquid is taken as water if its density is water's")
def liquid_by_density(given_density: Array, temperature: Array) -> Words:
    # Up to 1,020, since people write 1,000 for hot water too.
    lightest = 0.98 * hydraulics.water_density(temperature)
    return np.where((given_density >= lightest) & (given_density <= 1020), "water", _UNNAMED)


sheet.quantity("is_water", dim.YES_NO, "water or steam condensate")


@sheet.way("is_water", "")
def named_as_water(liquid: Words, given_density: OrBlank, temperature: OrBlank) -> Mask:
    # In a gas plant "condensate" is a hydrocarbon, and only its density shows it.
    too_light = given_density < 0.95 * hydraulics.water_density(temperature)
    return np.asarray((liquid == "water") | ((liquid == "condensate") & ~too_light))


sheet.quantity("single_phase", dim.YES_NO, "liquid alone, with nothing suspended")


@sheet.way("single_phase", "")
def unless_a_plugin_knows_better() -> bool:
    return True


@sheet.way(
    "density", "water at {temperature}", when="is_water", source=IAPWS, gap=_FROZEN_OR_CRITICAL
)
def water_density(temperature: Array) -> Array:
    return hydraulics.water_density(temperature)


@sheet.way(
    "viscosity", "water at {temperature}", when="is_water", source=IAPWS, gap=_FROZEN_OR_CRITICAL
)
def water_viscosity(temperature: Array) -> Array:
    return hydraulics.water_viscosity(temperature)


@sheet.way(
    "vapour_pressure",
    "water at {temperature}",
    when="is_water",
    source=IAPWS,
    gap=_FROZEN_OR_CRITICAL,
)
def water_vapour_pressure(temperature: Array) -> Array:
    return hydraulics.water_vapour_pressure(temperature)


@sheet.way(
    "viscosity",
    "{kinematic_viscosity} × {density}",
    when="known(kinematic_viscosity)",
    first=True,
    final=True,
)
def from_kinematic(kinematic_viscosity: Array, density: Array) -> Array:
    return kinematic_viscosity * density


sheet.quantity("air_pressure", dim.ABSOLUTE_PRESSURE, "air pressure", "p_a")


@sheet.way("air_pressure", "standard atmosphere at {altitude}")
def air_pressure(altitude: Array) -> Array:
    return hydraulics.air_pressure(altitude)
