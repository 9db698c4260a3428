"""Which pumps carry solids, how much of them, and the properties of the mixture."""

from collections.abc import Iterator

import numpy as np

from auditor import hydraulics
from auditor.plugin import Amount, Array, Calculation, Fault, Mask, Note, OrBlank, Text, Witness
from auditor.plugin import dimensions as dim

from .sources import MALEEV, THOMAS
from .tables import PACKED

sheet = Calculation("pumps")

# Which pumps

sheet.quantity("solids_mentioned", dim.YES_NO, "the row speaks of solids")
sheet.quantity("carries_solids", dim.YES_NO, "the liquid carries solids")
sheet.quantity("solids_method", dim.YES_NO, "the method for solids applies")

_NAMED = "(known(given_liquid) and given_liquid in ('mine water', 'slurry'))"
_SHARE_GIVEN = "(known(given_solids_by_volume) or known(given_solids_by_mass))"
_SOME_GIVEN = (
    "(known(given_solids_by_volume) and given_solids_by_volume > 0)"
    " or (known(given_solids_by_mass) and given_solids_by_mass > 0)"
)
_GRAINS_GIVEN = "(given(solids_density) or given(particle_size))"
_SAID = "(known(suspended_solids) and suspended_solids)"


@sheet.way(
    "liquid",
    "",
    when=f"{_SOME_GIVEN} or ({_GRAINS_GIVEN} and not {_SHARE_GIVEN})",
    assumes="The solids are taken to be carried in water",
    first=True,
)
def slurry_by_its_solids() -> str:
    return "slurry"


@sheet.way("is_water", "", when="known(liquid) and liquid in ('mine water', 'slurry')", first=True)
@sheet.way("solids_mentioned", "", when=f"{_NAMED} or {_SHARE_GIVEN} or {_GRAINS_GIVEN} or {_SAID}")
@sheet.way("solids_method", "", when=f"{_NAMED} or carries_solids", final=True)
def yes() -> bool:
    return True


# Where solids are spoken of and their share is blank, nobody knows: that is never clear water.
@sheet.way("carries_solids", "", when="solids_mentioned", final=True)
def carries_solids(solids_by_volume: Array) -> Mask:
    return solids_by_volume > 0


@sheet.way("solids_mentioned", "")
@sheet.way("carries_solids", "")
@sheet.way("solids_method", "")
def no() -> bool:
    return False


@sheet.way("single_phase", "", when="solids_mentioned", first=True, final=True)
def known_to_be_clear(solids_by_volume: OrBlank) -> Mask:
    return np.asarray(solids_by_volume == 0)


# How much

sheet.quantity("water_density", dim.DENSITY, "density of the clear water", "ρ_w")
sheet.quantity(
    "water_vapour_pressure", dim.ABSOLUTE_PRESSURE, "vapour pressure of the clear water", "p_w"
)
sheet.quantity("water_viscosity", dim.VISCOSITY, "viscosity of the clear water", "μ_w")
sheet.quantity("water_heat_capacity", dim.HEAT_CAPACITY, "heat capacity of water", "c_w")

_WATER = "water at {temperature}"
_ONLY_WATER = Text(
    "the method for solids holds only for water from {0 to 350 °C|32 to 662 °F}"
).template
_DENSITY_SLACK = 0.02  # a mud balance, and dissolved salts


@sheet.way("water_density", _WATER, when="solids_mentioned", gap=_ONLY_WATER)
def water_density(is_water: Mask, temperature: Array) -> Array:
    return np.where(is_water, hydraulics.water_density(temperature), np.nan)


@sheet.way(
    "water_density",
    "",
    when="solids_mentioned and is_water and not known(temperature)",
    assumes="With no temperature, the water is taken as cold for its density",
)
def cold_water_density() -> float:
    return 1000.0


@sheet.way("water_vapour_pressure", _WATER, when="carries_solids", gap=_ONLY_WATER)
def water_vapour_pressure(is_water: Mask, temperature: Array) -> Array:
    return np.where(is_water, hydraulics.water_vapour_pressure(temperature), np.nan)


@sheet.way("water_viscosity", _WATER, when="carries_solids", gap=_ONLY_WATER)
def water_viscosity(is_water: Mask, temperature: Array) -> Array:
    return np.where(is_water, hydraulics.water_viscosity(temperature), np.nan)


@sheet.way("water_heat_capacity", _WATER, when="carries_solids and is_water")
def water_heat_capacity(temperature: Array) -> Array:
    return hydraulics.water_heat_capacity(temperature)


@sheet.way("solids_by_volume", "", when="known(given_solids_by_mass) and given_solids_by_mass == 0")
def none_by_mass() -> float:
    return 0.0


@sheet.way(
    "solids_by_volume",
    "{given_solids_by_mass} × {water_density}"
    " / ({solids_density} − {given_solids_by_mass} × ({solids_density} − {water_density}))",
    when="known(given_solids_by_mass)",
    final=True,
)
def share_from_mass(
    given_solids_by_mass: Array, solids_density: Array, water_density: Array
) -> Array:
    """
    >>> round(share_from_mass(0.4, 2650, 1000), 3)
    0.201
    """
    excess = solids_density - water_density
    return given_solids_by_mass * water_density / (solids_density - given_solids_by_mass * excess)


@sheet.way(
    "solids_by_volume",
    "max({given_density} − {water_density}, 0) / ({solids_density} − {water_density})",
    when="solids_mentioned and known(given_density)",
)
def share_from_density(given_density: Array, solids_density: Array, water_density: Array) -> Array:
    return np.maximum(given_density - water_density, 0) / (solids_density - water_density)


@sheet.check("solids_by_volume", when=f"{_NAMED} or solids_by_volume > 0")
def forms_agree(
    solids_by_volume: Array,
    water_density: Array,
    solids_density: OrBlank,
    given_solids_by_mass: OrBlank,
    given_density: OrBlank,
) -> Iterator[Fault]:
    share = Amount(solids_by_volume, dim.FRACTION)
    by_mass = ~np.isnan(given_solids_by_mass)

    packed = solids_by_volume > PACKED + 1e-9
    message = Text("This makes {share} of the volume solid, which cannot flow", share=share)
    yield Fault(packed & by_mass, "solids_by_mass", message)
    yield Fault(packed & ~by_mass, "density", message)

    other = share_from_mass(given_solids_by_mass, solids_density, water_density)
    other = np.where(given_solids_by_mass == 0, 0, other)
    message = Text("This is {other} by volume, and contradicts the {share} given; keep one of them")
    message = message.with_values(other=Amount(other, dim.FRACTION), share=share)
    yield Fault(np.abs(other - solids_by_volume) > 0.01, "solids_by_mass", message)

    expected = mixture_density(solids_by_volume, solids_density, water_density)
    expected = np.where(solids_by_volume == 0, water_density, expected)
    message = Text(
        "Water with {share} of solids by volume has a density of {expected}, not {given}"
    )
    message = message.with_values(
        share=share,
        expected=Amount(expected, dim.DENSITY),
        given=Amount(given_density, dim.DENSITY),
    )
    yield Fault(np.abs(given_density / expected - 1) > _DENSITY_SLACK, "density", message)


# The mixture

_NOT_CLEAR = "solids_mentioned and not single_phase"


# It never has its input; it is here so that the report asks for the share before all else.
@sheet.way(
    "density", "", when="solids_mentioned and not known(solids_by_volume)", first=True, final=True
)
def unknown_mixture(solids_by_volume: Array) -> float:
    return np.nan


@sheet.way(
    "density",
    "{water_density} + {solids_by_volume} × ({solids_density} − {water_density})",
    when=_NOT_CLEAR,
    source=MALEEV,
    first=True,
    final=True,
)
def mixture_density(solids_by_volume: Array, solids_density: Array, water_density: Array) -> Array:
    return water_density + solids_by_volume * (solids_density - water_density)


@sheet.way(
    "solids_by_mass", "{solids_by_volume} × {solids_density} / {density}", when="carries_solids"
)
def share_by_mass(solids_by_volume: Array, solids_density: Array, density: Array) -> Array:
    return solids_by_volume * solids_density / density


@sheet.way(
    "vapour_pressure",
    "1.1 × {water_vapour_pressure}",
    when=_NOT_CLEAR,
    source=MALEEV,
    first=True,
    final=True,
    witness=Witness("the temperature", within="15%"),
)
def vapour_pressure(water_vapour_pressure: Array) -> Array:
    """Gas in the grains' pores makes the water boil sooner; 10% is the paper's measured mean."""
    return 1.1 * water_vapour_pressure


@sheet.way(
    "viscosity",
    "{water_viscosity} × (1 + 2.5 × {solids_by_volume} + 10.05 × {solids_by_volume}²"
    " + 0.00273 × exp(16.6 × {solids_by_volume}))",
    when=_NOT_CLEAR,
    source=THOMAS,
    notes=[Note("estimate", "The mixture is taken to flow as one liquid, with no bed of solids")],
    first=True,
    final=True,
)
def viscosity(solids_by_volume: Array, water_viscosity: Array) -> Array:
    share = solids_by_volume
    return water_viscosity * (1 + 2.5 * share + 10.05 * share**2 + 0.00273 * np.exp(16.6 * share))


sheet.quantity("cavitation_gain", dim.FRACTION, "gain in cavitation intensity", "ΔB")


@sheet.way(
    "cavitation_gain",
    "{solids_density} × {solids_heat_capacity} × {solids_by_volume}"
    " / ({water_density} × {water_heat_capacity} × (1 − {solids_by_volume}))",
    when="carries_solids",
    source=MALEEV,
)
def cavitation_gain(
    solids_by_volume: Array,
    solids_density: Array,
    solids_heat_capacity: Array,
    water_density: Array,
    water_heat_capacity: Array,
) -> Array:
    """The grains give their heat to the boiling water, so the same vacuum makes more vapour."""
    in_solids = solids_density * solids_heat_capacity * solids_by_volume
    return in_solids / (water_density * water_heat_capacity * (1 - solids_by_volume))


@sheet.way("cavitation_gain", "", when="solids_method and not carries_solids")
def no_gain() -> float:
    return 0.0
