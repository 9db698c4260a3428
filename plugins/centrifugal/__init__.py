"""Centrifugal pumps: the table that the sugar and mine plugins extend."""

from collections.abc import Iterator
from pathlib import Path

from auditor.plugin import Calculation, Figure, Subject, Table, hookimpl, package_file

from . import (
    curves,
    duty,
    duty_levers,
    figures,
    fittings,
    line,
    liquid,
    npsh,
    power,
    suction_levers,
    tank,
)
from .tables import CURVES, PUMPS


@hookimpl
def auditor_tables() -> list[Table]:
    return [PUMPS, CURVES]


@hookimpl
def auditor_calculations() -> list[Calculation]:
    worked = (liquid, tank, line, fittings, curves, npsh, duty, power)
    return [module.sheet for module in (*worked, suction_levers, duty_levers)]


@hookimpl
def auditor_rules() -> list[Path]:
    return [package_file("auditor.rules", "centrifugal.toml")]


@hookimpl
def auditor_figures(asset: Subject) -> Iterator[Figure]:
    if asset.table == PUMPS.name:
        yield from figures.of_pump(asset)
