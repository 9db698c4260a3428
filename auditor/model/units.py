"""Conversion between typed units and stored ones. Pint is asked once a unit, never per cell."""

import re
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
import pint

from .arrays import Array, Codes
from .dimensions import TEMPERATURE, Dimension, UnitSystem
from .errors import AuditError
from .text import Amount, Text
from .unit_spellings import PressureMark, standard_spelling

Powers = frozenset[tuple[str, float]]
"""Base dimensions with their exponents; empty for a plain number."""

SLACK = 1e-9
"""Values that differ by less than this share are equal, so a value on its limit passes."""

_CELSIUS_AT_ZERO = {"degC": 0.0, "K": -273.15, "degF": -32 / 1.8}
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)(?!\d{3}(?!\d))")  # 1,200 could be either
_AMOUNT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(\D.*?|1/.*?)?\s*")


class UnitError(AuditError):
    """A unit that is unknown, or that measures something else."""


class Unit(NamedTuple):
    """A unit as it was typed."""

    scale: float
    offset: float
    powers: Powers
    reference: PressureMark | None

    def stored(self, typed: Any) -> Any:
        """A number or an array in the stored unit. People type a vacuum with either sign."""
        return (-abs(typed) if self.reference == "vacuum" else typed) * self.scale + self.offset


@cache
def _registry() -> Any:
    definitions = files(__package__).joinpath("units.txt").read_text("utf-8")
    return pint.UnitRegistry(definitions.splitlines())


@cache
def parse_unit(typed: str) -> Unit:
    """Read a unit on its own; a degree is taken as a point on its scale."""
    spelling, reference = standard_spelling(typed)
    try:
        base = _registry().Quantity(1.0, spelling).to_root_units()
    except Exception as error:  # pint's parser raises errors of many unrelated classes
        raise UnitError(Text("“{unit}” is not a known unit", unit=typed)) from error
    powers = frozenset(base.dimensionality.items())
    return Unit(float(base.magnitude), _CELSIUS_AT_ZERO.get(spelling, 0.0), powers, reference)


@cache
def unit_for(typed: str, dimension: Dimension) -> Unit:
    """Read a unit that must measure `dimension`.

    >>> round(unit_for("ft", Dimension("length", "m")).scale, 4)
    0.3048
    """
    unit = parse_unit(typed)
    is_stray_vacuum = unit.reference == "vacuum" and not dimension.reference
    if unit.powers != parse_unit(dimension.unit).powers or is_stray_vacuum:
        raise UnitError(
            Text(
                "“{unit}” is not a unit of {dimension}", unit=typed, dimension=Text(dimension.name)
            )
        )
    return unit if dimension.name == TEMPERATURE.name else unit._replace(offset=0.0)


def split_amount(typed: str | float) -> tuple[float, str]:
    """The number and the unit of a setting such as "0.6 m"."""
    match = _AMOUNT.fullmatch(_DECIMAL_COMMA.sub(".", str(typed).replace("−", "-")))
    if not match or abs(float(match[1])) == float("inf"):
        raise UnitError(Text("“{value}” is not a number with a unit, such as “0.6 m”", value=typed))
    return float(match[1]), match[2] or ""


def refuse_bare_percentage(number: float, unit: str) -> None:
    """For a share, a bare 25 would be 2,500%, and no value would ever exceed it."""
    if not unit and abs(number) >= 2:
        raise UnitError(Text("Write a percentage with its sign: “{number}%”", number=f"{number:g}"))


def parse_amount(typed: str | float, dimension: Dimension) -> float:
    """A setting such as "0.6 m", in the stored unit."""
    number, spelling = split_amount(typed)
    return float(unit_for(spelling or dimension.implied or "", dimension).stored(number))


def as_shown(value: Any, dimension: Dimension, system: UnitSystem) -> Any:
    """A stored value, or an array of them, in the unit that a reader sees."""
    unit = unit_for(dimension.shown(system).unit, dimension)
    return (value - unit.offset) / unit.scale


def digits_to_tell_apart(
    first: Array, second: Array, dimension: Dimension, system: UnitSystem
) -> Codes:
    """The extra decimals that keep rounding from making a failure look like a pass."""
    with np.errstate(invalid="ignore", divide="ignore"):
        gap = np.abs(as_shown(first, dimension, system) - as_shown(second, dimension, system))
        needed = np.ceil(-np.log10(gap) - 1e-6) - dimension.shown(system).decimals
    distinct = np.isfinite(needed) & ~np.isclose(first, second, rtol=SLACK, atol=0)
    return np.where(distinct, needed, 0).clip(0, 12).astype(np.int8)


def rounded_up(change: Array, dimension: Dimension, system: UnitSystem, extra_digits: int) -> Array:
    """A difference raised to the last digit that is printed, so that doing it is enough."""
    unit, decimals = dimension.shown(system)
    last_digit = unit_for(unit, dimension).scale * 10.0 ** -(decimals + extra_digits)
    return np.asarray(np.ceil(change / last_digit - 1e-6) * last_digit)


def exact(amount: Amount, system: UnitSystem) -> Amount:
    """Round figures, such as limits and standard sizes, with just the decimals that they have."""
    value, dimension, _ = amount
    shown, usual = as_shown(value, dimension, system), dimension.shown(system).decimals
    decimals = np.arange(usual + 2)
    is_exact = [np.isclose(np.round(shown, d), shown, rtol=SLACK, atol=0) for d in decimals]
    needed = np.where(np.any(is_exact, axis=0), np.argmax(is_exact, axis=0), usual)
    return Amount(value, dimension, (needed - usual)[()])
