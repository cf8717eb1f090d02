"""What can be said of the parts that have no date: fatigue so far, and recent overloads."""

from collections.abc import Iterable
from dataclasses import dataclass

from windpump.maintenance.life import PartLife
from windpump.maintenance.pace import DAY_S
from windpump.models.wear import wear_parts
from windpump.store import Store, rollups
from windpump.store.pumps import Pump

RECENT_DAYS = 30


@dataclass(frozen=True)
class Fatigue:
    """`life_used` is None where no damage is counted. `hours_over_limit` is how many recent hours
    held a load above the endurance limit, however briefly; None where there is no such limit.
    """

    name: str
    life_used: float | None
    hours_over_limit: int | None


def undated_parts(
    store: Store, pump: Pump, lives: Iterable[PartLife], now_s: float
) -> list[Fatigue]:
    """The most used first, and last those that are not counted."""
    counted = {wear.name: wear for wear in wear_parts(pump.model)}
    with store.read() as db:
        hours = rollups.hours(db, pump, now_s - RECENT_DAYS * DAY_S, now_s)

    def fatigue(life: PartLife) -> Fatigue:
        if life.name not in counted:
            return Fatigue(life.name, life.life_used or None, None)
        if not counted[life.name].threshold:
            return Fatigue(life.name, life.life_used, None)
        # Below its endurance limit a part takes no damage, so any damage shows an overload.
        over = sum(hour.end_s > life.since_s and hour.use.get(life.name, 0) > 0 for hour in hours)
        return Fatigue(life.name, life.life_used, over)

    undated = (fatigue(life) for life in lives if life.due_s is None)
    return sorted(undated, key=lambda each: (each.life_used is None, -(each.life_used or 0)))
