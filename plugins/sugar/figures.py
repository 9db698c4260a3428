"""The tank and the pump in elevation, and the required level against temperature."""

from collections.abc import Iterator

import numpy as np

from auditor import hydraulics
from auditor.plugin import (
    Amount,
    Area,
    Array,
    Axis,
    Figure,
    Line,
    Mark,
    Point,
    Span,
    Subject,
    Text,
    Values,
)
from auditor.plugin import dimensions as dim

_LEVEL_RULES = {"PMP101", "SUG101", "SUG102"}
_REQUIRED = Text("level that every check needs")


def of_pump(pump: Subject) -> Iterator[Figure]:
    if pump.rules & _LEVEL_RULES and pump.knows("liquid_level", "required_level"):
        yield _elevation(pump["liquid_level"], float(_level_for_all_rules(pump, pump)))
        if pump.knows("temperature") and not pump.knows("given_vapour_pressure"):
            yield _against_temperature(pump)


def _level_for_all_rules(pump: Subject, state: Subject | Values) -> Array:
    """The NPSH margin may ask for more than the height method, and a fitter works to this line."""
    for_npsh = pump["liquid_level"] + pump.limit("PMP101") - state["npsh_available"]
    return np.asarray(np.fmax(state["required_level"], for_npsh))


def _height(level: float) -> Amount:
    return Amount(abs(level), dim.HEAD, extra_digits=1)


def _elevation(level: float, required: float) -> Figure:
    """Heights are to scale, with the pump's axis at 0; widths are only a sketch."""
    unit = (max(level, required, 0) - min(level, required, 0) or 1) / 10
    floor, rim = min(level, required) - 2 * unit, max(level, required) + 1.2 * unit
    if floor <= unit and level >= 0:  # the pipe leaves through its side
        floor = min(floor, -0.7 * unit)
    if floor > unit:  # an overhead tank drains through its floor
        pipe = Line([1.5, 1.5, 8], [floor, 0, 0], style="thick")
    elif level >= 0:
        pipe = Line([3, 8], [0, 0], style="thick")
    else:
        pipe = Line([2.4, 2.4, 8], [floor + 0.7 * unit, 0, 0], style="thick")
    marks: list[Mark] = [
        Area([0, 3, 3, 0], [floor, floor, level, level], "liquid"),
        Line([0, 0, 3, 3], [rim, floor, floor, rim]),
        pipe,
        Line([8, 8], [0, 2 * unit], style="thick"),
        Line([0, 4.2], [level, level], style="thin"),
        Line([0, 6.8], [required, required], _REQUIRED, "dashed"),
        Span(3.9, min(level, 0), max(level, 0), Text("now {height}", height=_height(level))),
        Span(6.5, min(required, 0), max(required, 0), _needed(required)),
        Point(8, 0, Text("pump"), "pump"),
        Point(10, 0, marker=None),
    ]
    return Figure(Text("The tank and the pump, in elevation"), marks)


def _needed(required: float) -> Text:
    text = Text("at least {height}") if required >= 0 else Text("at most {height}")
    return text.with_values(height=_height(required))


def _against_temperature(pump: Subject) -> Figure:
    temperature, pressure = pump["temperature"], pump["tank_pressure"]
    hottest = np.fmax(hydraulics.boiling_temperature(pressure), temperature)
    temperatures = np.linspace(max(min(temperature - 10, hottest - 60), 1), hottest, 120)
    warmed = pump.what_if({"temperature": temperatures, "tank_pressure": pressure})
    level = pump["liquid_level"]
    now = Text("now, at {temperature}", temperature=Amount(temperature, dim.TEMPERATURE))
    marks: list[Mark] = [
        Line(temperatures, _level_for_all_rules(pump, warmed), _REQUIRED, "dashed"),
        Line(temperatures[[0, -1]], [level, level], Text("level now")),
        Point(temperature, level, now),
    ]
    return Figure(
        Text("The required level against temperature"),
        marks,
        Axis(Text("temperature"), dim.TEMPERATURE),
        Axis(Text("level above the pump"), dim.HEAD),
    )
