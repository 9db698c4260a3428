"""A relay's head line over the ground, and a table for checking each stage by hand."""

from collections.abc import Iterator

import numpy as np

from auditor.plugin import (
    Amount,
    Area,
    Array,
    Axis,
    Breakdown,
    Figure,
    Line,
    Mark,
    Point,
    Subject,
    Text,
)
from auditor.plugin import dimensions as dim

from .ground import Ground, Stages
from .relays import plan
from .stages import STAGE_HOSES, StagePumps, outlet_heads, over_ground
from .trade import DISTANCE

_MOST_NUMBERED = 20  # pumps; the labels of any more would cover each other


def of_relay(relay: Subject) -> Iterator[Figure | Breakdown]:
    if not relay.knows("pumps_required", "rise"):
        return
    ground = Ground(relay.parts("route"), np.array([relay["rise"]]))
    is_laid = relay.knows("least_inlet_head")
    if is_laid and relay.rules & {"FIR103", "FIR202", "FIR204"}:
        stages = over_ground(relay.parts("relay_stages"), ground, *_arrays(relay, "distance"))
        run = stages, _outlet_heads(relay)
        yield _head_line(relay, ground, *run, Text("The head line of the relay as it is laid"))
        yield _stages(relay, ground, *run, Text("The stages as they are laid"))
    if "FIR201" in relay.rules or (relay.rules & {"FIR103", "FIR204"} and not is_laid):
        names = ("hoses_per_line", "hose_loss", "first_working_head", "working_head", "inlet_head")
        stages, outlet, _ = plan(ground, *_arrays(relay, *names))
        if len(stages.owner):
            title = Text("The head line, with every pump as far on as it can stand")
            yield _head_line(relay, ground, stages, outlet, title)
            yield _stages(relay, ground, stages, outlet, Text("The stages that the relay needs"))


def _arrays(relay: Subject, *names: str) -> list[Array]:
    return [np.array([relay[name]]) for name in names]


def _outlet_heads(relay: Subject) -> Array:
    model = np.array([relay["model"]], object)
    pumps = StagePumps(relay.parts("relay_stages"), model, relay.parts("fire_pumps"))
    return outlet_heads(pumps, *_arrays(relay, "working_head", "flow", "suction_lift"))


def _head_line(
    relay: Subject, ground: Ground, stages: Stages, outlet: Array, title: Text
) -> Figure:
    pumps = np.append(stages.start, stages.end[-1]) * relay["distance"]
    x, z = ground.place * relay["distance"], ground.height
    if relay.knows("route") or np.allclose(stages.rise, np.diff(np.interp(pumps, x, z))):
        standing = np.interp(pumps, x, z)
    else:  # the stages' own rises are all that is known of the ground
        x, z = pumps, (standing := np.append(0, np.cumsum(stages.rise)))
    leaving = standing[:-1] + outlet
    arriving = leaving - stages.hoses * relay["hose_loss"]
    floor = min(z.min(), arriving.min()) - 0.08 * np.ptp([*z, *leaving])
    marks: list[Mark] = [
        Area([x[0], *x, x[-1]], [floor, *z, floor], "ground"),
        Line(x, z, Text("ground"), "thin"),
        Line(
            np.column_stack([pumps[:-1], pumps[:-1], pumps[1:]]).ravel(),
            np.column_stack([standing[:-1], leaving, arriving]).ravel(),
            Text("head line: the height to which the water could rise"),
            "thick",
        ),
    ]
    if relay["inlet_head"] > 0:
        marks.append(Line(x, z + relay["inlet_head"], Text("needed at a pump's inlet"), "dotted"))
    for number, place in enumerate(zip(pumps, standing, strict=True), 1):
        marks.append(Point(*place, str(number) if len(pumps) <= _MOST_NUMBERED else None, "pump"))
    short = relay["inlet_head"] - (arriving - standing[:-1] - stages.rise)
    for stage in np.flatnonzero(short > 1e-6)[:_MOST_NUMBERED]:
        label = Text("{head} short", head=Amount(short[stage], dim.HEAD))
        marks.append(Point(pumps[stage + 1], arriving[stage], label, "cross"))
    return Figure(
        title,
        marks,
        Axis(Text("distance from the water"), DISTANCE),
        Axis(Text("height above the first pump"), dim.HEAD),
    )


def _stages(
    relay: Subject, ground: Ground, stages: Stages, outlet: Array, title: Text
) -> Breakdown:
    spending = ground.spending(stages, *_arrays(relay, "hose_loss"))
    is_whole = np.allclose(stages.hoses, np.round(stages.hoses))
    columns = [
        (Text("start"), stages.start * relay["distance"], DISTANCE),
        (Text("number of hoses"), stages.hoses, dim.COUNT if is_whole else STAGE_HOSES),
        (Text("head"), outlet, dim.HEAD),
        (Text("friction"), stages.hoses * relay["hose_loss"], dim.HEAD),
        (Text("rise"), stages.rise, dim.HEAD),
        (Text("at the end"), outlet - spending.at_end, dim.HEAD),
    ]
    if relay.knows("route"):
        columns.append((Text("least"), outlet - spending.most, dim.HEAD))
    return Breakdown(
        title,
        [Text("stage"), *(header for header, _, _ in columns)],
        [
            [stage + 1, *(Amount(values[stage], dimension) for _, values, dimension in columns)]
            for stage in range(len(stages.owner))
        ],
    )
