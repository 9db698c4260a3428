"""Saturated liquid water, from IAPWS. `chemicals` is scalar, so its values are tabulated once.

Temperatures are in °C. Outside 0–350 °C every function gives NaN.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from chemicals.iapws import Psat_IAPWS, iapws92_rhol_sat, iapws95_properties
from chemicals.viscosity import mu_IAPWS
from numpy.typing import ArrayLike, NDArray

_STEP = 0.25  # log-linear interpolation is then within 3 parts in a million
_TEMPERATURES = np.arange(0, 350 + _STEP, _STEP)
_KELVIN = 273.15


@cache
def _logs(of_kelvin: Callable[[float], float]) -> NDArray[np.float64]:
    return np.log([of_kelvin(celsius + _KELVIN) for celsius in _TEMPERATURES.tolist()])


@cache
def _rises(of_kelvin: Callable[[float], float]) -> NDArray[np.float64]:
    return np.append(np.diff(_logs(of_kelvin)), 0)


def _look_up(of_kelvin: Callable[[float], float], temperature: ArrayLike) -> NDArray[np.float64]:
    # The table is evenly spaced, so indexing is several times faster than np.interp's search.
    position, last = np.asarray(temperature, float) / _STEP, len(_TEMPERATURES) - 1
    if not (position.min(initial=0) >= -1e-9 and position.max(initial=0) <= last):
        inside = (position >= -1e-9) & (position <= last)
        return np.where(inside, _look_up(of_kelvin, np.where(inside, position, 0) * _STEP), np.nan)
    below = position.astype(np.intp)
    rise = _rises(of_kelvin).take(below) * (position - below)
    return np.asarray(np.exp(_logs(of_kelvin).take(below) + rise))


def _viscosity(kelvin: float) -> float:
    return float(mu_IAPWS(kelvin, iapws92_rhol_sat(kelvin)))


def _heat_capacity(kelvin: float) -> float:
    return float(iapws95_properties(kelvin, Psat_IAPWS(kelvin) + 10_000)[5])


def water_vapour_pressure(temperature: ArrayLike) -> NDArray[np.float64]:
    """Pa.

    >>> round(float(water_vapour_pressure(100)))
    101418
    """
    return _look_up(Psat_IAPWS, temperature)


def water_density(temperature: ArrayLike) -> NDArray[np.float64]:
    """kg/m³.

    >>> round(float(water_density(20)), 1)
    998.2
    """
    return _look_up(iapws92_rhol_sat, temperature)


def water_viscosity(temperature: ArrayLike) -> NDArray[np.float64]:
    """Pa·s.

    >>> round(float(water_viscosity(20)), 6)
    0.001002
    """
    return _look_up(_viscosity, temperature)


def water_heat_capacity(temperature: ArrayLike) -> NDArray[np.float64]:
    """J/(kg·K).

    >>> round(float(water_heat_capacity(20)))
    4184
    """
    return _look_up(_heat_capacity, temperature)


def boiling_temperature(pressure: ArrayLike) -> NDArray[np.float64]:
    """°C at an absolute pressure in Pa.

    >>> round(float(boiling_temperature(101_325)), 2)
    99.97
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(np.asarray(pressure, float))
    return np.asarray(np.interp(logs, _logs(Psat_IAPWS), _TEMPERATURES, np.nan, np.nan))
