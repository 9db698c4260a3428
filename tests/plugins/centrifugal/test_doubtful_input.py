"""Missing, unreadable and contradictory data must never become a pass."""

import pytest
from helpers import CURVE, SOUND, audit, pump, random_pumps, statuses, without_remedies


def test_an_unknown_liquid_is_never_water():
    asset = pump(liquid="hexane")
    assert asset.result("PMP101").status == "not_checked"
    assert "vapour_pressure" not in asset.values
    assert asset.result("SUG101") is None


def test_an_unknown_liquid_is_audited_on_its_own_properties():
    values = pump(liquid="hexane", density=655, vapour_pressure=0.2).values
    assert values["npsh_available"] == pytest.approx((101_325 - 20_000) / 655 / 9.80665 - 3.2)


def test_a_blank_liquid_is_water_unless_its_density_says_otherwise():
    assert "The liquid is taken as water" in pump(liquid=None).result("PMP101").assumptions
    assert pump(liquid=None, density=1000).result("PMP101").status == "pass"
    assert pump(liquid=None, density=800).result("PMP101").status == "not_checked"


def test_a_light_condensate_is_no_steam_condensate():
    asset = pump(liquid="condensate", density=720, liquid_level=2, tank_pressure="open")
    assert asset.result("PMP101").missing == ["vapour_pressure"]


def test_juice_needs_its_brix():
    assert pump(liquid="juice").result("PMP101").missing == ["brix"]


@pytest.mark.parametrize(
    ("cells", "rule", "words"),
    [
        ({"temperature": 120, "tank_pressure": 1.0}, "PMP101", "gauge pressure typed as absolute"),
        ({"temperature": 120}, "PMP101", "open tank"),
        ({"suction_lift": 6}, "PMP101", "contradicts"),
        ({"liquid_level": -3, "suction_pressure": 0.7}, "PMP101", "minus sign"),
        ({"suction_pressure": -1.1}, "PMP101", "full vacuum"),
        ({"tank_pressure [bar(g)]": -1.2}, "PMP101", "cannot be"),
        ({"head": 50, "shaft_power": 5, "motor_power": 11}, "PMP301", "efficiency of"),
        (
            {"liquid_level": 30, "suction_pressure": 3, "discharge_pressure": 0, "efficiency": 70},
            "PMP301",
            "swapped",
        ),
        (
            {"shutoff_head": 20, "rated_head": 30, "rated_flow": 80, "head": 30},
            "PMP203",
            "shut-off",
        ),
    ],
)
def test_contradictions_are_problems(cells, rule, words):
    done = audit(SOUND | {"motor_power": 100} | cells)
    assert statuses(done.assets[0])[rule] == "not_checked"
    assert words in done.problems[0]["message"]
    assert done.exit_code in (1, 3)


@pytest.mark.parametrize(
    "cells",
    [
        {"altitude": "high"},
        {"tank_pressure": "low"},
        {"npsh_available": "lots"},
        {"suction_pressure": "?!"},
        {"npsh_required": "some", "allowed_vacuum": 7},
        {"liquid_level": "full", "suction_lift": 1},
        {"speed": "fast", "rated_speed": 2900},
        {"density": "heavy"},
    ],
)
def test_an_unreadable_cell_falls_back_on_nothing(cells):
    done = audit(SOUND | {"vibration": 2} | cells)
    asset = done.assets[0]
    assert statuses(asset).items() >= {"PMP101": "not_checked", "PMP303": "pass"}.items()
    assert "cannot read" in asset.result("PMP101").message
    assert done.exit_code == 3


@without_remedies()
def test_spoiling_any_cell_never_changes_a_verdict_into_the_other():
    rows = random_pumps(5, 40)
    before = audit(*rows, curves=CURVE).assets
    texts = {"tag", "liquid", "model"}
    trials = [
        (statuses(asset), row | {name: "oops", "tag": f"{row['tag']} {name}"})
        for row, asset in zip(rows, before, strict=True)
        for name, value in row.items()
        if value is not None and name not in texts
    ]
    after = audit(*(row for _, row in trials), curves=CURVE).assets
    for (expected, _), asset in zip(trials, after, strict=True):
        for rule, status in statuses(asset).items():
            # A contradiction between two cells is no verdict, and goes when one of them does.
            if expected.get(rule) != "not_checked":
                assert status in ("not_checked", expected.get(rule)), (asset.id, rule)


def test_a_value_on_its_limit_passes():
    bare = {"tag": "P", "npsh_required": 2.7}
    assert pump(bare, npsh_available=3.3).result("PMP101").status == "pass"
    result = pump(bare, npsh_available=3.29999).result("PMP101")
    assert result.status == "fail"
    assert result.message == "NPSH available is 3.29999 m; at least 3.30000 m is required"


def test_a_shortfall_keeps_its_sign_but_not_in_words():
    result = pump(liquid_level=-11).result("PMP101")
    assert result.actual < 0
    assert "boils before it reaches the pump" in result.message


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Type of fluid", "petrol"), ("Solids (%)", 30), ("Cw (%)", 30), ("Tank vacuum (bar)", 0.6)],
)
def test_no_assumption_stands_in_for_a_header_that_is_nearly_understood(header, cell):
    row = {name: value for name, value in SOUND.items() if name != "liquid"}
    assert pump(row).verdict == "sound"
    assert pump(row | {header: cell}).verdict == "unchecked"
