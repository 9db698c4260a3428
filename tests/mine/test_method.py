"""The method's figures, against reference answers, the paper, and sums done here."""

import json
from pathlib import Path

import pytest
from mine.support import COAL, NO_SOLIDS, VAPOUR_AT_20, WATER_AT_20, G, audit, cell_of, pump

import auditor

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))
DENSITY = WATER_AT_20 + 0.25 * (1660 - WATER_AT_20)


@pytest.fixture(scope="module")
def reference():
    return auditor.audit(CASES)


@pytest.mark.parametrize("tag", EXPECTED)
def test_reference_answers(reference, tag):
    asset = reference.asset(tag)
    for name, (value, tolerance) in EXPECTED[tag]["values"].items():
        assert asset.values[name] == pytest.approx(value, abs=tolerance), name
    for rule, status in EXPECTED[tag]["rules"].items():
        assert asset.result(rule).status == status


@pytest.mark.parametrize(("solids", "share"), [(2650, 0.2), (1660, 0.3), (2400, 0.25)])
def test_gain_is_the_papers_12_to_18_per_cent(solids, share):
    assert (
        0.12
        <= pump(solids_density=solids, solids_by_volume=share).values["cavitation_gain"]
        <= 0.18
    )


def test_the_three_forms_give_one_mixture():
    forms = [{}, {"solids_by_mass": 0.25 * 1660 / DENSITY}, {"density": DENSITY}]
    rows = [COAL | ({"solids_by_volume": None} if form else {}) | form for form in forms]
    for asset in audit(rows).assets:
        assert asset.values["solids_by_volume"] == pytest.approx(0.25, rel=1e-3)
        assert asset.values["density"] == pytest.approx(DENSITY, rel=1e-4)
        assert asset.values["vapour_pressure"] == pytest.approx(1.1 * VAPOUR_AT_20, rel=1e-3)


def test_clear_water_beside_the_mixture():
    def lift(density, vapour, grains):
        return (101_325 - vapour - 1.3 * grains) / (density * G) - 1.3 * 2.5 - 0.8

    clear = lift(WATER_AT_20, VAPOUR_AT_20, 0)
    mixed = lift(DENSITY, 1.1 * VAPOUR_AT_20, 0.072 * 1660 * 0.002 * 0.25 * 1450 * 0.03 / 0.1**2)
    values = pump().values
    assert values["clear_water_lift"] == pytest.approx(clear, abs=0.002)
    assert values["allowed_lift"] == pytest.approx(mixed, abs=0.002)
    assert values["lift_lost_to_solids"] == pytest.approx(clear - mixed, abs=0.002)
    assert pump(suction_lift=None).values["allowed_lift"] == pytest.approx(mixed, abs=0.002)


def test_the_vacuum_follows_a_gauge():
    assert pump(suction_pressure=-70_000).values["suction_vacuum"] == pytest.approx(70_000)


def test_no_share_is_allowed_where_clear_water_cavitates():
    assert "greatest_solids" not in pump(suction_lift=7).values


def test_solids_derate_the_passport_curve():
    values = pump(rated_flow=0.03, rated_head=30, shutoff_head=36).values
    assert values["curve_head"] == pytest.approx(30 * 0.8613, rel=2e-3)  # the reference case's coal


@pytest.mark.parametrize(
    ("changes", "remark"),
    [
        ({}, "reconstructed"),
        ({}, "Safety factor on the critical reserve is taken as 1.3"),
        ({"impeller_eye": None}, "left out"),
        ({"solids_by_volume": 0.05}, "1,100 to 1,200"),
        ({"solids_density": 2900, "solids_by_volume": 0.08}, "1,600 to 2,600"),
        ({"particle_size": 0.0005}, "2 to 7 mm"),
        ({"liquid": None}, "carried in water"),
    ],
)
def test_what_is_assumed_is_said(changes, remark):
    assert any(remark in said for said in pump(**changes).result("MIN101").assumptions)


def test_the_papers_own_range_is_not_extrapolation():
    assert not any("outside" in said for said in pump().result("MIN101").assumptions)


@pytest.mark.parametrize(
    "changes",
    [NO_SOLIDS, NO_SOLIDS | {"liquid": "slurry"}, {"solids_by_volume": None, "liquid": "water"}],
)
def test_blank_solids_are_never_clear_water(changes):
    asset = pump(**changes)
    assert asset.verdict == "unchecked"
    assert "solids_by_volume" in asset.result("MIN101").missing
    assert "350" not in asset.result("MIN101").message
    assert asset.result("PMP101").status == "not_checked"
    assert asset.result("SUG101") is None


@pytest.mark.parametrize("share", [None, 0])
def test_an_ordinary_pump_gets_no_mine_result(share):
    asset = pump(**NO_SOLIDS | {"liquid": "water", "solids_by_volume": share})
    assert not [result for result in asset.results if result.rule.startswith("MIN")]
    assert asset.result("SUG101").status == "pass"


def test_solids_in_another_liquid_are_not_taken_to_be_in_water():
    asset = pump(liquid="diesel")
    assert asset.result("MIN101").status == "not_checked"
    assert "density" not in asset.values


@pytest.mark.parametrize(
    ("changes", "column"),
    [
        ({"solids_density": 900}, "solids_density"),
        ({"solids_by_volume": 0.8}, "solids_by_volume"),
        ({"solids_by_volume": "much"}, "solids_by_volume"),
        ({"particle_size": 0}, "particle_size"),
        ({"solids_by_mass": 0.1}, "solids_by_mass"),
        ({"solids_by_volume": None, "solids_by_mass": 0.9}, "solids_by_mass"),
        ({"density": 1000}, "density"),
        ({"solids_by_volume": 0, "density": 1200}, "density"),
        ({"solids_by_volume": None, "density": 900}, "density"),
        ({"solids_by_volume": None, "density": 1700}, "density"),
    ],
)
def test_impossible_input_names_its_cell(changes, column):
    done = audit([COAL | changes])
    assert [problem["cell"] for problem in done.problems] == [cell_of(column, COAL | changes)]
    assert done.assets[0].result("MIN101").status == "not_checked"
