"""The visits that stored pumps need over a horizon, and the spares to have ready."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from windpump.errors import InputError
from windpump.health.alerts import Alert, iso_time
from windpump.maintenance.dates import fleet_zone
from windpump.maintenance.jobs import STOPPED, Job, pump_jobs
from windpump.maintenance.laws import learned_laws
from windpump.maintenance.pace import DAY_S
from windpump.maintenance.planner import Site, Terms, plan_calls
from windpump.maintenance.review import lives_of
from windpump.maintenance.usage import Usage
from windpump.store import Store, alerts, maintenance_notes, service_log
from windpump.store.pumps import Pump, all_pumps

LONGEST_DAYS = 1830
_TERMS = "terms-1"


@dataclass(frozen=True)
class Visit:
    """`day_s` is noon of that day. `ordinal` counts the pump's visits, made and planned."""

    pump: Pump
    day: date
    day_s: float
    trip: int
    ordinal: int
    jobs: list[Job]
    travel_cost: float
    work_cost: float

    @property
    def cost(self) -> float:
        return self.travel_cost + self.work_cost + sum(job.price for job in self.jobs)

    @property
    def is_stopped(self) -> bool:
        return any(job.rank == STOPPED for job in self.jobs)

    def to_json(self) -> dict[str, object]:
        return {
            "pump": self.pump.name,
            "date": self.day.isoformat(),
            "trip": self.trip,
            "stopped": self.is_stopped,
            "jobs": [_job_json(job) for job in self.jobs],
            "travel_cost": round(self.travel_cost, 2),
            "cost": round(self.cost, 2),
        }


@dataclass(frozen=True)
class Spare:
    """`price` is for all `count` of them. `order_by_s` is in time for the first."""

    part: str
    designation: str | None
    count: int
    price: float
    order_by_s: float


@dataclass(frozen=True)
class Schedule:
    """`unplaced` jobs are due within the horizon, but every day that they could take is full."""

    first_day: date
    days: int
    terms: Terms
    visits: list[Visit]
    spares: list[Spare]
    unplaced: list[tuple[Pump, Job]] = field(default_factory=list)

    @property
    def cost(self) -> float:
        return sum(visit.cost for visit in self.visits)

    def to_json(self) -> dict[str, object]:
        return {
            "from": self.first_day.isoformat(),
            "days": self.days,
            "terms": asdict(self.terms),
            "visits": [visit.to_json() for visit in self.visits],
            "spares": [
                {
                    "part": spare.part,
                    "designation": spare.designation,
                    "count": spare.count,
                    "price": round(spare.price, 2),
                    "order_by": iso_time(spare.order_by_s),
                }
                for spare in self.spares
            ],
            "unplaced": [{"pump": pump.name, **_job_json(job)} for pump, job in self.unplaced],
            "cost": round(self.cost, 2),
        }


def fleet_terms(store: Store) -> Terms:
    with store.read() as db:
        return Terms(**maintenance_notes.of_fleet(db, _TERMS))


def keep_terms(store: Store, terms: Terms) -> None:
    with store.write() as db:
        maintenance_notes.keep_for_fleet(db, _TERMS, asdict(terms))


def plan_schedule(
    store: Store,
    now_s: float,
    pumps: Sequence[Pump] | None = None,
    days: int = 90,
    terms: Terms | None = None,
) -> Schedule:
    """For these pumps or the whole fleet. Days are those of the commonest time zone among them."""
    if not 1 <= days <= LONGEST_DAYS:
        raise InputError(f"A schedule of {days} days is out of range. Give 1 to {LONGEST_DAYS}.")
    terms = terms or fleet_terms(store)
    with store.read() as db:
        pumps = all_pumps(db) if pumps is None else pumps
        sites = _sites(db, pumps, now_s)
        made = [_visits_made(db, pump) for pump in pumps]
    zone = fleet_zone(pumps)
    today = datetime.fromtimestamp(now_s, zone).date()
    today_s = datetime.combine(today, time(), zone).timestamp()

    plan, visits = plan_calls(sites, today_s, days, terms), []
    for call in plan.calls:
        made[call.site] += 1
        visits.append(
            Visit(
                pump=pumps[call.site],
                day=today + timedelta(days=call.day),
                day_s=today_s + (call.day + 0.5) * DAY_S,
                trip=call.trip,
                ordinal=made[call.site],
                jobs=call.jobs,
                travel_cost=call.travel_cost,
                work_cost=terms.job_cost * len(call.jobs),
            )
        )
    unplaced = [(pumps[site], job) for site, job in plan.unplaced]
    return Schedule(today, days, terms, visits, _spares(visits, now_s), unplaced)


def _sites(db: Connection, pumps: Sequence[Pump], now_s: float) -> list[Site]:
    laws, sites = learned_laws(db), []
    open_alerts = defaultdict(list)
    for stored in alerts.open_alerts(db, pumps[0] if len(pumps) == 1 else None):
        open_alerts[stored.pump_number].append(Alert(**stored.fields()))
    for pump in pumps:
        usage = Usage(db, pump, now_s)
        lives = lives_of(db, pump, usage, laws, now_s)
        jobs = pump_jobs(pump.machine, lives, usage.done, usage.since_s, open_alerts[pump.number])
        if pump.latitude is None or pump.longitude is None:
            sites.append(Site(jobs))
        else:
            sites.append(Site(jobs, (pump.latitude, pump.longitude)))
    return sites


def _visits_made(db: Connection, pump: Pump) -> int:
    """Work that is backdated by more than a month is history, and was never a planned visit."""
    zone = ZoneInfo(pump.timezone)
    return len(
        {
            datetime.fromtimestamp(entry.at_s, zone).date()
            for entry in service_log.entries(db, pump)
            if entry.logged_s - entry.at_s < 31 * DAY_S
        }
    )


def _spares(visits: Sequence[Visit], now_s: float) -> list[Spare]:
    """Parts of one kind and designation are one spare, wherever they sit."""
    needs: dict[tuple[str, str], list[tuple[Job, float]]] = defaultdict(list)
    for visit in visits:
        for job in visit.jobs:
            if job.spare:
                order_by_s = max(now_s, visit.day_s - job.spare.lead_time_s)
                needs[job.spare.kind, job.designation or job.part].append((job, order_by_s))
    spares = [
        Spare(
            part=", ".join(sorted({job.part for job, _ in uses})),
            designation=uses[0][0].designation,
            count=len(uses),
            price=sum(job.price for job, _ in uses),
            order_by_s=min(order_by_s for _, order_by_s in uses),
        )
        for uses in needs.values()
    ]
    return sorted(spares, key=lambda spare: (spare.order_by_s, spare.part))


def _job_json(job: Job) -> dict[str, object]:
    return {
        "action": job.action,
        "part": job.part,
        "designation": job.designation,
        "reason": job.reason,
        "due": iso_time(job.due_s),
        "price": job.price,
    }
