"""The hand nozzle that gets most beyond what it needs. A crew has to hold it."""

from typing import Annotated, NamedTuple

import numpy as np

from auditor.plugin import Array, Calculation, Mask, Parts, Reads, Words
from auditor.plugin import dimensions as dim

from . import groups
from .layouts import AT_PRESSURE, AsOperated
from .network import NOZZLE, LaidOut
from .trade import WATER_WEIGHT
from .tree import Tree

sheet = Calculation("layouts")

_LARGEST_HAND_TIP = 0.0255  # 25 mm, or 1 in
_LARGEST_HAND_FLOW = 0.011  # what that tip passes

Nozzles = Annotated[Parts, Reads("from", "to", or_blank=NOZZLE)]

sheet.quantity("hand_nozzles", dim.COUNT, "hand nozzles")
sheet.quantity("hardest_nozzle", dim.TEXT, "hand nozzle with the most to spare")
sheet.quantity("hardest_nozzle_pressure", dim.GAUGE_PRESSURE, "pressure at that nozzle", "p_hn")
sheet.quantity("hardest_nozzle_need", dim.GAUGE_PRESSURE, "pressure that it needs", "p_n")


def is_hand_nozzle(lines: Parts, tree: Tree) -> Mask:
    """For each node."""
    tip, flow = (tree.greatest_into(lines[column]) for column in ("tip", "nozzle_flow"))
    return np.where(np.isnan(tip), flow <= _LARGEST_HAND_FLOW, tip <= _LARGEST_HAND_TIP)


def feeds_hand_nozzle(lines: Parts, tree: Tree) -> Mask:
    return is_hand_nozzle(lines, tree)[tree.end]


@sheet.way(
    "hand_nozzles", "those with a tip of up to {25 mm|1 in}, or a flow of up to {11 L/s|174 gpm}"
)
def hand_nozzles(hose_lines: Nozzles) -> Array:
    tree = Tree(hose_lines)
    return np.bincount(tree.owner, is_hand_nozzle(hose_lines, tree)).astype(float)


class Hardest(NamedTuple):
    hardest_nozzle: Words
    hardest_nozzle_pressure: Array
    hardest_nozzle_need: Array


@sheet.ways_to(
    dict.fromkeys(Hardest._fields, AT_PRESSURE) | {"hardest_nozzle_need": ""},
    when="hand_nozzles > 0",
)
def hardest(hose_lines: Nozzles, network: LaidOut, state: AsOperated) -> Hardest:
    tree, need = network.tree, network.nozzle_head
    by_hand = np.flatnonzero(is_hand_nozzle(hose_lines, tree))
    node = by_hand[groups.where_least(tree.owner[by_hand], -(state.head / need)[by_hand])]
    return Hardest(tree.name[node], WATER_WEIGHT * state.head[node], WATER_WEIGHT * need[node])
