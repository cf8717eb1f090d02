"""The farmer's page costs about the same with ten years of data as with one month, and a
ten-year chart at most three times a one-week chart.

One month goes through the host as a device would send it. Its records and sums are then copied
back in time to fill ten years, since ingesting that much would take several minutes.
"""

import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from sqlalchemy import insert, literal, select

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.records import START_S, fill_history
from support.site import Site
from windpump.language import Locale
from windpump.machine import load_machine
from windpump.service import accounts
from windpump.service.pumps import add_pump
from windpump.store import pumps, rollups, tables
from windpump.web.charts import history_charts
from windpump.web.period import choose_period, read_trace

MOST_FARMER_RATIO, MOST_CHART_RATIO = 1.3, 3.0
MONTH_DAYS, MONTHS = 30, 122
MONTH_S = MONTH_DAYS * 86400
ROUNDS = 25


def one_month(site):
    pump = add_pump(site.store, "North", load_machine("rope-pump"), START_S)
    site.now_s = fill_history(site.store, pump, START_S, 24 * MONTH_DAYS).now_s - 1
    accounts.add_account(site.store, "keeper", None)


def copy_back(site):
    pump, records = site.pump("North"), tables.records
    with site.store.write() as db:
        hours, days = (db.execute(select(table)).all() for table in (tables.hours, tables.days))
        total = np.zeros_like(np.frombuffer(days[0].data))
        for back in range(MONTHS - 1, -1, -1):
            shift_s, day_rows = back * MONTH_S, []
            for day in days:
                row = np.frombuffer(day.data)
                day_rows.append(rollups.Day(day.start_s - shift_s, day.end_s - shift_s, row, total))
                total = rollups.joined(total, row)
            hour_rows = {hour.start_s - shift_s: np.frombuffer(hour.data, "<f4") for hour in hours}
            rollups.save(db, pump, days[0].parts, hour_rows, day_rows)
            if back:
                moved = {"journal": literal(1000 + back), "start_s": records.c.start_s - shift_s}
                copy = select(*(moved.get(column.name, column) for column in records.c))
                copy = copy.where(records.c.start_s >= START_S)
                db.execute(insert(records).from_select(list(records.c), copy))
        pumps.change(db, pump, added_s=START_S - (MONTHS - 1) * MONTH_S)
        return rollups.totals(db, pump).seconds / 86400 / 365.25


def page(client, path):
    return lambda: client.get(path).raise_for_status()


def charts_alone(site, preset):
    pump = site.pump("North")

    def draw():
        with site.store.read() as db:
            period = choose_period(db, pump, site.now_s, preset)
            return history_charts(read_trace(db, pump, period), period, Locale())

    return draw


def compare(title, base, other, most):
    """The two take turns, so that a busy machine slows both alike."""
    costs_ms = {base: [], other: []}
    for _ in range(ROUNDS):
        for work, taken in costs_ms.items():
            began_s = time.process_time()
            work()
            taken.append(1000 * (time.process_time() - began_s))
    base_ms, other_ms = (statistics.median(taken) for taken in costs_ms.values())
    ratio = other_ms / base_ms
    print(f"{title}: {base_ms:.1f} ms, {other_ms:.1f} ms; ratio {ratio:.2f} (at most {most})")
    return ratio <= most


def main():
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        young, old = (stack.enter_context(Site(Path(folder, name))) for name in ("young", "old"))
        one_month(young)
        one_month(old)
        print(f"The long history holds {copy_back(old):.1f} years of ten-minute records.")
        farmers = [page(stack.enter_context(s.stranger()), s.link("North")) for s in (young, old)]
        client, path = stack.enter_context(old.maintainer()), old.path("North", "/charts")
        met = [
            compare("Farmer's page, one month and ten years", *farmers, MOST_FARMER_RATIO),
            compare(
                "Charts page, one week and ten years",
                *(page(client, f"{path}?period={preset}") for preset in ("week", "all")),
                MOST_CHART_RATIO,
            ),
            compare(
                "Its three time charts alone",
                *(charts_alone(old, preset) for preset in ("week", "all")),
                MOST_CHART_RATIO,
            ),
        ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
