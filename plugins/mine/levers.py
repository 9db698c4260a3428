"""What can be done about the solids, and about the pipe in which they settle."""

from auditor.hydraulics import standard_pipes
from auditor.plugin import Array, Calculation, Changes, Choices, OrBlank, Steps, WhatIf
from auditor.plugin import dimensions as dim

from .changes import with_flow, with_solids, with_speed

sheet = Calculation("pumps")


@sheet.lever(
    dim.FRACTION,
    "Settle the solids down to {setting} by volume, ahead of the pump",
    when="known(solids_gravity) and known(tank_pressure)",
    start="solids_by_volume",
    towards="min(solids_by_volume, '0.5%')",
    step=Steps("0.5%", "0.5%"),
)
def settle_solids(setting: Array, what_if: WhatIf) -> Changes:
    return with_solids(setting, what_if)


@sheet.lever(
    dim.SPEED,
    "Slow the pump to {setting}, which leaves a flow of {new_flow}, and test it again",
    when="known(flow)",
    start="speed",
    towards="min(speed, 0.5 * speed / speed_ratio)",
    step=Steps("10 rpm", "10 rpm"),
    keep="not known(required_flow) or flow >= required_flow",
)
def slow_tested_pump(setting: Array, what_if: WhatIf) -> Changes:
    return with_speed(setting, what_if)


@sheet.lever(
    dim.BORE,
    "Narrow the level runs of the discharge pipe to {choice}, a bore of {setting}",
    start="discharge_diameter / 1.08",  # past the standard bore of its own nominal size
    towards="discharge_diameter / 2.5",
    step=Choices(
        si={f"DN{pipe.dn}": pipe.bore for pipe in standard_pipes()},
        us={f"NPS {pipe.nps:g}": pipe.bore for pipe in standard_pipes()},
    ),
)
def narrow_discharge(setting: Array, discharge_diameter: Array, system_loss: OrBlank) -> Changes:
    # Friction grows as the fifth power and fittings as the fourth: the fifth is the safe one.
    loss = system_loss * (discharge_diameter / setting) ** 5
    return {"discharge_diameter": setting, "system_loss": loss}


@sheet.lever(
    dim.FLOW,
    "Raise the flow to {setting}, and check the pump's NPSH at that flow",
    when="known(suction_loss) or not known(npsh_available)",  # so that the inlet's share is known
    start="flow",
    towards="2 * flow",
    step=Steps("1 m³/h", "5 gpm"),
    keep="not known(vacuum_excess) or vacuum_excess <= 0",
)
def raise_flow(setting: Array, what_if: WhatIf) -> Changes:
    return with_flow(setting, what_if)
