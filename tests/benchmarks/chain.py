"""The whole chain at 3,000 times real time, and a month of the firmware within its budgets.

The month is the slow part, at about ten minutes. Give a smaller number of days to shorten it.
"""

import resource
import sys
import time
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from pumpcore.shorthand import Shorthand
from support.scenarios import scenario
from windpump.bench.plant.weather import Climate
from windpump.bench.rig.virtual_board import HEAP_KIB, VirtualBoard
from windpump.bench.runner import open_rig, play, run_scenario

DAY_S = 86_400
LEAST_SPEED = 3000
MOST_RECORD_BYTES = 120
MOST_MONTH_BYTES = 1_500_000
MOST_HEAP_DRIFT_BYTES = 1024
LEAST_FLASH_YEARS = 20
ERASES_IN_A_LIFE = 100_000  # of a block, as the makers of both boards' flash chips state
BLOCK_BYTES = 4096


def children_cpu_s():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def speed():
    """In a wind that keeps the rotor turning, which is the firmware's hardest work."""
    day = scenario("1 day", ("20 h", "rope-break"), wind="9 m/s")
    with open_rig(day) as rig:
        began_s, before_s = time.perf_counter(), children_cpu_s()
        result = play(rig)
        times = DAY_S / (time.perf_counter() - began_s)
        rig.power_off()
        tick_us = 1e6 * (children_cpu_s() - before_s) / DAY_S
    print(
        f"whole chain on {result.outcome.runtime} in {HEAP_KIB} KiB: {times:,.0f} times real time "
        f"(target {LEAST_SPEED:,}); {tick_us:.0f} us of the board's process a tick, all in"
    )
    return result.passed and times >= LEAST_SPEED


def erases_by_block(board):
    """The virtual flash keeps a count for each block after the blocks themselves."""
    image = (board.folder / "flash.bin").read_bytes()
    return np.frombuffer(image[len(image) // (BLOCK_BYTES + 4) * BLOCK_BYTES :], "<u4")


def month(days):
    with open_rig(replace(scenario("1 day"), wind=Climate(7.0), duration_s=days * DAY_S)) as rig:
        result = play(rig)
        erases = erases_by_block(rig.board)
    made, reports = result.outcome.made, [report for _, report in result.outcome.reports]
    used = HEAP_KIB * 1024 - np.array([report.free_heap_bytes for report in reports])
    first, *_, last = (part.max() for part in np.array_split(used, 6))
    runs = pairwise(each.record for each in made)
    record_bytes = np.mean([len(Shorthand(last).shorten(record)) + 6 for last, record in runs])
    month_bytes = sum(report.mqtt_bytes for report in reports) * 30 / days
    years = ERASES_IN_A_LIFE / erases.max() * days / 365
    print(
        f"{days} days: heap in use at most {first:,} bytes in the first sixth and {last:,} in the "
        f"last; {record_bytes:.0f} bytes a record in flash (target {MOST_RECORD_BYTES}); "
        f"{month_bytes / 1e6:.2f} MB of MQTT a month (target {MOST_MONTH_BYTES / 1e6}); "
        f"{erases.sum() / len(made):.1f} erases a record, and the most worn block lasts "
        f"{years:.0f} years (target {LEAST_FLASH_YEARS})"
    )
    return (
        result.passed
        and result.outcome.starts == 1
        and last - first <= MOST_HEAP_DRIFT_BYTES
        and record_bytes <= MOST_RECORD_BYTES
        and month_bytes <= MOST_MONTH_BYTES
        and years >= LEAST_FLASH_YEARS
    )


def heap_with_code():
    """No target: it shows what reading the bytecode in place spares this 64-bit MicroPython."""
    for heap_kib in range(HEAP_KIB, 4 * HEAP_KIB, 16):
        board = partial(VirtualBoard, heap_kib=heap_kib, code_place="heap")
        if run_scenario(scenario("2 h"), board).passed:
            print(f"with its bytecode in the heap too, the firmware runs in {heap_kib} KiB")
            return


def main(days=30):
    met = [speed(), month(int(days))]
    heap_with_code()
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
