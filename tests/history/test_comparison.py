import json
import random

import pytest
from helpers import FAILING, ROOT, SOUND, audit, random_pumps, without_remedies

from auditor import AuditError

ROUGH = SOUND | {"vibration": 7}
SMOOTH = SOUND | {"vibration": 2}
OTHER = SOUND | {"tag": "P-2"}


def changes(stored):
    return {
        (asset["id"], result["rule"]): result["change"]
        for asset in stored["assets"] + stored["departed"]
        for result in asset["results"]
        if result["change"]
    }


def result_of(stored, rule):
    return next(result for result in stored["assets"][0]["results"] if result["rule"] == rule)


def test_new_open_and_fixed(seasons):
    assert changes(seasons(SMOOTH)) == {}
    assert changes(seasons(ROUGH)) == {("P-1", "PMP303"): "new"}
    for _ in range(2):
        result = result_of(seasons(ROUGH), "PMP303")
        assert (result["change"], result["first_seen"]) == ("open", "2025-01-01")
    assert changes(seasons(SMOOTH)) == {("P-1", "PMP303"): "fixed"}
    assert changes(seasons(SMOOTH)) == {}
    assert result_of(seasons(ROUGH), "PMP303")["first_seen"] == "2030-01-01"


@without_remedies()
def test_row_order_does_not_matter(seasons):
    rows = random_pumps(7, 60)
    rules = "PMP101,PMP206,PMP302,SUG101,SUG102"
    first = seasons(*rows, select=rules)
    random.Random(1).shuffle(rows)
    failures = {
        (asset["id"], result["rule"]): "open"
        for asset in first["assets"]
        for result in asset["results"]
        if result["status"] == "fail"
    }
    assert len(failures) > 40
    assert changes(seasons(*rows, select=rules)) == failures


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ([SOUND], {}),
        ([SOUND | {"vibration": "rough"}], {}),
        ([OTHER], {}),
        ([SMOOTH], {"ignore": "PMP303"}),
        ([ROUGH], {"config": '[limits.PMP303]\nallowed = "8 mm/s"\nallowed_large = "9 mm/s"'}),
        ([SOUND], {"config": '[defaults]\nvibration = "1 mm/s"'}),
    ],
)
def test_a_loss_is_never_a_fix_and_is_carried_on(seasons, rows, options):
    seasons(ROUGH)
    for _ in range(2):
        assert changes(seasons(*rows, **options)) == {("P-1", "PMP303"): "unverified"}
        del seasons.files[:-1]
        seasons.files.insert(0, seasons.files[0])  # only the last audit is at hand
    result = result_of(seasons(ROUGH), "PMP303")
    assert (result["change"], result["first_seen"]) == ("open", "2024-01-01")


def test_an_asset_whose_failure_went_unchecked_is_not_sound(seasons):
    seasons(ROUGH)
    (asset,) = seasons(SOUND | {"max_temperature": 90})["assets"]  # a pass on the same topic
    assert asset["verdict"] == "unchecked"
    assert (asset["topics"]["condition"], asset["topics"]["suction"]) == ("not_checked", "pass")


def test_a_real_fix_under_a_loosened_limit_is_a_fix(seasons):
    seasons(ROUGH)
    later = seasons(SMOOTH, config='[limits.PMP303]\nallowed = "6 mm/s"')
    assert changes(later) == {("P-1", "PMP303"): "fixed"}


@pytest.mark.parametrize(
    ("before", "after", "rule"),
    [
        ({"altitude": 3000}, {}, "PMP101"),
        ({"suction_pressure": -0.7}, {}, "PMP101"),
        ({"speed": 3600, "rated_speed": 2700}, {"speed": 3600}, "PMP101"),
        ({"liquid_level": -4.6}, {"liquid_level": -4.6, "safety_margin": 0.1}, "SUG101"),
    ],
)
def test_a_pass_on_less_data_or_a_smaller_margin_is_unverified(seasons, before, after, rule):
    assert result_of(seasons(SOUND | before), rule)["status"] == "fail"
    result = result_of(seasons(SOUND | after), rule)
    assert (result["status"], result["change"]) == ("pass", "unverified")


def test_a_changed_default_is_no_fix(seasons):
    seasons(SOUND, config='[defaults]\naltitude = "3000 m"')
    assert set(changes(seasons(SOUND)).values()) == {"unverified"}


def test_the_same_fact_in_another_column_is_no_loss(seasons):
    seasons(SOUND | {"liquid_level": None, "suction_lift": 6})
    assert set(changes(seasons(SOUND)).values()) == {"fixed"}


def test_a_hot_pumps_failure_is_answered_by_the_cold_rule(seasons):
    seasons(SOUND | {"temperature": 95})
    assert changes(seasons(FAILING)) == {("P-1", "PMP101"): "open", ("P-1", "SUG101"): "open"}
    assert changes(seasons(SOUND)) == {("P-1", "PMP101"): "fixed", ("P-1", "SUG101"): "fixed"}


def test_repeats_are_matched_by_area(seasons):
    seasons(ROUGH | {"area": "North"}, SMOOTH | {"area": "South"})
    later = seasons(SMOOTH | {"area": "South"}, ROUGH | {"area": "North", "model": "new"})
    assert changes(later) == {("P-1 #2", "PMP303"): "open"}


def test_a_vanished_repeat_is_not_fixed_by_its_twin(seasons):
    seasons(ROUGH | {"area": "North"}, SMOOTH | {"area": "South"})
    for _ in range(2):
        later = seasons(SMOOTH | {"area": "South"})
        assert changes(later) == {("P-1", "PMP303"): "unverified"}
        assert [gone["values"]["area"] for gone in later["departed"]] == ["North"]


def test_repeats_that_cannot_be_told_apart_are_unverified(seasons):
    seasons(ROUGH, SMOOTH)
    assert set(changes(seasons(SMOOTH, ROUGH)).values()) == {"unverified"}
    assert set(changes(seasons(SMOOTH)).values()) == {"unverified"}


def test_audits_that_were_never_compared_still_form_a_series(seasons):
    seasons(ROUGH)
    seasons(SOUND, compare=False)
    seasons(ROUGH, compare=False)
    seasons.files.reverse()
    assert result_of(seasons(ROUGH), "PMP303")["first_seen"] == "2024-01-01"


@pytest.mark.parametrize("name", ["schema-1-least.json", "schema-1.json"])
def test_stored_audits_still_open(name):
    path = ROOT / "tests" / "history" / name
    row = SOUND | {"tag": "P-101", "liquid": "condensate", "temperature": 97, "tank_pressure": 1.0}
    for level, change in ((3.0, "open"), (5.3, "fixed")):
        done = audit(row | {"liquid_level": level}, previous=path, date="2027-12-20")
        assert done.asset("P-101").result("SUG102").change == change


@pytest.mark.parametrize(
    "text", ["", "[]", '{"schema": 2, "date": "2020-01-01", "assets": []}', '{"schema": 1}']
)
def test_what_is_no_audit_is_refused(tmp_path, text):
    (tmp_path / "old.json").write_text(text)
    with pytest.raises(AuditError, match=r"old\.json"):
        audit(SOUND, previous=tmp_path / "old.json")


def test_an_audit_from_the_future_is_refused(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps({"schema": 1, "date": "2999-01-01", "assets": []}))
    with pytest.raises(AuditError, match="after this audit"):
        audit(SOUND, previous=tmp_path / "a.json")


def test_an_older_reading_is_no_fix(seasons):
    seasons(SMOOTH | {"date": "2023-01-01"}, ROUGH | {"date": "2023-12-01"})
    assert changes(seasons(SMOOTH | {"date": "2023-01-01"})) == {("P-1", "PMP303"): "unverified"}
    assert changes(seasons(SMOOTH | {"date": "2025-06-01"})) == {("P-1", "PMP303"): "fixed"}


@pytest.mark.parametrize("failed_beside", [[], [{"date": "2021-01-01", "motor_power": 20}]])
@pytest.mark.parametrize(
    ("read_on", "change"), [("2022-12-01", "unverified"), ("2024-06-01", "fixed")]
)
def test_a_later_nameplate_makes_no_old_reading_new(seasons, failed_beside, read_on, change):
    rows = [{"date": "2023-12-01", "vibration": 19}, *failed_beside]
    seasons(*({"tag": "P-1"} | row for row in rows))
    later = seasons(
        {"tag": "P-1", "date": read_on, "vibration": 1},
        {"tag": "P-1", "date": "2024-12-01", "motor_power": 20},
    )
    assert set(changes(later).values()) == {change}


def test_a_rule_that_lost_its_data_and_so_stopped_applying_leaves_no_sound_asset(seasons):
    solids = {"solids_by_volume [%]": 25, "solids_density [kg/m3]": 2650}
    assert result_of(seasons(SOUND | solids), "MIN101")["status"] == "fail"
    later = seasons(SOUND)
    assert changes(later)["P-1", "MIN101"] == "unverified"
    assert later["assets"][0]["verdict"] == "unchecked"
