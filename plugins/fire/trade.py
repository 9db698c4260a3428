"""The fire service's units and customary figures."""

import numpy as np

from auditor.hydraulics import GRAVITY
from auditor.plugin import Array, Form, Note, Steps
from auditor.plugin import dimensions as dim

TEXTBOOK = "Fire hydraulics textbook, chapter VI, §31–37"

HOSE_LENGTH = 20.0
STANDARD_HOSE = Note("assumed", "A hose is taken to be {20 m|65.6 ft} long")
FLOOR_HEIGHT = 4.0
GROUND_ALLOWANCE = 1.2
"""Hose laid for each metre of ground, since it never lies straight."""
WORKING_SHARE = 0.75
"""Of a relay pump's head; the rest allows for wear and uneven running."""
WATER_WEIGHT = 1000 * GRAVITY
"""Pa for each metre of head."""

FLOW = dim.FLOW.shown_as(("L/s", 1), ("gpm", 0))
DISTANCE = dim.LENGTH.shown_as(("m", 0), ("ft", 0))
FINE_HEAD = dim.HEAD.shown_as(("m", 2), ("ft", 2))
LOSS = dim.PRESSURE_DIFFERENCE.shown_as(("bar", 2), ("psi", 1))
RESISTANCE = dim.Dimension("resistance", "s²/m⁵", dim.Shown("m/(L/s)²", 5), dim.Shown("ft/gpm²", 7))
"""Head lost for each unit of flow squared."""


def _head_of(typed: Array) -> Array:
    return typed / WATER_WEIGHT


AS_PRESSURE = Form("pressure", dim.GAUGE_PRESSURE, "{typed} / (1000 × g)", _head_of, "p({})")
"""Fire pumps are rated in bar or psi."""

ONE_BY_ONE = Steps("1", "1")

_NOISE = 1e-9  # 1.2 × 1500 / 20 is 90 hoses, whatever the last binary digit says


def round_up(count: Array) -> Array:
    return np.ceil(count - _NOISE) + 0.0  # adding zero turns −0 into 0


def round_down(count: Array) -> Array:
    return np.floor(count + _NOISE)
