"""The formula that the working prints must be the one that was calculated."""

import pytest
from helpers import CURVE, DEMOS, audit, audited, random_pumps, without_remedies

from auditor.testing import check_formulas


@without_remedies()
def fleet():
    return audit(*random_pumps(6, 80), curves=CURVE)


@pytest.mark.parametrize("name", ["random", *DEMOS])
def test_printed_formulas_give_the_printed_values(name):
    done = fleet() if name == "random" else audited(name)
    assert len(check_formulas(done)) >= 3
