"""What is the same on every row takes short cuts, and they must change nothing."""

import itertools

import numpy as np
import pytest
from engine import winches

from auditor.engine.cheap_arrays import both, constant, greater, throughout, where_is, without
from auditor.plugin import Array, Calculation, hookimpl
from auditor.plugin import dimensions as dim

STATES = [*(constant(code, 4) for code in range(4)), np.int8([2, 2, 2, 2]), np.int8([0, 3, 1, 2])]
MASKS = [throughout(True, 4), throughout(False, 4), np.ones(4, bool), np.arange(4) % 2 == 0]


def test_the_short_cuts_agree_with_numpy():
    for one, other in itertools.product(MASKS, repeat=2):
        assert both(one, other).tolist() == (one & other).tolist()
        assert without(one, other).tolist() == (one & ~other).tolist()
    for one, other in itertools.product(STATES, repeat=2):
        assert greater(one, other).tolist() == np.maximum(one, other).tolist()
        assert where_is(one, other[1]).tolist() == (one == other[1]).tolist()


@pytest.mark.parametrize("seed", range(2))
def test_a_row_is_judged_the_same_alone_among_twins_and_among_others(seed):
    rng = np.random.default_rng(seed)
    cells = {
        "rope": [None, "?x", 100, 260, 300],
        "depth": [None, 90, 258, 320],
        "spare": [None, 49],
        "slack": [None, 5],
        "sag": [None, 3, "?x"],
        "surveyed": [None, "no"],
    }
    rows = [{name: own[rng.integers(len(own))] for name, own in cells.items()} for _ in range(12)]

    def told(asset):
        return [(result.rule, result.status, result.actual) for result in asset.results]

    for row, among_others in zip(rows, winches.audit(*rows).assets, strict=True):
        alone, twin = (winches.audit(*[row] * count).assets[0] for count in (1, 3))
        assert told(alone) == told(twin) == told(among_others)


def test_a_way_may_write_into_its_arguments_and_spoils_nothing():
    sheet = Calculation("winches")
    sheet.quantity("doubled", dim.LENGTH, "doubled rope")

    @sheet.way("doubled", "2 × {rope}")
    def doubled(rope: Array):
        rope *= 2
        return rope

    class Doubling:
        @hookimpl
        def auditor_calculations(self):
            return [sheet]

    done = winches.audit({"rope": 10}, {"rope": 30}, plugins=[Doubling()])
    values = [asset["values"] for asset in done.to_dict()["assets"]]
    assert [(each["rope"], each["doubled"]) for each in values] == [(10, 20), (30, 60)]
    assert not done.errors
