"""The suction line: its velocity and its loss."""

from collections.abc import Iterator

import numpy as np

from auditor import hydraulics
from auditor.hydraulics import GRAVITY
from auditor.plugin import Amount, Array, Calculation, Fault, Text
from auditor.plugin import dimensions as dim

sheet = Calculation("pumps")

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


@sheet.check("suction_loss", when="known(given_suction_loss) and not given(suction_loss)")
def default_covers_the_friction(
    suction_loss: Array,
    suction_length: Array,
    suction_diameter: Array,
    friction_factor: Array,
    suction_velocity_head: Array,
) -> Iterator[Fault]:
    friction = friction_factor * suction_length / suction_diameter * suction_velocity_head
    message = Text(
        "Friction alone takes {friction} in this line, more than the default loss. Give its "
        "fittings, or its loss",
        friction=Amount(friction, dim.HEAD),
    )
    yield Fault(friction > suction_loss, "suction_length", message)


@sheet.way(
    "required_submergence",
    "{suction_diameter} × (1 + 2.3 × {suction_velocity} / √(g × {suction_diameter}))",
    source="After ANSI/HI 9.8",
)
def required_submergence(suction_diameter: Array, suction_velocity: Array) -> Array:
    return suction_diameter * (1 + 2.3 * suction_velocity / np.sqrt(GRAVITY * suction_diameter))
