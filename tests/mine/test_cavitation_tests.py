"""The critical reserve from a test's points."""

import pytest
from mine.support import COAL, VAPOUR_AT_20, WATER_AT_20, G, audit, points, pump

DENSITY = WATER_AT_20 + 0.25 * (1660 - WATER_AT_20)
GRAINS = 0.072 * 1660 * 0.002 * 0.25 * 1450 * 0.03 / 0.1**2


def breaking_at(npsh):
    """1% below 70% is 69.3%, half way between the third point and the fourth."""
    return [(npsh + 3, 0.70), (npsh + 2, 0.70), (npsh + 0.5, 0.698), (npsh - 0.5, 0.688)]


@pytest.mark.parametrize("order", [1, -1])
def test_the_reserve_is_where_efficiency_falls(order):
    values = pump(points(*breaking_at(2.0)[::order])).values
    assert values["critical_reserve"] == pytest.approx(DENSITY * G * 2.0, rel=1e-4)


def test_points_read_on_the_gauge():
    def dial(npsh):
        velocity = 0.03 / (3.14159265 * 0.075**2)
        return DENSITY * (G * npsh - velocity**2 / 2) + 1.1 * VAPOUR_AT_20 - 101_325

    readings = [(dial(npsh), efficiency) for npsh, efficiency in breaking_at(2.0)]
    values = pump(points(*readings, column="suction_pressure")).values
    assert values["test_npsh"] == pytest.approx(2.0, abs=0.002)


def test_each_pump_has_its_own_test():
    tests = points(*breaking_at(2.0), tag="P-2") + points(*breaking_at(3.0), tag="P-0")
    found = [asset.values.get("test_npsh") for asset in audit([COAL] * 3, tests).assets]
    assert found == [pytest.approx(3.0), None, pytest.approx(2.0)]


def test_a_test_that_never_fell_is_not_used():
    asset = pump(points((6, 0.7), (5, 0.7), (4, 0.699)))
    assert asset.values["critical_reserve"] == pytest.approx(DENSITY * G * 2.5 + GRAINS, rel=1e-4)
    assert any("not used" in said for said in asset.result("MIN101").assumptions)


@pytest.mark.parametrize(
    ("pairs", "cell"), [([(4, 0.7), (3, 0.6)], "C2"), ([*breaking_at(2.0), (1, None)], "C6")]
)
def test_a_test_that_cannot_be_read_is_no_pass(pairs, cell):
    done = audit([COAL], points(*pairs))
    assert [problem["cell"] for problem in done.problems] == [cell]
    assert done.assets[0].result("MIN101").status == "not_checked"


@pytest.mark.parametrize("then", [{"test_solids": 0.3}, {"test_speed": 1500}, {"test_flow": 0.02}])
def test_a_good_test_counts_only_in_its_own_conditions(then):
    values = pump(points(*breaking_at(1.5)), **then).values
    assert values["critical_reserve"] == pytest.approx(DENSITY * G * 2.5 + GRAINS, rel=1e-4)


def test_a_bad_test_is_not_forgotten():
    values = pump(points(*breaking_at(4.0)), test_solids=0.3).values
    assert values["critical_reserve"] == pytest.approx(DENSITY * G * 4.0, rel=1e-4)


@pytest.mark.parametrize(("npsh", "lift"), [(2.3, 5.2), (3.5, 3.9)])
def test_remedies_hold_once_the_test_no_longer_does(npsh, lift):
    row, tests = COAL | {"suction_lift": lift}, points(*breaking_at(npsh))
    remedies = {r.lever: r for r in audit([row], tests).assets[0].result("MIN101").remedies}
    for lever in ("settle_solids", "slow_tested_pump"):
        after = audit([row | remedies[lever].changes], tests).assets[0]
        assert after.result("MIN101").status == "pass"
        assert after.values["test_holds"] is False
