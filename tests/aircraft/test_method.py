"""The method's figures, against reference answers, the paper, and sums done here."""

import json
import math
from pathlib import Path

import pytest
from aircraft.support import OIL, PARTS, G, Inlet, audit, inlet
from fluids.fittings import Darby3K

import auditor

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))
FLOW = 55 / 60_000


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


def test_the_published_method_gives_the_printed_figures(reference):
    values = reference.asset("tu154-published").values
    assert values["line_loss"] == pytest.approx(7830, rel=0.005)
    assert values["surge_loss"] + values["manoeuvre_loss"] == pytest.approx(153_200, rel=0.005)
    assert values["cavitation_reserve"] == pytest.approx(37.67, rel=0.01)


def test_the_printed_bore_is_unsafe():
    parts = [part | {"diameter": 0.0148} for part in PARTS]
    assert (
        inlet(parts, method="published", flow_acceleration=18.3).result("AIR102").status == "fail"
    )


def test_a_starved_line_is_not_given_a_negative_pressure(reference):
    for rule in ("AIR101", "AIR102"):
        message = reference.asset("tu154-cold").result(rule).message
        assert "cannot pass" in message
        assert "−" not in message


def zetas(part, reynolds_numbers):
    """A fitting's coefficient, from the loss of a line that has nothing else."""
    velocity = FLOW / (math.pi * 0.015**2)
    parts = [{"diameter": 0.03, "length": 0} | part]
    lines = [Inlet({"kinematic_viscosity": velocity * 0.03 / re}, parts) for re in reynolds_numbers]
    return [asset.values["line_loss"] / (850 * velocity**2 / 2) for asset in audit(lines).assets]


@pytest.mark.parametrize(
    ("kind", "printed"),
    [
        ("reservoir outlet", [0.52, 0.51, 0.50]),
        ("tee", [0.44, 0.42, 0.40]),
        ("angled adapter", [0.94, 0.76, 0.70]),
        ("quick-disconnect valve", [0.90] * 3),
        ("straight adapter", [0.12] * 3),
        ("union", [0.15] * 3),
    ],
)
def test_local_losses_are_the_papers(kind, printed):
    assert zetas({"kind": kind}, [1100, 1700, 2200]) == pytest.approx(printed, abs=0.035)


@pytest.mark.parametrize(
    ("radius", "name"), [(0.06, "Elbow, 90°, (r/D = 2)"), (0.18, "Elbow, 90°, (r/D = 6)")]
)
def test_bends_are_darbys_even_in_cold_oil(radius, name):
    numbers = [50, 1170, 20_000]
    expected = [Darby3K(NPS=30 / 25.4, Re=re, name=name) for re in numbers]
    assert zetas({"kind": "bend", "angle": 90, "bend_radius": radius}, numbers) == pytest.approx(
        expected
    )


def test_height_adds_its_weight_and_negative_g_takes_it_back():
    level, high = inlet().values, inlet(reservoir_height=1).values
    assert high["inlet_pressure"] - level["inlet_pressure"] == pytest.approx(850 * G)
    flat = inlet(cases=[{"load_y": -1}], reservoir_height=1, extent_y=0).values
    assert flat["manoeuvre_loss"] == pytest.approx(2 * 850 * G)


def test_the_papers_cases_stand_in_for_none():
    result = inlet().result("AIR102")
    assert "pull-up at 4 g" in result.message
    assert any("three manoeuvres" in said for said in result.assumptions)


def test_each_rule_has_its_own_governing_case():
    cases = [{"name": "loop", "load_y": 7}, {"name": "leak", "reservoir_pressure": 280_000}]
    values = inlet(cases=cases).values
    assert (values["steady_case"], values["governing_case"]) == ("leak", "loop")
    assert values["inlet_pressure"] == pytest.approx(300_410 - 40_000, abs=100)
    assert values["worst_inlet_pressure"] == pytest.approx(
        300_410 - 85_826 - 850 * G * 6 * 2.1, abs=100
    )


def test_a_case_with_no_tag_is_for_every_line():
    shared = [{"tag": None, "name": "loop", "load_y": 7}]
    done = audit([Inlet(), Inlet(cases=[{"name": "turn", "load_y": 2}])], load_cases=shared)
    assert [asset.values["governing_case"] for asset in done.assets] == ["loop", "loop"]


def test_a_kinder_case_does_not_hide_the_lines_own_conditions():
    asset = inlet(cases=[{"reservoir_pressure": 400_000}], reservoir_pressure=200_000)
    assert asset.result("AIR102").status == "fail"
    assert any("none was checked" in said for said in asset.result("AIR102").assumptions)


def test_a_cold_start_is_the_line_at_that_temperature():
    as_case = inlet(cases=[{"name": "cold", "temperature": -40}], **OIL).values
    as_row = inlet(**OIL | {"temperature": -40}).values
    for name in ("inlet_pressure", "cavitation_reserve"):
        assert as_case[name] == pytest.approx(as_row[name])


def test_a_cases_own_viscosity_needs_no_fluid():
    values = inlet(cases=[{"temperature": -40, "kinematic_viscosity": 495e-6}]).values
    assert values["line_loss"] == pytest.approx(387_450, abs=100)  # the cold reference case


def test_a_sideways_load_uses_the_sideways_extent():
    assert inlet(cases=[{"load_z": -2}], extent_z=1.5).values["manoeuvre_loss"] == pytest.approx(
        850 * G * 3
    )
