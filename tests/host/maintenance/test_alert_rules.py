import pytest

from windpump.health.symptoms import Symptom, Trends
from windpump.machine import load_machine
from windpump.maintenance.due import due_changes
from windpump.maintenance.life import PartLife
from windpump.maintenance.life_inputs import InUse
from windpump.maintenance.pace import DAY_S
from windpump.maintenance.symptoms import part_symptoms

MACHINE = load_machine("rope-pump")


def changes(replace_day, standing=(), used=0.4):
    rope = PartLife("rope", "rope", used, due_s=400 * DAY_S, replace_s=replace_day * DAY_S)
    return due_changes(MACHINE, [rope], standing, 0.0)


def test_part_due_opens_a_lead_time_and_two_weeks_ahead_and_does_not_flap():
    assert changes(29) == changes(1, used=0.05) == []
    [opened] = changes(28)
    assert (opened.kind, opened.subject, opened.is_open) == ("part-due", "rope", True)
    assert changes(60, [opened]) == []
    [closed] = changes(200, [opened])
    assert (closed.identity, closed.is_open) == (opened.identity, False)


@pytest.mark.parametrize(
    ("level", "a_day", "day", "blamed"),
    [
        (0.15, 0.004, 30, True),
        (0.15, 0.002, 30, False),  # within its noise
        (0.03, 0.004, 30, False),  # still slight
        (0.30, 0.0, 30, False),  # the new part did not cure it
        (0.30, 0.0, 120, True),
    ],
)
def test_drag_is_put_down_to_the_most_used_bearing_once_it_is_clear(level, a_day, day, blamed):
    in_use = {part.name: InUse(0.0) for part in MACHINE.parts}
    in_use["pump shaft bearing D"] = InUse(0.0, 0.5)
    trends = Trends(None, None, Symptom(level, day * DAY_S, a_day / DAY_S, 0.001 / DAY_S))
    assert list(part_symptoms(MACHINE, trends, in_use)) == ["pump shaft bearing D"] * blamed
