"""Ventilation fans: does each one change its room's air often enough?"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from auditor.plugin import (
    IDENTITY,
    Array,
    Axis,
    Calculation,
    Changes,
    Column,
    Fault,
    Figure,
    Line,
    Point,
    Steps,
    Subject,
    Table,
    Text,
    hookimpl,
)
from auditor.plugin import dimensions as dim

HERE = Path(__file__).parent

FANS = Table(
    "fans",
    "Fans",
    (
        *IDENTITY,
        Column("airflow", dim.FLOW, "airflow", "Q", above=0, tolerance="5%", essential=True),
        Column("floor_length", dim.LENGTH, "room length", "l", above=0, essential=True),
        Column("floor_width", dim.LENGTH, "room width", "w", above=0, essential=True),
        Column("room_height", dim.LENGTH, "room height", "h", above=0, default=3.0),
        Column("fan_speed", dim.SPEED, "fan speed", "n", above=0),
        Column("top_speed", dim.SPEED, "greatest allowed fan speed", "n_max", above=0),
    ),
)

sheet = Calculation("fans")
sheet.quantity("air_changes", dim.NUMBER, "air changes an hour", "N")


@sheet.way("air_changes", "3600 × {airflow} / ({floor_length} × {floor_width} × {room_height})")
def air_changes(
    airflow: Array, floor_length: Array, floor_width: Array, room_height: Array
) -> Array:
    return 3600 * airflow / (floor_length * floor_width * room_height)


@sheet.check("fan_speed")
def speed_is_believable(fan_speed: Array, top_speed: Array) -> Iterator[Fault]:
    yield Fault(fan_speed > 2 * top_speed, "fan_speed", Text("No fan runs at twice its top speed"))


@sheet.lever(
    dim.SPEED,
    "Speed the fan up to {setting}, for an airflow of {new_airflow}",
    start="fan_speed",
    towards="max(fan_speed, top_speed)",
    step=Steps("10 rpm", "10 rpm"),
)
def speed_up(setting: Array, fan_speed: Array, airflow: Array) -> Changes:
    return {"fan_speed": setting, "airflow": airflow * setting / fan_speed}


@hookimpl
def auditor_tables() -> list[Table]:
    return [FANS]


@hookimpl
def auditor_calculations() -> list[Calculation]:
    return [sheet]


@hookimpl
def auditor_rules() -> list[Path]:
    return [HERE / "rules.toml"]


@hookimpl
def auditor_figures(asset: Subject) -> Iterator[Figure]:
    if asset.table == "fans" and asset.knows("air_changes"):
        flows = np.linspace(0.5, 2, 20) * asset["airflow"]
        yield Figure(
            Text("Air changes against airflow"),
            [
                Line(flows, asset.what_if({"airflow": flows})["air_changes"]),
                Point(asset["airflow"], asset["air_changes"], Text("now")),
            ],
            Axis(Text("airflow"), dim.FLOW),
            Axis(Text("air changes an hour"), dim.NUMBER),
        )


@hookimpl
def auditor_examples() -> dict[str, Path]:
    return {"fans": HERE / "example"}


@hookimpl
def auditor_translations() -> list[Path]:
    return [HERE / "locales"]
