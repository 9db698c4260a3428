"""What must hold for any layout or relay, tried on seeded random ones."""

import re
from functools import cache

import numpy as np
import pytest
from fire.support import audit, line
from helpers import without_remedies

MODELS = ["MP-600", "MP-800B", "MP-1600", "PN-30K", "PN-40U"]
STORED = {
    **dict.fromkeys(("hose", "tip", "flow", "rated_flow"), 1e-3),
    **dict.fromkeys(("pump_pressure", "working_pressure"), 1e5),
    "resistance": 1e6,
}
"""The stored value of one unit of a column, as `support.HEADERS` heads it."""


def fit_to_stages(relay, stages):
    """A relay may be no longer and no steeper than its stages."""
    if stages:
        laid = sum(stage.get("length") or 20 * stage["hoses"] for stage in stages)
        relay["distance"] = min(relay["distance"], laid // 50 * 50)
        relay["rise"] = min(relay["rise"], sum(stage.get("rise", np.inf) for stage in stages))


def random_inventory(seed, count):
    random = np.random.default_rng(seed)

    def whole(least, most):
        return int(random.integers(least, most + 1))

    def one_of(*options):
        return options[whole(0, len(options) - 1)]

    def length(least, most):
        hoses = whole(least, most)
        return one_of({"hoses": hoses}, {"length": 20 * hoses - 5})

    def pump(tag):
        curve = {"model": "Ours", "shutoff_head": 95, "rated_flow": 12, "rated_head": 80}
        own = one_of({}, {}, curve)
        return {"tag": tag, "model": one_of(*MODELS), "suction_lift": whole(0, 8), **own}

    def hose():
        return one_of({}, {}, {"resistance": 0.04}, {"lined": "no"}, {"working_pressure": 7})

    tables = {name: [] for name in ("layouts", "hose_lines", "relays", "relay_stages")}
    for tag in (f"L{number}" for number in range(count)):
        row = pump(tag) | one_of({}, {"pump_pressure": whole(4, 10)})
        if row.get("pump_pressure", 0) > 7:  # the small pumps need a hydrant for that
            row["suction_lift"] = 0
        tables["layouts"].append(row)
        main = line("pump", "d", one_of(66, 77), tag=tag, **length(3, 20), **hose())
        tables["hose_lines"].append(main | {"rise": whole(-30, 10)})
        for end in "abc"[: whole(1, 3)]:
            cells = {"rise": whole(0, 25), "tip": one_of(13, 16, 19), **length(1, 4)}
            tables["hose_lines"].append(line("d", end, 51, tag=tag, **cells))
    for tag in (f"R{number}" for number in range(count)):
        cells = {"flow": whole(6, 16), "distance": 50 * whole(10, 30), "rise": whole(-40, 60)}
        cells |= {"hose": one_of(66, 77), "mode": one_of("tank", "direct"), "pumps": whole(2, 7)}
        tables["relays"].append(pump(tag) | hose() | cells | {"hoses_available": whole(40, 90)})
        rises = one_of({}, {"rise": 4})
        stages = [
            {"tag": tag, "stage": n, **length(8, 30), **rises} for n in range(1, one_of(0, 4))
        ]
        tables["relay_stages"] += stages
        fit_to_stages(tables["relays"][-1], stages)
    return tables


def with_each(tables, table, change):
    return tables | {table: [row | change(row) for row in tables[table]]}


@without_remedies()
def values(tables, table, name, missing=np.nan):
    assets = audit(select="FIR104", **tables).assets  # any one rule will do
    return np.array([asset.values.get(name, missing) for asset in assets if asset.table == table])


@pytest.fixture(scope="module")
def inventory():
    return random_inventory(seed=5, count=60)


@pytest.fixture(scope="module")
def audited(inventory):
    return cache(lambda units: audit(units, **inventory))


def test_a_higher_divider_never_needs_less_head_or_gets_more_water(inventory):
    higher = with_each(
        inventory, "hose_lines", lambda row: {"rise": row["rise"] + 9 * (row["end"] == "d")}
    )
    for name, sign in (("required_head", 1), ("max_flow", -1)):
        change = sign * (values(higher, "layouts", name) - values(inventory, "layouts", name))
        assert change.min() > -1e-8
        assert (change > 1e-6).sum() > 30


def test_more_flow_never_needs_fewer_pumps(inventory):
    faster = with_each(inventory, "relays", lambda row: {"flow": row["flow"] + 2})
    before, after = (values(t, "relays", "pumps_required", np.inf) for t in (inventory, faster))
    assert (after >= before).all()
    assert (after > before).sum() > 20


def test_a_straight_route_needs_the_pumps_of_the_formula(inventory):
    route = [
        {"tag": row["tag"], "distance": share * row["distance"], "elevation": share * row["rise"]}
        for row in inventory["relays"]
        for share in (0, 0.3, 1)
    ]
    surveyed = values(inventory | {"route": route}, "relays", "pumps_required", np.inf)
    assert surveyed.tolist() == values(inventory, "relays", "pumps_required", np.inf).tolist()


@without_remedies()
def test_the_nozzle_that_governs_gets_just_its_pressure(inventory):
    unset = with_each(inventory, "layouts", lambda _: {"pump_pressure": None})
    assets = [
        a.values for a in audit(select="FIR104", **unset).assets if a.values.get("nozzle_governs")
    ]
    assert len(assets) > 50
    for found in assets:
        assert found["weakest_nozzle_pressure"] == pytest.approx(found["weakest_nozzle_need"])
        assert found["operating_flow"] == pytest.approx(found["required_flow"])


def test_units_and_the_order_of_rows_change_nothing(inventory, audited):
    units = {
        **dict.fromkeys(("length", "rise", "distance", "suction_lift"), ("ft", 0.3048)),
        **dict.fromkeys(("hose", "tip"), ("in", 25.4)),
        "flow": ("gpm", 3.785411784 / 60),
        "pump_pressure": ("psi", 0.06894757293168),
    }

    def in_us_units(row):
        return row | {
            n: f"{row[n] / size:.10f} {unit}" for n, (unit, size) in units.items() if n in row
        }

    converted = {name: list(map(in_us_units, reversed(rows))) for name, rows in inventory.items()}
    with without_remedies():
        other = audit(**converted)
    for asset in audited("si").assets:
        for result in asset.results:
            twin = other.asset(asset.id).result(result.rule)
            assert twin.status == result.status
            assert (twin.actual, twin.limit) == pytest.approx(
                (result.actual, result.limit), abs=1e-3
            )


def remedied(inventory, asset, changes, tag):
    """An asset's rows under a new tag, with a remedy's changes typed in."""
    rows = {
        name: [row | {"tag": tag} for row in rows if row["tag"] == asset.id]
        for name, rows in inventory.items()
    }
    for key, value in changes.items():
        table, number, column = re.fullmatch(r"(?:(\w+)\[(\d+)\]\.)?(\w+)", key).groups()
        typed = value / STORED[column] if column in STORED else value
        rows[table or asset.table][int(number or 1) - 1][column] = typed
    return rows


@pytest.mark.parametrize("units", ["si", "us"])
def test_every_calculated_remedy_passes_its_rule_once_it_is_typed_in(inventory, audited, units):
    trials, tried = {name: [] for name in inventory}, {}
    for asset in audited(units).assets:
        for result in asset.results:
            for remedy in (each for each in result.remedies if each.changes):
                tag = f"T{len(tried)}"
                tried[tag] = result.rule, asset.table, remedy.lever
                for name, rows in remedied(inventory, asset, remedy.changes, tag).items():
                    trials[name] += rows
    with without_remedies():
        done = audit(**trials)
    assert not done.problems
    for asset in done.assets:
        assert asset.result(tried[asset.id][0]).status == "pass", tried[asset.id]
    assert len(done.assets) == len(tried)
    assert len({rule for rule, _, _ in tried.values()}) == 10
    assert len({lever[1:] for lever in tried.values()}) == 18


def test_a_witness_never_turns_a_failure_into_a_pass(inventory):
    """The model speaks to a typed curve, a route to the distance, and stages to the pumps."""
    random = np.random.default_rng(11)

    def typed_curve(_):
        head = random.uniform(80, 170)
        return {
            "shutoff_head": head,
            "rated_head": 0.85 * head,
            "rated_flow": random.uniform(8, 60),
        }

    heard = with_each(with_each(inventory, "layouts", typed_curve), "relays", typed_curve)
    alone = {n: [row | {"model": "Ours"} for row in heard[n]] for n in ("layouts", "relays")}
    alone["hose_lines"] = heard["hose_lines"]
    heard["route"] = [
        {"tag": row["tag"], "distance": share * length, "elevation": share * row["rise"]}
        for row in heard["relays"]
        for length in [row["distance"] * random.uniform(0.7, 1.3)]
        for share in (0, 1)
    ]

    def statuses(tables):
        # Stages are no witness for the other rules: they take the place of the plan.
        done = audit(select="FIR101,FIR102,FIR104,FIR105,FIR106,FIR201,FIR203", **tables)
        return {(a.id, r.rule): r.status for a in done.assets for r in a.results}

    with without_remedies():
        before = statuses(alone)
    after = statuses(heard)  # no other test shows that levers bear so many witnesses
    changes = [(status, after[key]) for key, status in before.items()]
    assert {new for old, new in changes if old == "fail"} == {"fail"}
    assert changes.count(("pass", "fail")) > 20
