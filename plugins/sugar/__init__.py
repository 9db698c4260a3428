"""Sugar-plant pumps: the height method, for water, condensate, juice and syrup."""

from collections.abc import Iterator
from pathlib import Path

from auditor.plugin import Calculation, Extension, Figure, Subject, hookimpl, package_file

from . import figures, height, sucrose
from .tables import PUMPS


@hookimpl
def auditor_tables() -> list[Extension]:
    return [PUMPS]


@hookimpl
def auditor_calculations() -> list[Calculation]:
    return [sucrose.sheet, height.sheet]


@hookimpl
def auditor_rules() -> list[Path]:
    return [package_file("auditor.rules", "sugar.toml")]


@hookimpl
def auditor_figures(asset: Subject) -> Iterator[Figure]:
    if asset.table == PUMPS.table:
        yield from figures.of_pump(asset)


@hookimpl
def auditor_examples() -> dict[str, Path]:
    return {name: Path(__file__).parent / "examples" / name for name in ("sugar", "seasons")}
