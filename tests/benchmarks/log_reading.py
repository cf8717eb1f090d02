"""Reading a log ten times as long takes at most twelve times the time and memory."""

import csv
import sys
import tempfile
import time
import tracemalloc
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from windpump.files import Hints, LogColumns, read_log, write_log

MAX_GROWTH = 12
START_S = datetime(2020, 1, 1, tzinfo=UTC).timestamp()


def made_up_log(rows):
    wind = (7 * np.random.default_rng(1).weibull(2, rows)).round(2)
    return LogColumns(START_S + 60.0 * np.arange(rows), wind, rpm=(30 * wind).round(1))


def write_own(path, rows):
    write_log(path, made_up_log(rows))


def write_european(path, rows):
    """The slow way through the reader: local dates, a column of times and decimal commas."""
    log = made_up_log(rows)
    with path.open("w") as file:
        file.write("Date;Time;Wind (km/h)\n")
        for time_s, wind in zip(log.time_s, log.wind_m_s, strict=True):
            stamp = datetime.fromtimestamp(time_s, UTC)
            file.write(f"{stamp:%d/%m/%Y;%H:%M};{wind * 3.6:.1f}\n".replace(".", ","))


def read_ours(path):
    return read_log(path, Hints(timezone="Africa/Nairobi"))


def read_plainly(path):
    """The peer: the standard library, told the layout, with no checks."""
    with path.open() as file:
        rows = csv.reader(file)
        next(rows)
        return np.array(
            [(datetime.fromisoformat(t).timestamp(), float(a), float(b)) for t, a, b in rows]
        )


def seconds(read, path, times=1):
    start = time.process_time()
    for _ in range(times):
        read(path)
    return (time.process_time() - start) / times


def peak_bytes(path):
    tracemalloc.start()
    read_ours(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure(folder, name, write, rows):
    short, long = folder / f"short-{name}", folder / f"long-{name}"
    write(short, rows)
    write(long, 10 * rows)
    # Equal work in turns, so that a busy spell weighs on both alike.
    turns = [(seconds(read_ours, short, 10), seconds(read_ours, long)) for _ in range(3)]
    short_s, long_s = np.min(turns, axis=0)
    long_bytes = peak_bytes(long)
    growth = long_s / short_s, long_bytes / peak_bytes(short)
    print(
        f"{name}: {10 * rows:,} rows at {10 * rows / long_s:,.0f} rows/s in "
        f"{long_bytes / 1e6:.0f} MB; against a tenth of them, time x{growth[0]:.1f} and "
        f"memory x{growth[1]:.1f} (target {MAX_GROWTH} or less)"
    )
    return max(growth) <= MAX_GROWTH


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        met = [
            measure(folder, "own.csv", write_own, 50_000),
            measure(folder, "european.csv", write_european, 20_000),
            measure(folder, "own.xlsx", write_own, 3_000),
        ]
        ours_s, peer_s = (
            min(seconds(read, folder / "long-own.csv") for _ in range(3))
            for read in (read_ours, read_plainly)
        )
    print(f"own.csv takes {ours_s / peer_s:.1f} times as long as a bare csv.reader loop")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
