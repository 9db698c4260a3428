"""The built-in pumps and fluids, and users' own."""

import math

import pytest
from aircraft.support import OIL, Inlet, audit, inlet

NO_PUMP = dict.fromkeys(["flow", "min_inlet_pressure", "response_time", "required_reserve"])


@pytest.mark.parametrize(
    ("model", "pressure"), [("NP-89", 140_000), ("np 89d", 150_000), ("НП-89Д", 150_000)]
)
def test_a_model_fills_the_blanks_as_an_assumption(model, pressure):
    asset = inlet(model=model, **NO_PUMP)
    found = [asset.values[name] for name in NO_PUMP]
    assert found == pytest.approx([55 / 60_000, pressure, 0.1, 18])
    assert any("poor scan" in said for said in asset.result("AIR102").assumptions)


def test_typed_figures_outrank_the_catalogue():
    assert inlet(model="NP-107").values["min_inlet_pressure"] == 150_000


@pytest.mark.parametrize("model", ["NP-43M", "NP-27"])
def test_what_the_catalogue_lacks_is_not_guessed(model):
    assert "response_time" in inlet(model=model, **NO_PUMP).result("AIR102").missing


def test_a_users_pump_replaces_the_built_in_one():
    own = [{"model": "NP-89", "min_inlet_pressure": 175_000}]
    done = audit([Inlet({"model": "NP-89", "min_inlet_pressure": None})], hydraulic_pumps=own)
    assert done.assets[0].values["min_inlet_pressure"] == 175_000


def d341(temperature, cold, warm):
    def straighten(celsius, centistokes):
        return math.log(celsius + 273.15), math.log(math.log10(centistokes + 0.7))

    (x0, y0), (x1, y1) = straighten(*cold), straighten(*warm)
    y = y0 + (y1 - y0) * (math.log(temperature + 273.15) - x0) / (x1 - x0)
    return 10 ** math.exp(y) - 0.7


@pytest.mark.parametrize(
    ("fluid", "temperature", "centistokes", "extrapolated"),
    [
        ("MIL-H-5606", -54, 2450, False),
        ("АМГ-10", 100, 5.1, False),
        ("Skydrol LD-4", 0, d341(0, (-40, 365), (40, 11.7)), False),
        ("MIL-PRF-83282", -50, d341(-50, (-40, 1800), (40, 14)), True),
        ("MIL-PRF-5606", 120, d341(120, (40, 13.5), (100, 5.1)), True),
    ],
)
def test_viscosity_by_temperature(fluid, temperature, centistokes, extrapolated):
    asset = inlet(**OIL | {"fluid": fluid, "temperature": temperature})
    assert asset.values["kinematic_viscosity"] == pytest.approx(centistokes * 1e-6)
    assert any("beyond" in said for said in asset.result("AIR101").assumptions) == extrapolated


def test_a_load_case_beyond_the_table_is_marked():
    result = inlet(cases=[{"temperature": -60}], **OIL).result("AIR102")
    assert any("beyond" in said for said in result.assumptions)


def test_density_by_temperature():
    assert inlet(**OIL | {"temperature": -30}).values["density"] == pytest.approx(850 * 1.04)


def test_a_fluid_typed_as_thicker_stays_thicker_in_the_cold():
    values = inlet(cases=[{"temperature": -40}], **OIL | {"kinematic_viscosity": 27e-6}).values
    assert values["steady_viscosity"] == pytest.approx(2 * 495e-6)


HOUSE_OIL = {
    "fluid": "House oil",
    "viscosity_at_minus_40": 900,
    "viscosity_at_40": 20,
    "viscosity_at_100": 6,
    "density_at_20": 870,
}


def test_a_users_own_fluid():
    done = audit([Inlet(OIL | {"fluid": "house oil"})], hydraulic_fluids=[HOUSE_OIL])
    assert done.assets[0].values["kinematic_viscosity"] == pytest.approx(20e-6)


def test_a_fluid_that_thickens_as_it_warms_is_refused():
    wrong = HOUSE_OIL | {"viscosity_at_40": 2}
    done = audit([Inlet(OIL | {"fluid": "house oil"})], hydraulic_fluids=[wrong])
    assert [problem["cell"] for problem in done.problems] == ["C2"]
    assert done.assets[0].result("AIR102").status == "not_checked"
