"""The head that a layout needs, and the flows and pressures that it gets."""

from typing import Annotated, NamedTuple

import numpy as np

from auditor.plugin import Array, Calculation, Mask, Note, Parts, Reads, Witness, Words, Worked
from auditor.plugin import dimensions as dim

from . import groups
from .catalogues import BY_CATALOGUE
from .network import LINE, NOZZLE, LaidOut, Network, State
from .pumps import BEST_OF_A_MODEL
from .trade import FLOW, TEXTBOOK, WATER_WEIGHT, round_up
from .tree import Tree

sheet = Calculation("layouts")

_UNSETTLED = "the layout's flows could not be solved"

RatedLines = Annotated[Parts, Reads(*LINE, "working_pressure", or_blank=NOZZLE)]

# The head that the layout needs

sheet.quantity("required_head", dim.HEAD, "required head", "H_req")
sheet.quantity("required_flow", FLOW, "required flow", "Q_req")
sheet.quantity("governing_nozzle", dim.TEXT, "point that governs")
sheet.quantity("nozzle_governs", dim.YES_NO, "a nozzle governs, and not a high point")
sheet.quantity("required_pressure", dim.GAUGE_PRESSURE, "required pump pressure", "p_req")


class Demand(NamedTuple):
    required_head: Array
    required_flow: Array
    governing_nozzle: Words
    nozzle_governs: Mask


@sheet.ways_to(
    {
        "required_head": (
            "the least at which every nozzle has its pressure and no hose is under vacuum"
        ),
        "required_flow": "through all the nozzles at the required head, with no line gated down",
        "governing_nozzle": "the last to get its pressure",
        "nozzle_governs": "",
    },
    source=TEXTBOOK,
    gap=_UNSETTLED,
)
def demand(network: LaidOut) -> Demand:
    tree, (flow, head) = network.tree, network.at_least_head()
    governing = groups.where_least(tree.owner, head - network.nozzle_head)
    at_pump = np.maximum(head[tree.pumps], 0)  # rounding must not leave it below zero, and dry
    return Demand(at_pump, flow[tree.pumps], tree.name[governing], tree.is_end[governing])


sheet.quantity("lines_reach", dim.YES_NO, "every line is long enough for its rise")

_LOWEST_FLOOR = 2.5
_HEIGHTS = ("given_rise", "floors")


def _stretch(lines: Parts) -> Array:
    """How many times its typed length a line must be, to span the height typed beside it."""
    rise = lines["given_rise"]
    height = np.where(np.isnan(rise), _LOWEST_FLOOR * lines["floors"], rise)
    return np.fmax(np.abs(height) / lines["length"], 1)


@sheet.way("lines_reach", "")
def lines_reach(hose_lines: Annotated[Parts, Reads("length", or_blank=_HEIGHTS)]) -> Mask:
    return np.asarray(hose_lines.greatest(_stretch(hose_lines)) <= 1 + 1e-9)


# No problem is made of a short line, since the rest of it may be a building's riser.
@sheet.way(
    "required_head",
    "with every line at least as long as its rise",
    when="not lines_reach",
    witness=Witness("the lines' rises", bound="at least"),
)
def head_over_the_rises(
    hose_lines: Annotated[Parts, Reads(*LINE, "length", or_blank=(*NOZZLE, *_HEIGHTS))],
) -> Array:
    resistances = hose_lines["line_resistance"] * _stretch(hose_lines)
    return demand(Network.of(hose_lines).with_resistances(resistances)).required_head


_BEYOND_THE_CURVE = Note(
    "remark",
    "By its curve, the pump cannot hold the set pressure on this layout without a hydrant's help",
    "suction_lift <= 0 and pump_pressure > full_pressure",
)


@sheet.way("required_pressure", "1000 × g × {required_head}", notes=[_BEYOND_THE_CURVE])
def required_pressure(required_head: Array) -> Array:
    return WATER_WEIGHT * required_head


# What the pumps can give

sheet.quantity("available_head", dim.HEAD, "available head", "H_av")
sheet.quantity("fewest_pumps", dim.COUNT, "fewest pumps on these lines", "K_min")


@sheet.way(
    "available_head",
    "{shutoff_head} − {suction_lift} − {droop} × ({required_flow} / {pumps})²",
    source=TEXTBOOK,
)
def available_head(
    shutoff_head: Array, suction_lift: Array, droop: Array, required_flow: Array, pumps: Array
) -> Array:
    return shutoff_head - suction_lift - droop * (required_flow / pumps) ** 2


# With no lift, the shut-off head that was typed may include a hydrant's.
@sheet.way(
    "available_head",
    "1.1 × {listed_shutoff_head} − {suction_lift} − {listed_droop} × ({required_flow} / {pumps})²",
    when="suction_lift > 0",
    witness=BY_CATALOGUE,
)
def available_at_best(
    listed_shutoff_head: Array,
    suction_lift: Array,
    listed_droop: Array,
    required_flow: Array,
    pumps: Array,
) -> Array:
    best = BEST_OF_A_MODEL * listed_shutoff_head
    return available_head(best, suction_lift, listed_droop, required_flow, pumps)


@sheet.way(
    "fewest_pumps",
    "max(ceil({required_flow} × √({droop} / ({shutoff_head} − {suction_lift} − {required_head})))"
    ", 1)",
    when="shutoff_head - suction_lift > required_head",
    source=TEXTBOOK,
)
def fewest_pumps(
    required_flow: Array,
    droop: Array,
    shutoff_head: Array,
    suction_lift: Array,
    required_head: Array,
) -> Array:
    spare = shutoff_head - suction_lift - required_head
    return np.maximum(round_up(required_flow * np.sqrt(droop / spare)), 1)


# At full speed

sheet.quantity("max_flow", FLOW, "flow at full speed", "Q_max")
sheet.quantity("full_pressure", dim.GAUGE_PRESSURE, "pump pressure at full speed", "p_max")
sheet.quantity("full_weakest_nozzle", dim.TEXT, "weakest nozzle at full speed")
sheet.quantity("full_nozzle_flow", FLOW, "weakest nozzle's flow at full speed")
sheet.quantity(
    "full_nozzle_pressure", dim.GAUGE_PRESSURE, "weakest nozzle's pressure at full speed"
)


class FullSpeed(NamedTuple):
    max_flow: Array
    full_pressure: Array
    full_weakest_nozzle: Words
    full_nozzle_flow: Array
    full_nozzle_pressure: Array


@sheet.ways_to(
    dict.fromkeys(FullSpeed._fields, "where the pump's curve meets the layout's"),
    source=TEXTBOOK,
    gap=_UNSETTLED,
)
def at_full_speed(
    network: LaidOut, shutoff_head: Array, suction_lift: Array, droop: Array, pumps: Array
) -> FullSpeed:
    state = network.fed_by(shutoff_head - suction_lift, droop / pumps**2)
    flow, pressure, name = state.flow, WATER_WEIGHT * state.head, network.tree.name
    pump, weakest = network.tree.pumps, network.weakest_nozzle(state)
    return FullSpeed(flow[pump], pressure[pump], name[weakest], flow[weakest], pressure[weakest])


# At the pressure that the operator holds

sheet.quantity("operating_pressure", dim.GAUGE_PRESSURE, "operating pressure", "p_op")
sheet.quantity("operating_flow", FLOW, "flow as operated", "Q_op")
sheet.quantity("weakest_nozzle", dim.TEXT, "weakest nozzle as operated")
sheet.quantity("weakest_nozzle_flow", FLOW, "weakest nozzle's flow as operated")
sheet.quantity(
    "weakest_nozzle_pressure", dim.GAUGE_PRESSURE, "weakest nozzle's pressure as operated"
)
sheet.quantity("weakest_nozzle_need", dim.GAUGE_PRESSURE, "pressure that the weakest nozzle needs")
sheet.quantity("pump_flow", FLOW, "flow through one pump", "Q_p")
sheet.quantity("allowed_flow", FLOW, "flow allowed through one pump", "Q_all")

AT_PRESSURE = "with the pump at {operating_pressure}"


@sheet.way(
    "pump_pressure",
    "{full_pressure}",
    when="suction_lift > 0",
    witness=Witness("the pump's curve", bound="at most"),
)
def most_from_a_draft(full_pressure: Array) -> Array:
    return full_pressure


_STARVED = Note(
    "remark",
    "The pump is set too low for this layout. Pressures and flows will be higher once every "
    "nozzle is served",
    "pump_pressure < required_pressure",
)


@sheet.way("operating_pressure", "{pump_pressure}", notes=[_BEYOND_THE_CURVE, _STARVED])
def as_set(pump_pressure: Array) -> Array:
    return pump_pressure


@sheet.way(
    "operating_pressure",
    "{required_pressure}",
    assumes="The pump is taken to run at the least pressure that serves every nozzle",
)
def as_required(required_pressure: Array) -> Array:
    return required_pressure


def operated(network: LaidOut, operating_pressure: Array) -> State:
    return network.fed_by(operating_pressure / WATER_WEIGHT)


AsOperated = Annotated[State, Worked(operated)]


class Delivery(NamedTuple):
    operating_flow: Array
    weakest_nozzle: Words
    weakest_nozzle_flow: Array
    weakest_nozzle_pressure: Array
    weakest_nozzle_need: Array


@sheet.ways_to(
    dict.fromkeys(Delivery._fields, AT_PRESSURE) | {"weakest_nozzle_need": ""},
    source=TEXTBOOK,
    gap=_UNSETTLED,
)
def delivery(network: LaidOut, state: AsOperated) -> Delivery:
    weakest = network.weakest_nozzle(state)
    return Delivery(
        state.flow[network.tree.pumps],
        network.tree.name[weakest],
        state.flow[weakest],
        WATER_WEIGHT * state.head[weakest],
        WATER_WEIGHT * network.nozzle_head[weakest],
    )


@sheet.way("pump_flow", "{operating_flow} / {pumps}")
def pump_flow(operating_flow: Array, pumps: Array) -> Array:
    return operating_flow / pumps


@sheet.way("allowed_flow", "{rated_flow}")
def allowed_flow(rated_flow: Array) -> Array:
    return rated_flow


# The line that is nearest to bursting

sheet.quantity("tightest_line", dim.TEXT, "line nearest its working pressure")
sheet.quantity("hose_pressure", dim.GAUGE_PRESSURE, "highest pressure in that line", "p_h")
sheet.quantity("working_pressure", dim.GAUGE_PRESSURE, "working pressure of that line", "p_w")


class Strain(NamedTuple):
    tightest_line: Words
    hose_pressure: Array
    working_pressure: Array


def line_pressures(lines: Parts, tree: Tree, state: State) -> Array:
    """The highest in each line: at its start or, downhill, just before its appliance."""
    appliance = np.where(state.flow > 0, tree.greatest_into(lines["appliance_loss"]), 0)
    pressure = WATER_WEIGHT * state.head
    return np.maximum(pressure[tree.start], (pressure + appliance)[tree.end])


@sheet.ways_to(
    {
        "tightest_line": AT_PRESSURE,
        "hose_pressure": "in the line {tightest_line}, with the pump at {operating_pressure}",
        "working_pressure": "of the line {tightest_line}",
    },
    notes=[Note("remark", "Every nozzle is open; shutting one raises the pressure")],
    gap=_UNSETTLED,
)
def strain(hose_lines: RatedLines, network: LaidOut, state: AsOperated) -> Strain:
    pressure = line_pressures(hose_lines, network.tree, state)
    rating = hose_lines["working_pressure"]
    worst = groups.where_least(hose_lines.owner, -pressure / rating)
    name = hose_lines["from"][worst] + " → " + hose_lines["to"][worst]
    return Strain(name.astype(object), pressure[worst], rating[worst])
