"""What the table of hydraulic pumps says where the inlet's own row is blank."""

from typing import Annotated, NamedTuple

from auditor.plugin import Array, Calculation, Parts, Reads, Text, Words

from .lookup import cells_at, rows_named
from .sources import GLAZKOV

sheet = Calculation("inlets")


class Passport(NamedTuple):
    flow: Array
    min_inlet_pressure: Array
    max_inlet_pressure: Array
    response_time: Array
    required_reserve: Array


Pumps = Annotated[Parts, Reads(or_blank=("model", *Passport._fields))]


def passport(model: Words, hydraulic_pumps: Pumps) -> Passport:
    rows = rows_named(model, hydraulic_pumps["model"])
    return Passport(*(cells_at(hydraulic_pumps[name], rows) for name in Passport._fields))


_LOOKED_UP = Text("{model} in the table of hydraulic pumps").template
_FROM_THE_TABLE = Text(
    "Pump data are taken from the table of hydraulic pumps, whose built-in rows were read from a "
    "poor scan; confirm them with the maker"
).template

for name in Passport._fields:
    look_up = sheet.way(
        name, _LOOKED_UP, when="known(model)", pick=name, source=GLAZKOV, assumes=_FROM_THE_TABLE
    )
    look_up(passport)
