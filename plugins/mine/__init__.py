"""Mine drainage: pumps on water that carries solids."""

from pathlib import Path

from auditor.plugin import Calculation, Extension, Table, hookimpl, package_file

from . import tested, comparison, levers, mixture, transport, vacuum
from .tables import CAVITATION_TESTS, PUMPS


@hookimpl
def auditor_tables() -> list[Table | Extension]:
    return [PUMPS, CAVITATION_TESTS]


@hookimpl
def auditor_calculations() -> list[Calculation]:
    modules = (mixture, tested, vacuum, transport, comparison, levers)
    return [module.sheet for module in modules]


@hookimpl
def auditor_rules() -> list[Path]:
    return [package_file("auditor.rules", "mine.toml")]
