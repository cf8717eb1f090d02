import pytest

from windpump.health.alerts import Alert
from windpump.service.condition import judge
from windpump.store.live import Reading


@pytest.mark.parametrize(
    ("state", "flow_l_min", "kinds", "age_s", "condition"),
    [
        ("pumping", 90, [], 2100, "pumping"),
        ("pumping", 90, [], 2101, "silent"),
        ("pumping", 90, ["part-due"], 0, "pumping"),
        ("pumping", 90, ["rope-slipping"], 0, "attention"),
        ("resting", 0, [], 0, "resting"),
        ("resting", 0, ["no-water"], 0, "stopped"),  # a calm does not mend a rope
        ("resting", 0, ["wind-sensor"], 0, "attention"),
        ("stuck", 0, ["rotor-stuck"], 0, "stopped"),
        ("no-water", 0, [], 0, "attention"),  # the host has yet to confirm it
        ("no-water", 0, ["no-water"], 9000, "silent"),
        ("unknown", 0, [], 0, "waiting"),
        ("unknown", 40, [], 0, "pumping"),
    ],
)
def test_calm_unknown_and_faulty_are_told_apart(state, flow_l_min, kinds, age_s, condition):
    reading = Reading(10_000 - age_s, state, 6.0, 100.0, flow_l_min)
    assert judge(reading, [Alert(kind, 0) for kind in kinds], 10_000, 2100) == condition
