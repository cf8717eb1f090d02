"""For those who watch the host itself: a health check, and metrics for Prometheus."""

from collections import Counter
from collections.abc import Iterator

from fastapi import APIRouter, Depends, HTTPException, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from windpump import __version__
from windpump.service.condition import Condition, Standing, fleet_standings
from windpump.store import live, pumps, rollups
from windpump.web.api import shapes
from windpump.web.api.tokens import reader
from windpump.web.site import Site, TheSite

router = APIRouter(generate_unique_id_function=lambda route: route.name)
_GAUGES = {
    "data_age_seconds": "The age of the newest reading.",
    "wind_meters_per_second": "The wind, while the reading is current.",
    "rotor_rpm": "The rotor's speed, while the reading is current.",
    "flow_liters_per_minute": "The flow, while the reading is current.",
    "device_backlog_records": "Records that the device has yet to deliver.",
}


@router.get("/health", responses={503: {"model": shapes.Failure}})
def health(site: TheSite) -> dict[str, str]:
    """200 while the database answers and the host hears its broker. It needs no token."""
    with site.store.read() as db:
        pumps.by_number(db, 1)
    if not site.hears_broker():
        raise HTTPException(503, "The host is not connected to its broker.")
    return {"status": "ok"}


@router.get("/metrics", dependencies=[Depends(reader)], response_class=PlainTextResponse)
def metrics(site: TheSite) -> Response:
    """In Prometheus's text format."""
    return Response(generate_latest(_Fleet(site)), media_type="text/plain; version=0.0.4")


class _Fleet(Collector):
    def __init__(self, site: Site) -> None:
        self._site = site

    def collect(self) -> Iterator[Metric]:
        with self._site.store.read() as db:
            fleet, refused = fleet_standings(db, self._site.clock()), live.refused(db)
            litres = [rollups.totals(db, standing.pump).litres for standing in fleet]
        build = _gauge("build_info", "The host's version.", "version")
        build.add_metric([__version__], 1)
        names = _gauge("pump_info", "Each pump's name.", "pump", "name")
        conditions = _gauge("pump_condition", "1 for the present condition.", "pump", "condition")
        alerts = _gauge("open_alerts", "Alerts that are open.", "pump", "kind")
        gauges = {name: _gauge(name, meaning, "pump") for name, meaning in _GAUGES.items()}
        water = CounterMetricFamily("windpump_water_liters", "Water pumped.", labels=["pump"])
        for standing, total in zip(fleet, litres, strict=True):
            pump_id = standing.pump.id
            names.add_metric([pump_id, standing.pump.name], 1)
            water.add_metric([pump_id], total)
            for condition in Condition:
                conditions.add_metric([pump_id, condition], condition is standing.condition)
            for kind, count in Counter(alert.kind for alert in standing.alerts).items():
                alerts.add_metric([pump_id, kind], count)
            for name, value in _readings(standing).items():
                gauges[name].add_metric([pump_id], value)
        yield from (build, names, conditions, alerts, water, *gauges.values(), _refusals(refused))


def _gauge(name: str, meaning: str, *labels: str) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"windpump_{name}", meaning, labels=labels)


def _readings(standing: Standing) -> dict[str, float]:
    values = {}
    if standing.age_s is not None:
        values["data_age_seconds"] = standing.age_s
    if now := standing.current:
        values["wind_meters_per_second"] = now.wind_m_s
        values["rotor_rpm"] = now.rpm
        values["flow_liters_per_minute"] = now.flow_l_min
    if status := standing.live.status:
        values["device_backlog_records"] = status.health.backlog
    return values


def _refusals(refused: dict[str, dict[str, int]]) -> Metric:
    meaning = "Messages that were refused. The pump is empty where it is not known."
    family = CounterMetricFamily("windpump_refused_messages", meaning, labels=["pump", "reason"])
    for pump_id, counts in refused.items():
        for reason, count in counts.items():
            family.add_metric([pump_id, reason], count)
    return family
