"""A relay as it is planned: how many hoses, how many pumps, and where the pumps stand."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np

from auditor.plugin import (
    Amount,
    Array,
    Calculation,
    Fault,
    Mask,
    OrBlank,
    Parts,
    Reads,
    Text,
    Words,
)
from auditor.plugin import dimensions as dim

from . import groups
from .ground import Ground, Route, highest_head
from .trade import (
    DISTANCE,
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

# The route

Surveyed = Annotated[Parts, Reads("distance", "elevation")]

SURVEY_LEEWAY = 2.0  # metres of height


@sheet.way("distance", "to the route's last point")
def route_length(route: Surveyed) -> Array:
    return route.greatest(route["distance"])


@sheet.way("rise", "from the route's first point to its last", when="known(route)", final=True)
def route_rise(route: Surveyed) -> Array:
    first, last = (groups.where_least(route.owner, sign * route["distance"]) for sign in (1, -1))
    return np.asarray(route["elevation"][last] - route["elevation"][first])


@sheet.check("route")
def route_fits_the_relay(
    route: Surveyed, given_distance: OrBlank, given_rise: OrBlank
) -> Iterator[Fault]:
    along, length, rise = route["distance"], route_length(route), route_rise(route)
    is_first = along == -route.greatest(-along)[route.owner]
    message = Text("A route starts at the water, at a distance of 0, and has at least two points")
    yield Fault(is_first & ((along > 0) | (length < 1)[route.owner]), "route.distance", message)

    order = np.lexsort((along, route.owner))
    same_place = (np.diff(route.owner[order]) == 0) & (np.diff(along[order]) == 0)
    clashing = order[1:][same_place & (np.diff(route["elevation"][order]) != 0)]
    message = Text("This route has two different elevations at one distance")
    yield Fault(np.isin(np.arange(len(route)), clashing), "route.elevation", message)

    message = Text(
        "The relay's route is {length} long. Correct the route, or leave the distance blank",
        length=Amount(length, DISTANCE),
    )
    yield Fault(np.abs(given_distance - length) > HOSE_LENGTH, "distance", message)

    message = Text(
        "The relay's route rises by {rise}. Correct the route, or leave the rise blank",
        rise=Amount(rise, dim.HEAD),
    )
    yield Fault(np.abs(given_rise - rise) > SURVEY_LEEWAY, "rise", message)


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
sheet.quantity("has_route", dim.YES_NO, "the relay has a route")

# With `known(route)` in its place, a condition that cannot be settled would ask for a route.
_EVEN = "not has_route"
_STALLS = "(first_usable_head <= 0 or first_usable_head < hose_cost)"


@sheet.way("has_route", "")
def has_route(route: Annotated[Parts, Reads(or_none=True)]) -> Mask:
    return route.count > 0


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
    when=f"{_EVEN} and {_STALLS}",
)
def stalled() -> float:
    return np.inf


@sheet.way(
    "pumps_required",
    "one stage and the lead pump, since the slope makes up for friction: a hose costs {hose_cost}",
    when=f"{_EVEN} and not {_STALLS} and hose_cost <= 0",
)
def downhill() -> float:
    return 2


@sheet.way(
    "pumps_required",
    "1 + ceil(max({hoses_per_line} − {first_stage_hoses}, 0) / {stage_hoses}) + 1",
    when=_EVEN,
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


class Plan(NamedTuple):
    pumps: Array
    positions: Words
    pressure: Array


_PLACED = "stage by stage from the water, each as long as it can be with no vacuum on a crest"


@sheet.way("pumps_required", _PLACED, when="known(route)", pick="pumps")
@sheet.way("pump_positions", _PLACED, pick="positions")
@sheet.way(
    "hose_pressure",
    "along the planned stages, with no pump giving more than its stage needs",
    when="not known(relay_stages)",
    pick="pressure",
    gap="no number of pumps can work this relay",
)
def plan(
    route: Route,
    rise: Array,
    hoses_per_line: Array,
    hose_loss: Array,
    first_working_head: Array,
    working_head: Array,
    inlet_head: Array,
) -> Plan:
    ground = Ground(route, rise)
    stages, through = ground.place_pumps(
        hoses_per_line, hose_loss, first_working_head, working_head, inlet_head
    )
    positions = np.full(len(rise), "0", object)
    ends = np.rint(stages.end * hoses_per_line[stages.owner]).astype(int)
    np.add.at(positions, stages.owner, ", " + ends.astype(str).astype(object))
    positions[~through] = None
    highest = highest_head(stages, ground.spending(stages, hose_loss), inlet_head)
    return Plan(
        np.where(through, np.bincount(stages.owner, minlength=len(rise)) + 1, np.inf),
        positions,
        np.where(through, WATER_WEIGHT * highest, np.nan),
    )


# The pumps' rating

sheet.quantity("pump_flow", FLOW, "flow through one pump", "Q_p")


@sheet.way("pump_flow", "{flow}")
def pump_flow(flow: Array) -> Array:
    return flow
