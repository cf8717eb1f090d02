from support.life_study import Study


def test_a_small_fleet_learns_its_ropes_and_beats_a_fixed_interval():
    ours, fixed = (Study(policy, 0.5, pumps=16, years=5) for policy in ("windpump", "18 months"))
    assert 0.7 <= ours.coverage()[0] <= 0.9
    assert ours.learned["cost"] < fixed.learned["cost"]
    assert ours.learned["rope failures"] <= 0.3 * fixed.learned["rope failures"]
    assert ours.learned["visits"] <= 0.7 * ours.learned["jobs"]
