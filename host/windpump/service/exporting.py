"""A pump's history as tables for people. No key, link or address is in any of them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from windpump.files.log import DURATION, MEASUREMENTS
from windpump.files.sheets import Cell, write_sheets
from windpump.files.writer import log_rows
from windpump.health.alerts import iso_time
from windpump.store import Store, alerts, history, rollups, service_log
from windpump.store.pumps import Pump

_LOG_COLUMNS = (*MEASUREMENTS, "seconds", "litres", "battery_v", "well_level_m", "tank_level_m")
_DAY_COLUMNS = ("seconds", "litres", "expected_litres", "pumping_s", "wind_m_s", "gust_m_s", "rpm")
_PAGE_ROWS = 5000
Rows = Iterator[Sequence[Cell]]


def export(
    store: Store, pump: Pump, path: Path, tables: Sequence[str], from_s: float, until_s: float
) -> dict[str, int]:
    """Writes these of `log`, `days`, `alerts` and `services`, and gives the rows in each."""
    period = _Period(store, pump, from_s, until_s)
    write_sheets(path, {name: period.sheet(name) for name in tables})
    return {name: period.rows[name] for name in tables}


@dataclass
class _Period:
    store: Store
    pump: Pump
    from_s: float
    until_s: float
    rows: Counter[str] = field(default_factory=Counter)

    def sheet(self, name: str) -> Rows:
        tables = {"log": self._log, "days": self._days, "alerts": self._alerts}
        rows = (tables | {"services": self._services})[name]()
        yield [*next(rows), "pump"]
        for row in rows:
            self.rows[name] += 1
            yield [*row, self.pump.name]

    def _log(self) -> Rows:
        yield ["time", *(DURATION if name == "seconds" else name for name in _LOG_COLUMNS)]
        from_s, until_s = math.ceil(self.from_s), math.ceil(self.until_s)
        while True:
            with self.store.read() as db:
                items = history.page(db, self.pump, from_s, until_s, _PAGE_ROWS)
            if not items:
                return
            found, from_s = history.as_intervals(self.pump, items), items[-1].start_s + 1
            yield from log_rows(found.start_s, [getattr(found, name) for name in _LOG_COLUMNS])

    def _days(self) -> Rows:
        yield ["day", *(DURATION if name == "seconds" else name for name in _DAY_COLUMNS)]
        with self.store.read() as db:
            days = rollups.days(db, self.pump, self.from_s, self.until_s)
        for day in days:
            date = datetime.fromtimestamp(day.start_s, ZoneInfo(self.pump.timezone)).date()
            values = (getattr(day, name) for name in _DAY_COLUMNS)
            yield [date.isoformat(), *(None if math.isnan(x) else x for x in values)]

    def _alerts(self) -> Rows:
        yield ["opened", "closed", "kind", "part", "causes"]
        with self.store.read() as db:
            found = alerts.history(db, self.pump, self.from_s, self.until_s)
        for each in found:
            closed = None if each.closed_s is None else iso_time(each.closed_s)
            yield [iso_time(each.opened_s), closed, each.kind, each.subject, " ".join(each.causes)]

    def _services(self) -> Rows:
        yield ["time", "part", "action", "failed", "cost", "note"]
        with self.store.read() as db:
            log = service_log.entries(db, self.pump)
        for each in log:
            if self.from_s <= each.at_s < self.until_s:
                failed = "yes" if each.failed else "no"
                yield [iso_time(each.at_s), each.part, each.action, failed, each.cost, each.note]
