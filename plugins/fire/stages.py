"""A relay as it is laid: what each stage leaves for the next pump."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd

from auditor.plugin import (
    Amount,
    Array,
    Calculation,
    Fault,
    Indices,
    Mask,
    Note,
    OrBlank,
    Parts,
    Reads,
    Text,
)
from auditor.plugin import dimensions as dim

from . import groups, relays
from .catalogues import UNLISTED, PumpCatalogue, model_keys, pump_entry, pump_rows
from .ground import Ground, Route, Stages, highest_head
from .trade import DISTANCE, FLOW, GROUND_ALLOWANCE, HOSE_LENGTH, TEXTBOOK, WATER_WEIGHT

sheet = Calculation("relays")

STAGE_HOSES = dim.NUMBER.shown_as(("", 1), ("", 1))
"""A stage that is measured in metres need not be a whole number of hoses."""

Laid = Annotated[Parts, Reads("stage", "length", or_blank=("rise", "model"))]
Models = Annotated[Parts, Reads(or_blank=("model",))]


def in_order(laid: Parts) -> Indices:
    return np.lexsort((laid["stage"], laid.owner))


def _other_models(laid: Parts, model: OrBlank) -> Indices:
    """The stages whose pump is not the relay's, whose curve may have been typed in."""
    keys = model_keys(laid["model"])
    return np.flatnonzero(pd.notna(keys) & (keys != model_keys(model)[laid.owner]))


@sheet.check("relay_stages")
def stages_count_from_one(relay_stages: Annotated[Parts, Reads("stage")]) -> Iterator[Fault]:
    due = np.empty(len(relay_stages))
    due[in_order(relay_stages)] = relay_stages.position + 1
    message = Text("A relay's stages are numbered 1, 2, 3 from the water, with no gap or repeat")
    yield Fault(relay_stages["stage"] != due, "relay_stages.stage", message)


@sheet.check("relay_stages")
def models_are_listed(
    relay_stages: Models, given_model: OrBlank, fire_pumps: PumpCatalogue
) -> Iterator[Fault]:
    models, others = relay_stages["model"], _other_models(relay_stages, given_model)
    unlisted = np.zeros(len(models), bool)
    unlisted[others] = pump_rows(fire_pumps, models[others]) == UNLISTED
    message = Text(
        "The pump “{model}” is not in the catalogue. Add it to the table fire_pumps",
        model=Amount(models, dim.TEXT),
    )
    yield Fault(unlisted, "relay_stages.model", message)


sheet.quantity("laid_length", DISTANCE, "length of the stages together", "L_s")


@sheet.way("laid_length", "the sum of the stages")
def laid_length(relay_stages: Annotated[Parts, Reads("length")]) -> Array:
    return relay_stages.total(relay_stages["length"])


def outlet_heads(
    laid: Parts, model: OrBlank, working_head: Array, flow: Array, lift: Array, fire_pumps: Parts
) -> Array:
    """What each stage's pump gives, in the order of the rows."""
    head, others = working_head[laid.owner], _other_models(laid, model)
    a, b = (pump_entry(fire_pumps, c, laid["model"][others]) for c in ("shutoff_head", "droop"))
    head[others] = relays.working_head(a, b, flow[laid.owner][others])
    return relays.first_working_head(head, np.where(laid["stage"] == 1, lift[laid.owner], 0))


def over_ground(laid: Parts, outlet_head: Array, ground: Ground, distance: Array) -> Stages:
    """The stages spread over the route; over only its beginning, if they are too short for it."""
    order, owner, total = in_order(laid), laid.owner, laid_length(laid)
    length = laid["length"][order]
    whole_way = np.where(total >= distance, total, GROUND_ALLOWANCE * distance)[owner]
    so_far = np.cumsum(length) - (np.cumsum(total) - total)[owner]
    start, end = (np.clip(mark / whole_way, 0, 1) for mark in (so_far - length, so_far))
    typed = laid["rise"][order]
    on_ground = ground.height_at(owner, end) - ground.height_at(owner, start)
    rise = np.where(np.isnan(typed), on_ground, typed)
    return Stages(owner, start, end, length / HOSE_LENGTH, rise, outlet_head[order])


# The stages against their relay. Only stages that make it look easier are at fault.

sheet.quantity("stages_fall_short", dim.YES_NO, "the stages are shorter than the distance")
sheet.quantity("stages_climb_less", dim.YES_NO, "the stages climb less than the relay")
# No rule reads this one, so its faults are problems that leave every verdict as it is.
sheet.quantity("stages_agree", dim.YES_NO, "the stages agree with the relay")

Sloped = Annotated[Parts, Reads("stage", "length", or_blank=("rise",))]


@sheet.way("stages_fall_short", "")
def stages_fall_short(laid_length: Array, distance: Array) -> Mask:
    return np.asarray(laid_length < distance * (1 - 1e-9))


@sheet.way("stages_climb_less", "", when="given(rise) or has_route")
def stages_climb_less(relay_stages: Sloped, route: Route, distance: Array, rise: Array) -> Mask:
    stages = over_ground(relay_stages, np.zeros(len(relay_stages)), Ground(route, rise), distance)
    some_typed = relay_stages.total(~np.isnan(relay_stages["rise"])) > 0
    return some_typed & (relay_stages.total(stages.rise) < rise - relays.SURVEY_LEEWAY - 1e-9)


@sheet.way("stages_agree", "")
def stages_agree(stages_fall_short: Mask, stages_climb_less: OrBlank) -> Mask:
    return np.asarray(~stages_fall_short & (stages_climb_less != 1))


def _last(laid: Parts, among: Mask) -> Mask:
    """Of each relay, the last of these stages."""
    stage = np.where(among, laid["stage"], np.nan)
    return np.asarray(stage == laid.greatest(stage)[laid.owner])


@sheet.check("stages_agree")
def stages_cover_the_distance(
    stages_fall_short: Mask,
    given_distance: OrBlank,
    relay_stages: Annotated[Parts, Reads("stage", or_blank=("hoses",))],
) -> Iterator[Fault]:
    message = Text(
        "The relay's stages together are shorter than its distance, so they were checked over "
        "only part of the way. Add the missing stages, or correct the lengths or the distance"
    )
    by_route, in_hoses = np.isnan(given_distance), ~np.isnan(relay_stages["hoses"])
    yield Fault(stages_fall_short & ~by_route, "distance", message)
    last = _last(relay_stages, (stages_fall_short & by_route)[relay_stages.owner])
    yield Fault(last & in_hoses, "relay_stages.hoses", message)
    yield Fault(last & ~in_hoses, "relay_stages.length", message)


@sheet.check("stages_agree")
def stages_make_the_climb(
    stages_climb_less: Mask, given_rise: OrBlank, relay_stages: Sloped
) -> Iterator[Fault]:
    message = Text(
        "The relay's stages together climb less than the relay does, so they were checked on "
        "easier ground. Correct the rises, or leave the stages' blank to follow the ground"
    )
    by_route, typed = np.isnan(given_rise), ~np.isnan(relay_stages["rise"])
    yield Fault(stages_climb_less & ~by_route, "rise", message)
    last = _last(relay_stages, typed & (stages_climb_less & by_route)[relay_stages.owner])
    yield Fault(last, "relay_stages.rise", message)


# What each stage leaves

sheet.quantity("least_inlet_head", dim.HEAD, "least head left at the end of a stage", "h_end")
sheet.quantity("lowest_head", dim.HEAD, "lowest head anywhere in the hose", "h_min")
sheet.quantity("worst_stage", dim.COUNT, "stage with the least to spare")
sheet.quantity("pump_after_worst", dim.COUNT, "pump at the end of that stage")
sheet.quantity("worst_stage_hoses", STAGE_HOSES, "hoses in that stage")


class Survey(NamedTuple):
    at_inlet: Array
    lowest: Array
    worst: Array
    worst_hoses: Array
    pressure: Array


_NO_CURVE = "a stage's pump has an incomplete row in the catalogue"
_NOTES = (
    Note("assumed", "A stage with no rise of its own follows the ground", "some_rises_blank"),
    Note(
        "remark",
        "The stages are shorter than the distance, so some may be missing from the list",
        "stages_fall_short",
    ),
    Note(
        "remark",
        "The stages climb less than the relay's rise, so they may have less head left than this",
        "stages_climb_less",
    ),
)

sheet.quantity("some_rises_blank", dim.YES_NO, "some stages have no rise of their own")


@sheet.way("some_rises_blank", "")
def some_rises_blank(relay_stages: Annotated[Parts, Reads(or_blank=("rise",))]) -> Array:
    return relay_stages.greatest(np.isnan(relay_stages["rise"]))


@sheet.way(
    "least_inlet_head",
    "the pump's working head, less {hose_loss} for each hose, less the stage's rise",
    pick="at_inlet",
    source=TEXTBOOK,
    notes=_NOTES,
    gap=_NO_CURVE,
)
@sheet.way("lowest_head", "at the stages' ends and on every crest of the route", pick="lowest")
@sheet.way("worst_stage", "", pick="worst")
@sheet.way("worst_stage_hoses", "", pick="worst_hoses")
@sheet.way(
    "hose_pressure",
    "along the stages as laid, with no pump giving more than its stage needs",
    when="known(relay_stages)",
    pick="pressure",
    notes=_NOTES,
    gap=_NO_CURVE,
)
def survey(
    relay_stages: Laid,
    route: Route,
    distance: Array,
    rise: Array,
    model: OrBlank,
    working_head: Array,
    flow: Array,
    suction_lift: Array,
    hose_loss: Array,
    inlet_head: Array,
    fire_pumps: PumpCatalogue,
) -> Survey:
    ground, owner = Ground(route, rise), relay_stages.owner
    outlet = outlet_heads(relay_stages, model, working_head, flow, suction_lift, fire_pumps)
    stages = over_ground(relay_stages, outlet, ground, distance)
    spending = ground.spending(stages, hose_loss)
    at_inlet, lowest = stages.outlet_head - spending.at_end, stages.outlet_head - spending.most
    worst = groups.where_least(owner, np.minimum(at_inlet - inlet_head[owner], lowest))
    pressure = WATER_WEIGHT * highest_head(stages, spending, inlet_head)
    return Survey(
        at_inlet[groups.where_least(owner, at_inlet)],
        lowest[groups.where_least(owner, lowest)],
        relay_stages.position[worst].astype(float) + 1,
        stages.hoses[worst],
        np.where(np.isnan(lowest[worst]), np.nan, pressure),
    )


@sheet.way("pump_after_worst", "{worst_stage} + 1")
def pump_after_worst(worst_stage: Array) -> Array:
    return worst_stage + 1


sheet.quantity("allowed_flow", FLOW, "flow allowed through one pump", "Q_all")


@sheet.way(
    "allowed_flow",
    "the least of {rated_flow} and the ratings of the stages' own pumps",
    when="known(relay_stages)",
    final=True,
    gap=_NO_CURVE,
)
def least_rated_flow(
    relay_stages: Models, model: OrBlank, rated_flow: Array, fire_pumps: PumpCatalogue
) -> Array:
    others, least = _other_models(relay_stages, model), rated_flow.copy()
    ratings = pump_entry(fire_pumps, "rated_flow", relay_stages["model"][others])
    np.minimum.at(least, relay_stages.owner[others], ratings)
    return least


@sheet.way("allowed_flow", "{rated_flow}")
def allowed_flow(rated_flow: Array) -> Array:
    return rated_flow
