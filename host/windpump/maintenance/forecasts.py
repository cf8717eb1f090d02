"""The opt-in forecast for stored pumps: its address, its cache, and storm warnings to be sent."""

import math
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from zoneinfo import ZoneInfo

from windpump.errors import InputError
from windpump.health.alerts import iso_time
from windpump.language import Locale
from windpump.link.forecast import DAYS, ForecastError, HourlyWind, checked_address, fetch_wind
from windpump.maintenance.outlook import HOUR_S, LULL_S, Outlook, Storm, make_outlook
from windpump.maintenance.pace import DAY_S
from windpump.models.limits import safe_wind_m_s
from windpump.store import Store, alerts, maintenance_notes, rollups
from windpump.store.pumps import Pump, all_pumps

KEY_VARIABLE = "WINDPUMP_FORECAST_KEY"
_FORECAST, _WARNED = "forecast-1", "storm-warned-1"
_NO_POSITION = "The pump has no position. Give it one with `windpump pump set`."
_FRESH_S = 6 * HOUR_S
_USABLE_S = 2 * DAY_S
_WARN_AHEAD_S = 2 * DAY_S
# Once an hour, this stays within the free service's 10,000 requests a day and 600 a minute.
_MOST_REQUESTS = 400


@dataclass(frozen=True)
class PumpForecast:
    """`problem` says why there is no outlook, or why it is an old one."""

    pump: Pump
    outlook: Outlook | None
    fetched_s: float | None
    problem: str | None

    def to_json(self) -> dict[str, object]:
        return {
            "pump": self.pump.name,
            "fetched": None if self.fetched_s is None else iso_time(self.fetched_s),
            "problem": self.problem,
            **(self.outlook.to_json() if self.outlook else {}),
        }


@dataclass(frozen=True)
class StormWarning:
    pump: Pump
    storm: Storm
    safe_wind_m_s: float

    def message(self, locale: Locale) -> str:
        return locale.text(
            "{pump}: gusts of {gust} forecast from {time}, above the safe {safe}. "
            "Secure the rotor before then. (Open-Meteo.com)",
            pump=self.pump.name,
            gust=locale.wind(self.storm.gust_m_s),
            time=locale.moment(self.storm.from_s),
            safe=locale.wind(self.safe_wind_m_s),
        )


def forecast_address(store: Store) -> str | None:
    """None unless the owner has opted in."""
    with store.read() as db:
        return maintenance_notes.of_fleet(db, _FORECAST).get("url")


def set_forecast_address(store: Store, url: str | None) -> None:
    """None opts out. Any change forgets the forecasts that were fetched."""
    if url is not None and checked_address(url) == forecast_address(store):
        return
    with store.write() as db:
        maintenance_notes.forget(db, _FORECAST)
        if url is not None:
            maintenance_notes.keep_for_fleet(db, _FORECAST, {"url": url})


def pump_forecasts(store: Store, pumps: Sequence[Pump], now_s: float) -> list[PumpForecast]:
    """Fetches those that are stale, the oldest first, and asks no more once the server fails."""
    if (url := forecast_address(store)) is None:
        raise InputError(
            "The forecast is off, since it tells a weather service where the pumps are. "
            "To turn it on: windpump forecast --url https://api.open-meteo.com/v1/forecast"
        )
    with store.read() as db:
        kept = {pump.number: maintenance_notes.of_pump(db, pump, _FORECAST) for pump in pumps}
    fetched: dict[tuple[float, float], HourlyWind] = {}
    trouble, problems = None, {}
    for pump in sorted(pumps, key=lambda pump: kept[pump.number].get("fetched_s", 0.0)):
        if pump.latitude is None or pump.longitude is None:
            kept[pump.number], problems[pump.number] = {}, _NO_POSITION
            continue
        place = round(pump.latitude, 2), round(pump.longitude, 2)
        if tuple(kept[pump.number].get("place", ())) != place:
            kept[pump.number] = {}
        if 0 <= now_s - kept[pump.number].get("fetched_s", -math.inf) < _FRESH_S:
            continue
        if place not in fetched and not trouble and len(fetched) < _MOST_REQUESTS:
            try:
                fetched[place] = fetch_wind(url, *place, os.environ.get(KEY_VARIABLE))
            except ForecastError as error:
                trouble = str(error)
        if place in fetched:
            kept[pump.number] = {"place": place, "fetched_s": now_s, "wind": asdict(fetched[place])}
            with store.write() as db:
                maintenance_notes.keep_for_pump(db, pump, _FORECAST, kept[pump.number])
        else:
            problems[pump.number] = (
                trouble or "Not fetched yet, to keep within the server's limits."
            )
    return [_read(store, p, kept[p.number], problems.get(p.number), now_s) for p in pumps]


def storm_warnings(store: Store, now_s: float) -> list[StormWarning]:
    """Storms of the next two days that `mark_warned` has not seen. Empty if the forecast is off.

    It may wait for the network, so call it hourly, away from the handling of records.
    """
    if forecast_address(store) is None:
        return []
    with store.read() as db:
        pumps = all_pumps(db)
    warnings = []
    for forecast in pump_forecasts(store, pumps, now_s):
        if not (outlook := forecast.outlook) or not outlook.storms:
            continue
        with store.read() as db:
            warned_s = maintenance_notes.of_pump(db, forecast.pump, _WARNED).get("until_s", 0.0)
        for storm in outlook.storms:
            if warned_s + LULL_S < storm.from_s <= now_s + _WARN_AHEAD_S:
                warnings.append(StormWarning(forecast.pump, storm, outlook.safe_wind_m_s))
                break
    return warnings


def mark_warned(store: Store, warning: StormWarning) -> None:
    with store.write() as db:
        until = {"until_s": warning.storm.until_s}
        maintenance_notes.keep_for_pump(db, warning.pump, _WARNED, until)


def _read(
    store: Store, pump: Pump, kept: maintenance_notes.Note, problem: str | None, now_s: float
) -> PumpForecast:
    if not kept or now_s - kept["fetched_s"] > _USABLE_S:
        return PumpForecast(pump, None, None, problem)
    with store.read() as db:
        hours = rollups.hours(db, pump, now_s - DAYS * DAY_S, now_s)
        faults = {alert.kind for alert in alerts.open_alerts(db, pump)}
    measured_m_s = {
        round(hour.start_s / HOUR_S): hour.wind_m_s
        for hour in hours
        if math.isfinite(hour.wind_m_s) and "wind-sensor" not in faults
    }
    limit_m_s = safe_wind_m_s(pump.model, True)
    if "no-water" in faults:
        limit_m_s = min(limit_m_s, safe_wind_m_s(pump.model, False))
    wind, zone = HourlyWind(**kept["wind"]), ZoneInfo(pump.timezone)
    outlook = make_outlook(pump.model, wind, measured_m_s, limit_m_s, zone, now_s)
    return PumpForecast(pump, outlook, kept["fetched_s"], problem)
