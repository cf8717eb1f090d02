"""The water of the last few days, beside that of a usual day."""

import statistics
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from windpump.store import rollups
from windpump.store.pumps import Pump

USUAL_OVER_DAYS = 28
FEWEST_USUAL_DAYS = 3
WHOLE_DAY_S = 20 * 3600


@dataclass(frozen=True)
class WaterDay:
    start_s: int
    litres: float | None  # None if nothing was measured, which is not the same as no water


@dataclass(frozen=True)
class Water:
    """`week` ends with today. `usual_litres` is the median of recent fully measured days."""

    week: list[WaterDay]
    usual_litres: float | None

    @property
    def today_litres(self) -> float | None:
        return self.week[-1].litres


def midnight_s(day: date, zone: ZoneInfo) -> int:
    return round(datetime.combine(day, time(), zone).timestamp())


def recent_water(db: Connection, pump: Pump, now_s: float) -> Water:
    zone = ZoneInfo(pump.timezone)
    today = datetime.fromtimestamp(now_s, zone).date()
    from_s = midnight_s(today - timedelta(USUAL_OVER_DAYS), zone)
    days = {
        datetime.fromtimestamp((day.start_s + day.end_s) / 2, zone).date(): day
        for day in rollups.days(db, pump, from_s, midnight_s(today + timedelta(1), zone))
    }
    whole = [day.litres for on, day in days.items() if on < today and day.seconds >= WHOLE_DAY_S]
    week = [today - timedelta(back) for back in range(6, -1, -1)]
    return Water(
        [WaterDay(midnight_s(on, zone), days[on].litres if on in days else None) for on in week],
        statistics.median(whole) if len(whole) >= FEWEST_USUAL_DAYS else None,
    )
