"""The schedule for 1,000 pumps against that for 100, and a pump's lives against its history."""

import random
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.records import START_S, Recorder
from windpump.machine import load_machine
from windpump.maintenance import log_service, plan_schedule, pump_lives
from windpump.maintenance.pace import DAY_S
from windpump.maintenance.planner import Terms
from windpump.service import catch_up
from windpump.service.ingest import ingest_batches
from windpump.service.pumps import add_pump
from windpump.store import Store

MOST_FLEET_GROWTH = 12
MOST_HISTORY_GROWTH = 1.3
MACHINE = load_machine("rope-pump")


def record_days(store, pump, days, every_days, wind_m_s=8.0):
    """One record on each of those days: lives are read from daily sums, however full they are."""
    recorder = Recorder(pump.model)
    for _ in range(days // every_days):
        batch = recorder.batch([recorder.record(wind_m_s)])
        ingest_batches(store, pump, [batch], recorder.now_s)
        recorder.restart(every_days * 86400 - 600)


def fill_fleet(store, pumps, now_s):
    """Every fleet has the same area, so the larger is the denser too."""
    draw = random.Random(1)
    for number in range(pumps):
        place = draw.uniform(0, 2), draw.uniform(0, 2)
        pump = add_pump(store, f"pump {number}", MACHINE, START_S, position=place)
        record_days(store, pump, 180, 60, draw.choice((5.5, 6.0, 7.0)))
        log_service(store, pump, "rope", "replace", now_s, now_s - draw.uniform(0, 170) * DAY_S)
    catch_up(store, now_s)


def seconds(work, times):
    start = time.process_time()
    for _ in range(times):
        work()
    return (time.process_time() - start) / times


def fleet_growth(folder):
    now_s = START_S + 180 * DAY_S
    with Store.open(folder / "100") as small, Store.open(folder / "1000") as large:
        fill_fleet(small, 100, now_s)
        fill_fleet(large, 1000, now_s)

        def plan(store, pumps):
            return plan_schedule(store, now_s, days=365, terms=Terms(visits_per_day=pumps // 25))

        visits = len(plan(large, 1000).visits)
        # Equal work in turns, so that a busy spell weighs on both alike.
        turns = [
            (seconds(lambda: plan(small, 100), 10), seconds(lambda: plan(large, 1000), 1))
            for _ in range(3)
        ]
    small_s, large_s = map(min, zip(*turns, strict=True))
    print(
        f"A year's schedule for 1,000 pumps ({visits:,} visits) takes {large_s:.2f} s, "
        f"x{large_s / small_s:.1f} that for 100 (target {MOST_FLEET_GROWTH} or less)"
    )
    return large_s / small_s <= MOST_FLEET_GROWTH


def history_growth(folder):
    with Store.open(folder / "history") as store:
        pumps = {days: add_pump(store, str(days), MACHINE, START_S) for days in (730, 3650)}
        for days, pump in pumps.items():
            record_days(store, pump, days, 2)
        catch_up(store, START_S + 3650 * DAY_S)

        def lives_s(days):
            return seconds(lambda: pump_lives(store, pumps[days], START_S + days * DAY_S), 50)

        short_s, long_s = map(
            min, zip(*[(lives_s(730), lives_s(3650)) for _ in range(4)], strict=True)
        )
    print(
        f"A pump's lives take {1000 * long_s:.1f} ms after ten years, x{long_s / short_s:.2f} "
        f"that after two (target {MOST_HISTORY_GROWTH} or less)"
    )
    return long_s / short_s <= MOST_HISTORY_GROWTH


def main():
    with tempfile.TemporaryDirectory() as name:
        met = [fleet_growth(Path(name)), history_growth(Path(name))]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
