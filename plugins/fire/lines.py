"""One row of `hose_lines`: its resistance, its rise, and the nozzle at its end."""

from collections.abc import Iterator

import numpy as np

from auditor.plugin import Amount, Array, Calculation, Fault, Note, Text

from .catalogues import TIP
from .trade import FLOOR_HEIGHT, FLOW, HOSE_LENGTH, RESISTANCE, TEXTBOOK

sheet = Calculation("hose_lines")

sheet.quantity("line_resistance", RESISTANCE, "resistance of the line", "S_l")


@sheet.way(
    "line_resistance",
    "{resistance} × {length} / 20 / {parallel}²",
    source=TEXTBOOK,
    notes=[
        Note(
            "remark",
            "A line is shorter than its rise, so it loses more than is calculated here",
            when="length < abs(rise)",
        )
    ],
)
def line_resistance(resistance: Array, length: Array, parallel: Array) -> Array:
    """The textbook's single line: 360 m of 77 mm hose at 4.8 L/s, to a 29 m nozzle 16 m up.

    >>> round(line_resistance(0.015, 360, 1) * 4.8**2 + 29 + 16)
    51
    """
    return resistance * length / HOSE_LENGTH / parallel**2


@sheet.way(
    "rise", "4 × {floors}", notes=[Note("assumed", "A floor is taken to be {4 m|13.1 ft} high")]
)
def rise(floors: Array) -> Array:
    return FLOOR_HEIGHT * floors


@sheet.check("rise")
def rise_agrees_with_floors(given_rise: Array, floors: Array) -> Iterator[Fault]:
    leeway = FLOOR_HEIGHT * np.maximum(np.abs(floors) / 2, 1)  # real floors are 2 to 6 m high
    message = Text("The rise and the number of floors disagree. Give only one of them")
    yield Fault(np.abs(given_rise - rise(floors)) > leeway, "rise", message)


sheet.look_up(
    "nozzle_pressure",
    TIP,
    "from the catalogue, for {tip}",
    assumes="A smooth tip is given the catalogue's pressure, "
    "which throws a compact jet of {17 m|56 ft}",
    source=TEXTBOOK,
)


@sheet.way("nozzle_flow", "π × {tip}² / 4 × √(2 × {nozzle_pressure} / 1000)", source=TEXTBOOK)
def tip_flow(tip: Array, nozzle_pressure: Array) -> Array:
    """The textbook's 13 mm tip passes 200 L/min at 33 m, as it rounds it.

    >>> round(float(60_000 * tip_flow(0.013, 33 * 9806.65)))
    203
    """
    return np.asarray(np.pi * tip**2 / 4 * np.sqrt(2 * nozzle_pressure / 1000))


@sheet.check("nozzle_flow")
def flow_agrees_with_tip(
    given_nozzle_flow: Array, tip: Array, nozzle_pressure: Array
) -> Iterator[Fault]:
    flow = tip_flow(tip, nozzle_pressure)
    message = Text(
        "This tip passes {flow} at its pressure. Give either the tip or the nozzle flow",
        flow=Amount(flow, FLOW),
    )
    # Tables of tips round their flows by up to 5%.
    yield Fault(np.abs(given_nozzle_flow / flow - 1) > 0.05, "nozzle_flow", message)
