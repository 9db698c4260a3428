"""A layout's three questions: the head it needs, the flow it gets, and how long it may be."""

from typing import Annotated, NamedTuple

import numpy as np

from auditor.plugin import Array, Calculation, Mask, Note, Parts, Reads, Words
from auditor.plugin import dimensions as dim

from . import groups
from .network import LINE, NOZZLE, Network, State
from .trade import (
    DISTANCE,
    FLOW,
    GROUND_ALLOWANCE,
    HOSE_LENGTH,
    TEXTBOOK,
    WATER_WEIGHT,
    round_up,
)
from .tree import Tree

sheet = Calculation("layouts")

_UNSETTLED = "the layout's flows could not be solved"

Lines = Annotated[Parts, Reads(*LINE, or_blank=NOZZLE)]
RatedLines = Annotated[Parts, Reads(*LINE, "working_pressure", or_blank=NOZZLE)]
MeasuredLines = Annotated[Parts, Reads(*LINE, "length", or_blank=NOZZLE)]

# The head that the layout needs

sheet.quantity("required_head", dim.HEAD, "required head", "H_req")
sheet.quantity("required_flow", FLOW, "required flow", "Q_req")
sheet.quantity("governing_nozzle", dim.TEXT, "point that governs")
sheet.quantity("nozzle_governs", dim.YES_NO, "a nozzle governs, and not a high point")
sheet.quantity("required_pressure", dim.GAUGE_PRESSURE, "required pump pressure", "p_req")


class Demand(NamedTuple):
    head: Array
    flow: Array
    point: Words
    is_nozzle: Mask


@sheet.way("nozzle_governs", "", pick="is_nozzle")
@sheet.way("governing_nozzle", "the last to get its pressure", pick="point")
@sheet.way(
    "required_flow",
    "through all the nozzles at the required head, with no line gated down",
    pick="flow",
    source=TEXTBOOK,
    gap=_UNSETTLED,
)
@sheet.way(
    "required_head",
    "the least at which every nozzle has its pressure and no hose is under vacuum",
    pick="head",
    source=TEXTBOOK,
    gap=_UNSETTLED,
)
def demand(hose_lines: Lines) -> Demand:
    network = Network.of(hose_lines)
    tree, (flow, head) = network.tree, network.at_least_head()
    governing = groups.where_least(tree.owner, head - network.nozzle_head)
    at_pump = np.maximum(head[tree.pumps], 0)  # rounding must not leave it below zero, and dry
    return Demand(at_pump, flow[tree.pumps], tree.name[governing], tree.is_end[governing])


_BEYOND_THE_CURVE = Note(
    "remark",
    "By its curve, the pump cannot hold the set pressure on this layout without a hydrant's help",
    "pump_pressure > full_pressure",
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


# At full speed, and at the pressure that the operator holds

sheet.quantity("max_flow", FLOW, "flow at full speed", "Q_max")
sheet.quantity("full_pressure", dim.GAUGE_PRESSURE, "pump pressure at full speed", "p_max")
sheet.quantity("full_weakest_nozzle", dim.TEXT, "weakest nozzle at full speed")
sheet.quantity("full_nozzle_flow", FLOW, "weakest nozzle's flow at full speed")
sheet.quantity(
    "full_nozzle_pressure", dim.GAUGE_PRESSURE, "weakest nozzle's pressure at full speed"
)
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


class Delivery(NamedTuple):
    flow: Array
    pressure: Array
    nozzle: Words
    """The one with the least share of the pressure that it needs."""
    nozzle_flow: Array
    nozzle_pressure: Array
    nozzle_need: Array


def _delivery(network: Network, state: State) -> Delivery:
    pumps, weakest = network.tree.pumps, network.weakest_nozzle(state)
    return Delivery(
        state.flow[pumps],
        WATER_WEIGHT * state.head[pumps],
        network.tree.name[weakest],
        state.flow[weakest],
        WATER_WEIGHT * state.head[weakest],
        WATER_WEIGHT * network.nozzle_head[weakest],
    )


_ON_THE_CURVE = "where the pump's curve meets the layout's"
_AT_PRESSURE = "with the pump at {operating_pressure}"


@sheet.way("max_flow", _ON_THE_CURVE, pick="flow", source=TEXTBOOK, gap=_UNSETTLED)
@sheet.way("full_pressure", _ON_THE_CURVE, pick="pressure")
@sheet.way("full_weakest_nozzle", _ON_THE_CURVE, pick="nozzle")
@sheet.way("full_nozzle_flow", _ON_THE_CURVE, pick="nozzle_flow")
@sheet.way("full_nozzle_pressure", _ON_THE_CURVE, pick="nozzle_pressure")
def at_full_speed(
    hose_lines: Lines, shutoff_head: Array, suction_lift: Array, droop: Array, pumps: Array
) -> Delivery:
    network = Network.of(hose_lines)
    return _delivery(network, network.fed_by(shutoff_head - suction_lift, droop / pumps**2))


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


@sheet.way("operating_flow", _AT_PRESSURE, pick="flow", source=TEXTBOOK, gap=_UNSETTLED)
@sheet.way("weakest_nozzle", _AT_PRESSURE, pick="nozzle")
@sheet.way("weakest_nozzle_flow", _AT_PRESSURE, pick="nozzle_flow")
@sheet.way("weakest_nozzle_pressure", _AT_PRESSURE, pick="nozzle_pressure")
@sheet.way("weakest_nozzle_need", "", pick="nozzle_need")
def as_operated(hose_lines: Lines, operating_pressure: Array) -> Delivery:
    network = Network.of(hose_lines)
    return _delivery(network, network.fed_by(operating_pressure / WATER_WEIGHT))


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
    line: Words
    pressure: Array
    rating: Array


def line_pressures(lines: Parts, tree: Tree, state: State) -> Array:
    """The highest in each line: at its start or, downhill, just before its appliance."""
    appliance = np.where(state.flow > 0, tree.greatest_into(lines["appliance_loss"]), 0)
    pressure = WATER_WEIGHT * state.head
    return np.maximum(pressure[tree.start], (pressure + appliance)[tree.end])


@sheet.way("tightest_line", _AT_PRESSURE, pick="line")
@sheet.way("working_pressure", "of the line {tightest_line}", pick="rating")
@sheet.way(
    "hose_pressure",
    "in the line {tightest_line}, with the pump at {operating_pressure}",
    pick="pressure",
    notes=[Note("remark", "Every nozzle is open; shutting one raises the pressure")],
    gap=_UNSETTLED,
)
def strain(hose_lines: RatedLines, operating_pressure: Array) -> Strain:
    network = Network.of(hose_lines)
    state = network.fed_by(operating_pressure / WATER_WEIGHT)
    pressure, rating = (
        line_pressures(hose_lines, network.tree, state),
        hose_lines["working_pressure"],
    )
    worst = groups.where_least(hose_lines.owner, -pressure / rating)
    name = hose_lines["from"][worst] + " → " + hose_lines["to"][worst]
    return Strain(name.astype(object), pressure[worst], rating[worst])


# The main line: the rows that start at the pump

sheet.quantity("main_length", DISTANCE, "length of the main line", "L")
sheet.quantity("longest_main_hoses", dim.COUNT, "most hoses in the main line", "n_max")
sheet.quantity("longest_main_distance", DISTANCE, "furthest reach of the main line", "L_max")

_HALVINGS = 14  # to 16,383 hoses, which is more than a line may have


def is_main(tree: Tree) -> Mask:
    return tree.start < tree.layouts


@sheet.way("main_length", "the longest line from the pump")
def main_length(hose_lines: Annotated[Parts, Reads("from", "to", "length")]) -> Array:
    return hose_lines.greatest(np.where(is_main(Tree(hose_lines)), hose_lines["length"], np.nan))


@sheet.way(
    "longest_main_hoses",
    "the most in each line from the pump that leave every nozzle its pressure",
    source=TEXTBOOK,
)
def longest_main_hoses(
    hose_lines: MeasuredLines, shutoff_head: Array, suction_lift: Array, droop: Array, pumps: Array
) -> Array:
    network, resistance = Network.of(hose_lines), hose_lines["line_resistance"]
    main, of_one_hose = is_main(network.tree), resistance * HOSE_LENGTH / hose_lines["length"]
    most = np.zeros(len(pumps))
    for power in reversed(range(_HALVINGS)):
        hoses = most + 2**power
        longer = np.where(main, of_one_hose * hoses[hose_lines.owner], resistance)
        flow, head = (
            a[network.tree.pumps] for a in network.with_resistances(longer).at_least_head()
        )
        works = available_head(shutoff_head, suction_lift, droop, flow, pumps) >= head
        most = np.where(works, hoses, most)
    return most


@sheet.way("longest_main_distance", "20 × {longest_main_hoses} / 1.2", source=TEXTBOOK)
def longest_main_distance(longest_main_hoses: Array) -> Array:
    return HOSE_LENGTH * longest_main_hoses / GROUND_ALLOWANCE
