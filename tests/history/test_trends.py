import pytest
from helpers import SOUND, audit


def test_a_wearing_pump_is_seen_before_it_fails(seasons):
    for vibration in (2.1, 3.1):
        seasons(SOUND | {"vibration": vibration})
    (trend,) = seasons(SOUND | {"vibration": 4.1})["trends"]
    assert (trend["asset"], trend["rule"]) == ("P-1", "PMP303")
    assert trend["margins"] == pytest.approx([0.003, 0.002, 0.001])
    assert trend["runs_out"] == "2027-01-01"


def test_a_steady_or_recovered_margin_is_no_trend(seasons):
    for vibration in (2.0, 4.0, 2.0):
        seasons(SOUND | {"vibration": vibration})
    assert seasons(SOUND | {"vibration": 2.1})["trends"] == []


def test_dated_rows_are_trended():
    readings = {"2026-01-21": 4.1, "2026-01-01": 2.1, "2026-01-11": 3.1}
    done = audit(*(SOUND | {"date": date, "vibration": v} for date, v in readings.items()))
    (trend,) = done.to_dict()["trends"]
    assert trend["dates"] == sorted(readings)
    assert trend["runs_out"] == "2026-01-31"
