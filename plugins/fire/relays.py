"""A relay as it is planned: how many hoses, how many pumps, and where the pumps stand."""

from typing import Annotated, NamedTuple

import numpy as np

from auditor.plugin import Array, Calculation, Mask, Words, Worked
from auditor.plugin import dimensions as dim

from .catalogues import BY_CATALOGUE
from .ground import Stages, UnderRelay, highest_head
from .pumps import BEST_OF_A_MODEL
from .trade import (
    FINE_HEAD,
    FLOW,
    GROUND_ALLOWANCE,
    HOSE_LENGTH,
    STANDARD_HOSE,
    TEXTBOOK,
    WATER_WEIGHT,
    WORKING_SHARE,
    round_down,
    round_up,
)

sheet = Calculation("relays")

# Hoses

sheet.quantity("hoses_per_line", dim.COUNT, "hoses in one line", "n")
sheet.quantity("hoses_required", dim.COUNT, "hoses required", "N_req")
sheet.quantity("hose_loss", FINE_HEAD, "friction loss in one hose", "h_f")
sheet.quantity("hose_cost", FINE_HEAD, "head that one hose costs, with its share of the rise", "h")


@sheet.way("hoses_per_line", "ceil(1.2 × {distance} / 20)", source=TEXTBOOK, notes=[STANDARD_HOSE])
def hoses_per_line(distance: Array) -> Array:
    return round_up(GROUND_ALLOWANCE * distance / HOSE_LENGTH)


@sheet.way("hoses_required", "{hoses_per_line} × {parallel}")
def hoses_required(hoses_per_line: Array, parallel: Array) -> Array:
    return hoses_per_line * parallel


@sheet.way("hose_loss", "{resistance} × ({flow} / {parallel})²", source=TEXTBOOK)
def hose_loss(resistance: Array, flow: Array, parallel: Array) -> Array:
    return resistance * (flow / parallel) ** 2


@sheet.way("hose_cost", "{hose_loss} + {rise} / {hoses_per_line}")
def hose_cost(hose_loss: Array, rise: Array, hoses_per_line: Array) -> Array:
    return hose_loss + rise / hoses_per_line


# The head that a stage has to spend

sheet.quantity("working_head", dim.HEAD, "working head of a pump", "H_w")
sheet.quantity("first_working_head", dim.HEAD, "working head of the first pump", "H_w1")
sheet.quantity("inlet_head", dim.HEAD, "head needed at the next pump", "h_in")
sheet.quantity("usable_head", dim.HEAD, "usable head of a stage", "U")
sheet.quantity("first_usable_head", dim.HEAD, "usable head of the first stage", "U_1")


@sheet.way("working_head", "0.75 × ({shutoff_head} − {droop} × {flow}²)", source=TEXTBOOK)
def working_head(shutoff_head: Array, droop: Array, flow: Array) -> Array:
    return WORKING_SHARE * (shutoff_head - droop * flow**2)


@sheet.way(
    "working_head",
    "0.75 × (1.1 × {listed_shutoff_head} − {listed_droop} × {flow}²)",
    witness=BY_CATALOGUE,
)
def working_head_at_best(listed_shutoff_head: Array, listed_droop: Array, flow: Array) -> Array:
    return working_head(BEST_OF_A_MODEL * listed_shutoff_head, listed_droop, flow)


@sheet.way("first_working_head", "{working_head} − 0.75 × {suction_lift}")
def first_working_head(working_head: Array, suction_lift: Array) -> Array:
    return working_head - WORKING_SHARE * suction_lift


@sheet.way("inlet_head", "for the mode “{mode}”", source=TEXTBOOK)
def inlet_head(mode: Words) -> Array:
    """From pump to pump, a vacuum would collapse the hose."""
    return np.where(mode == "direct", 10.0, 0.0)


@sheet.way("usable_head", "{working_head} − {inlet_head}", source=TEXTBOOK)
def usable_head(working_head: Array, inlet_head: Array) -> Array:
    return working_head - inlet_head


@sheet.way("first_usable_head", "{first_working_head} − {inlet_head}")
def first_usable_head(first_working_head: Array, inlet_head: Array) -> Array:
    return first_working_head - inlet_head


# Stages on an even slope

sheet.quantity("hoses_per_stage", dim.COUNT, "hoses in a stage on level ground", "n_0")
sheet.quantity("stage_hoses", dim.COUNT, "hoses in a stage on this slope", "n_s")
sheet.quantity("first_stage_hoses", dim.COUNT, "hoses in the first stage", "n_1")
sheet.quantity("pumps_required", dim.COUNT, "pumps required", "K_req")
sheet.quantity("gets_through", dim.YES_NO, "some number of pumps will do")

_STALLS = "(first_usable_head <= 0 or first_usable_head < hose_cost)"


@sheet.way("hoses_per_stage", "max(floor({usable_head} / {hose_loss}), 0)", source=TEXTBOOK)
def hoses_per_stage(usable_head: Array, hose_loss: Array) -> Array:
    return np.maximum(round_down(usable_head / hose_loss), 0)


@sheet.way("stage_hoses", "max(floor({usable_head} / {hose_cost}), 0)", when="hose_cost > 0")
def stage_hoses(usable_head: Array, hose_cost: Array) -> Array:
    return hoses_per_stage(usable_head, hose_cost)


@sheet.way(
    "first_stage_hoses", "max(floor({first_usable_head} / {hose_cost}), 0)", when="hose_cost > 0"
)
def first_stage_hoses(first_usable_head: Array, hose_cost: Array) -> Array:
    return hoses_per_stage(first_usable_head, hose_cost)


@sheet.way(
    "pumps_required",
    "no number will do: a stage has {first_usable_head}, and one hose costs {hose_cost}",
    when=_STALLS,
)
def stalled() -> float:
    return np.inf


@sheet.way(
    "pumps_required",
    "one stage and the lead pump, since the slope makes up for friction: a hose costs {hose_cost}",
    when=f"not {_STALLS} and hose_cost <= 0",
)
def downhill() -> float:
    return 2


@sheet.way(
    "pumps_required",
    "1 + ceil(max({hoses_per_line} − {first_stage_hoses}, 0) / {stage_hoses}) + 1",
    source=TEXTBOOK,
)
def pumps_required(hoses_per_line: Array, first_stage_hoses: Array, stage_hoses: Array) -> Array:
    """The first stage, the stages after it, and the lead pump."""
    return 1 + round_up(np.maximum(hoses_per_line - first_stage_hoses, 0) / stage_hoses) + 1


@sheet.way("gets_through", "")
def gets_through(pumps_required: Array) -> Mask:
    return np.isfinite(pumps_required)


# Pumps placed over the ground

sheet.quantity("pump_positions", dim.TEXT, "hoses from the water to each pump")
sheet.quantity("hose_pressure", dim.GAUGE_PRESSURE, "highest pressure in the hose", "p_h")

_PLACED = "stage by stage from the water, each as long as it can be with no vacuum on a crest"
NO_PLAN = "no number of pumps can work this relay"


class Plan(NamedTuple):
    stages: Stages
    outlet_head: Array
    """What the pump at the start of each stage can be counted on for."""
    gets_through: Mask


def plan(
    ground: UnderRelay,
    hoses_per_line: Array,
    hose_loss: Array,
    first_working_head: Array,
    working_head: Array,
    inlet_head: Array,
) -> Plan:
    heads = first_working_head, working_head
    stages, through = ground.place_pumps(hoses_per_line, hose_loss, *heads, inlet_head)
    outlet = np.where(stages.start == 0, *(head[stages.owner] for head in heads))
    return Plan(stages, outlet, through)


Planned = Annotated[Plan, Worked(plan)]


@sheet.way("pumps_required", _PLACED, when="known(route)", first=True, final=True)
def pumps_along_the_route(planned: Planned) -> Array:
    stages = np.bincount(planned.stages.owner, minlength=len(planned.gets_through))
    return np.where(planned.gets_through, stages + 1, np.inf)


@sheet.way("pump_positions", _PLACED)
def pump_positions(planned: Planned, hoses_per_line: Array) -> Words:
    owner, positions = planned.stages.owner, np.full(len(hoses_per_line), "0", object)
    ends = np.rint(planned.stages.end * hoses_per_line[owner]).astype(int)
    np.add.at(positions, owner, ", " + ends.astype(str).astype(object))
    positions[~planned.gets_through] = None
    return positions


@sheet.way(
    "hose_pressure",
    "along the planned stages, with no pump giving more than its stage needs",
    when="not known(relay_stages)",
    gap=NO_PLAN,
)
def planned_pressure(
    ground: UnderRelay, planned: Planned, hose_loss: Array, inlet_head: Array
) -> Array:
    spending = ground.spending(planned.stages, hose_loss)
    highest = highest_head(planned.stages, planned.outlet_head, spending, inlet_head)
    return np.where(planned.gets_through, WATER_WEIGHT * highest, np.nan)


# The pumps' rating

sheet.quantity("pump_flow", FLOW, "flow through one pump", "Q_p")


@sheet.way("pump_flow", "{flow}")
def pump_flow(flow: Array) -> Array:
    return flow
