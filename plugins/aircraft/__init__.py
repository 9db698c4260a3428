"""Aircraft hydraulics: whether the inlet line feeds its pump."""

from pathlib import Path

from auditor.plugin import Calculation, Table, hookimpl, package_file

from . import conditions, fittings, fluid, levers, pumps, sizing, steady, transient
from .tables import HYDRAULIC_FLUIDS, HYDRAULIC_PUMPS, INLET_PARTS, INLETS, LOAD_CASES


@hookimpl
def auditor_tables() -> list[Table]:
    return [INLETS, INLET_PARTS, LOAD_CASES, HYDRAULIC_PUMPS, HYDRAULIC_FLUIDS]


@hookimpl
def auditor_calculations() -> list[Calculation]:
    modules = (pumps, fluid, fittings, conditions, steady, transient, sizing, levers)
    return [fluid.catalogue, *(module.sheet for module in modules)]


@hookimpl
def auditor_rules() -> list[Path]:
    return [package_file("auditor.rules", "aircraft.toml")]
