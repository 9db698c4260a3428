"""What must hold for any pump."""

import numpy as np
import pandas as pd
import pytest
from helpers import without_remedies
from mine.support import NO_SOLIDS, Pump, audit, fleet

import auditor

ROWS = fleet(seed=4, size=60)
BY_VOLUME = {"solids_by_mass": None, "density": None}
NO_READINGS = {"suction_pressure": None, "npsh_available": None}
AS_IT_IS = Pump()
TOO_HIGH = Pump(suction_lift=5)


def test_no_solids_equals_clear_water():
    rows = [row | BY_VOLUME for row in ROWS]
    mine = [Pump(**row | {"solids_by_volume": 0}) for row in rows]
    water = [Pump(**row | NO_SOLIDS | {"liquid": "water"}) for row in rows]
    for clear, plain in zip(mine, water, strict=True):
        for name in ("density", "viscosity", "vapour_pressure", "npsh_available", "head_ratio"):
            assert clear.values[name] == plain.values[name]
        for result in plain.results:
            assert clear.result(result.rule).status == result.status
        assert clear.values["lift_lost_to_solids"] == pytest.approx(0, abs=1e-9)


def test_more_solids_never_allow_more_lift():
    shares = np.linspace(0, 0.5, 11)
    rows = [
        row | BY_VOLUME | NO_READINGS | {"solids_by_volume": s} for row in ROWS[:24] for s in shares
    ]
    lifts = np.reshape(
        [a.values["allowed_lift"] for a in audit(rows, select="MIN102").assets], (-1, len(shares))
    )
    assert (np.diff(lifts) < 0).all()


@without_remedies()
def test_the_greatest_share_is_the_last_that_passes():
    rows = [row | BY_VOLUME | NO_READINGS | {"solids_by_volume": 0.1} for row in ROWS]
    found = [
        asset.values.get("greatest_solids", 0) for asset in audit(rows, select="MIN102").assets
    ]
    inside = [(row, most) for row, most in zip(rows, found, strict=True) if 0 < most < 0.5]
    assert len(inside) > 20
    trials = [
        row | {"solids_by_volume": most + more} for row, most in inside for more in (0, 0.001)
    ]
    statuses = [asset.result("MIN101").status for asset in audit(trials, select="MIN101").assets]
    assert statuses == ["pass", "fail"] * len(inside)


def test_every_calculated_remedy_passes_its_rule():
    trials = [
        (rule, remedy.lever, row | remedy.changes)
        for units in ("si", "us")
        for row, asset in zip(ROWS, audit(ROWS, units=units, select="MIN").assets, strict=True)
        for rule in ("MIN101", "MIN102")
        for remedy in asset.result(rule).remedies
        if remedy.changes
    ]
    levers = {lever for _, lever, _ in trials}
    assert levers >= {"raise_level", "widen_suction", "slow_down", "narrow_discharge", "raise_flow"}
    settled = [row for _, lever, row in trials if lever == "settle_solids"]
    for form in ("solids_by_volume", "solids_by_mass", "density"):
        assert any(row.get(form) for row in settled)
    with without_remedies():
        again = audit([row for *_, row in trials], select="MIN")
    assert not again.problems
    for (rule, lever, _), asset in zip(trials, again.assets, strict=True):
        assert asset.result(rule).status == "pass", lever


def test_a_gauge_that_agrees_with_the_line_changes_no_answer():
    by_line = TOO_HIGH.values
    by_gauge = Pump(suction_lift=5, suction_pressure=-by_line["suction_vacuum"]).values
    for name in ("allowed_lift", "clear_water_lift", "greatest_solids"):
        assert by_gauge[name] == pytest.approx(by_line[name])


def test_units_and_language_change_no_answer():
    pound_per_cubic_foot = 0.45359237 / 0.3048**3
    typed = {
        "Позиция": "P-0",
        "Среда": "шахтная вода",
        "temperature [degF]": 68,
        "flow [gpm]": 0.03 * 60 / 0.003785411784,
        "speed": 1450,
        "npsh_required [ft]": 2.5 / 0.3048,
        "suction_lift [ft]": 4 / 0.3048,
        "suction_loss [ft]": 0.8 / 0.3048,
        "suction_diameter [in]": 150 / 25.4,
        "discharge_diameter [in]": 100 / 25.4,
        "Объёмная концентрация, %": 25,
        "solids_density [lb/ft3]": 1660 / pound_per_cubic_foot,
        "particle_size [um]": 2000,
        "impeller_eye [in]": 100 / 25.4,
    }
    other = auditor.audit({"pumps": pd.DataFrame([typed])}).assets[0].values
    usual = AS_IT_IS.values
    for name in ("allowed_suction_vacuum", "suction_vacuum", "deposit_velocity", "head_ratio"):
        assert other[name] == pytest.approx(usual[name])
