"""What pumps delivered over a period, what they lost, and what it cost."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from windpump.health.alerts import iso_time
from windpump.maintenance.actions import REPLACE
from windpump.maintenance.jobs import STOPPING_ALERTS
from windpump.store import Store, alerts, records, rollups, service_log
from windpump.store.alerts import StoredAlert
from windpump.store.pumps import Pump, all_pumps


@dataclass(frozen=True)
class Figures:
    """Of one pump or many. A ratio is None where there is nothing to divide by."""

    water_m3: float
    measured_s: float
    windy_s: float
    windy_pumping_s: float
    lost_m3: dict[str, float]  # by likeliest cause
    repairs_s: tuple[float, ...]  # from each breakdown's alert to its end
    still_stopped: int
    services: int
    services_without_cost: int
    failures: int
    cost: float

    @property
    def availability(self) -> float | None:
        """The share of the time with wind enough to pump in which water flowed."""
        return self.windy_pumping_s / self.windy_s if self.windy_s > 0 else None

    @property
    def mean_repair_s(self) -> float | None:
        return sum(self.repairs_s) / len(self.repairs_s) if self.repairs_s else None

    @property
    def cost_per_m3(self) -> float | None:
        return self.cost / self.water_m3 if self.water_m3 > 0 else None

    def to_json(self) -> dict[str, object]:
        return {
            "water_m3": self.water_m3,
            "measured_hours": self.measured_s / 3600,
            "windy_hours": self.windy_s / 3600,
            "availability": self.availability,
            "water_lost_m3": self.lost_m3,
            "repairs": len(self.repairs_s),
            "mean_repair_hours": self.mean_repair_s and self.mean_repair_s / 3600,
            "still_stopped": self.still_stopped,
            "services": self.services,
            "services_without_cost": self.services_without_cost,
            "failures": self.failures,
            "cost": self.cost,
            "cost_per_m3": self.cost_per_m3,
        }


@dataclass(frozen=True)
class Report:
    from_s: float
    until_s: float
    pumps: list[tuple[Pump, Figures]]
    fleet: Figures

    def to_json(self) -> dict[str, object]:
        return {
            "from": iso_time(self.from_s),
            "until": iso_time(self.until_s),
            "pumps": [{"pump": pump.name, **figures.to_json()} for pump, figures in self.pumps],
            "fleet": self.fleet.to_json(),
        }


def make_report(
    store: Store, pumps: Sequence[Pump] | None, from_s: float, until_s: float
) -> Report:
    """For these pumps, or with None for the whole fleet."""
    with store.read() as db:
        chosen = all_pumps(db) if pumps is None else pumps
        each = [(pump, _figures(db, pump, from_s, until_s)) for pump in chosen]
    return Report(from_s, until_s, each, _summed([figures for _, figures in each]))


def first_time_s(store: Store, pumps: Sequence[Pump], now_s: float) -> float:
    """When the records of these pumps begin."""
    with store.read() as db:
        firsts_s = [rollups.first_day_s(db, pump) or pump.added_s for pump in pumps]
    return min(firsts_s, default=now_s)


def _figures(db: Connection, pump: Pump, from_s: float, until_s: float) -> Figures:
    first, last = (rollups.totals(db, pump, time_s) for time_s in (from_s, until_s))
    history = alerts.history(db, pump, from_s, until_s)
    log = [entry for entry in service_log.entries(db, pump) if from_s <= entry.at_s <= until_s]
    # An open alert has counted its loss up to the end of the records.
    newest = records.newest(db, pump)
    records_end_s = newest.end_s if newest else until_s
    lost_m3: Counter[str] = Counter()
    for alert in history:
        if litres := alert.evidence.get("lost_litres", 0.0):
            share = _share_within(alert, from_s, until_s, records_end_s)
            lost_m3.update({_cause(alert): share * litres / 1000})
    ends_s = [
        (alert.opened_s, math.inf if alert.closed_s is None else alert.closed_s)
        for alert in history
        if alert.kind in STOPPING_ALERTS and _cause(alert) != "dry-well"
    ]
    return Figures(
        water_m3=max(0.0, last.litres - first.litres) / 1000,
        measured_s=last.seconds - first.seconds,
        windy_s=last.windy_s - first.windy_s,
        windy_pumping_s=last.windy_pumping_s - first.windy_pumping_s,
        lost_m3=dict(lost_m3.most_common()),
        repairs_s=tuple(end_s - start_s for start_s, end_s in ends_s if end_s <= until_s),
        still_stopped=int(any(end_s > until_s for _, end_s in ends_s)),
        services=len(log),
        services_without_cost=sum(entry.cost is None for entry in log),
        failures=sum(entry.failed for entry in log if entry.action == REPLACE),
        cost=math.fsum(entry.cost or 0.0 for entry in log),
    )


def _cause(alert: StoredAlert) -> str:
    return alert.causes[0] if alert.causes else alert.kind


def _share_within(alert: StoredAlert, from_s: float, until_s: float, records_end_s: float) -> float:
    """The loss of an alert that crosses the period's edge is shared out by time."""
    end_s = records_end_s if alert.closed_s is None else alert.closed_s
    if end_s <= alert.opened_s:
        return 1.0
    within_s = min(end_s, until_s) - max(alert.opened_s, from_s)
    return max(0.0, within_s) / (end_s - alert.opened_s)


def _summed(each: Sequence[Figures]) -> Figures:
    lost_m3: Counter[str] = Counter()
    for figures in each:
        lost_m3.update(figures.lost_m3)
    apart = {"lost_m3", "repairs_s"}
    return Figures(
        lost_m3=dict(lost_m3.most_common()),
        repairs_s=tuple(seconds for figures in each for seconds in figures.repairs_s),
        **{
            name: sum(getattr(figures, name) for figures in each)
            for name in Figures.__annotations__.keys() - apart
        },
    )
