"""Fleet mode makes a pump-year in ten seconds, and the plant leaves the bench its speed."""

import resource
import sys
import time
from dataclasses import replace

import numpy as np

from windpump.bench.fleet import simulate_log
from windpump.bench.plant.faults import Event
from windpump.bench.plant.plant import Plant
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.weather import Climate
from windpump.machine import load_machine, shipped_machines

DAY_S = 86_400
YEAR_S = 365 * DAY_S
COMPARED_S = 20 * DAY_S
MOST_YEAR_S = 10
MOST_PLANT_US = 25
MOST_DIFFERENCE = 0.03
EVENTS = (Event(100 * DAY_S, "piston-wear", onset_s=90 * DAY_S), Event(300 * DAY_S, "dry-well"))


def timed(function, *arguments):
    start_s = time.process_time()
    return function(*arguments), time.process_time() - start_s


def play(setup):
    """The water and the mean speed, by the plant that drives the firmware."""
    plant = Plant(setup)
    stretches = (plant.advance(3600) for _ in range(setup.duration_s // 3600))
    return np.mean([(each.flow_l_min.mean(), each.rpm.mean()) for each in stretches], axis=0)


def measure(name):
    year = Setup(machine=load_machine(name), wind=Climate(7.0), duration_s=YEAR_S, events=EVENTS)
    short = replace(year, duration_s=COMPARED_S)
    _, year_s = timed(simulate_log, year)
    played, plant_s = timed(play, short)
    truth = simulate_log(short).truth
    water, speed = np.array([truth.flow_l_min.mean(), truth.rpm.mean()]) / played - 1
    plant_us = 1e6 * plant_s / COMPARED_S
    print(
        f"{name}: a pump-year in {year_s:.1f} s (target {MOST_YEAR_S}), "
        f"{plant_us * YEAR_S / 1e6 / year_s:.0f} times as fast as the plant, whose second takes "
        f"{plant_us:.1f} us (target {MOST_PLANT_US}); against it, water {water:+.1%} and "
        f"speed {speed:+.1%} (target {MOST_DIFFERENCE:.0%})"
    )
    agrees = max(abs(water), abs(speed)) <= MOST_DIFFERENCE
    return year_s <= MOST_YEAR_S and plant_us <= MOST_PLANT_US and agrees


def main():
    met = [measure(name) for name in shipped_machines()]
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6
    print(f"peak memory {peak_mb:.0f} MB")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
