"""`analyse` takes 20,000 records a second or more, and ten years cost at most twelve times one."""

import json
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.command import windpump
from support.sheet_pumps import DAY, Fault, sheet_log, weather, write_csv
from windpump.health.diagnosis import Diagnosis
from windpump.machine import load_machine
from windpump.models.pump_model import pump_model

LEAST_RECORDS_PER_S = 20_000
MAX_GROWTH = 12
MOST_MS_A_RECORD = 2
YEAR = 365 * DAY


def log_of(machine, years):
    """The same year of wind again and again, so that each year is the same work."""
    means = weather(1, YEAR).tolist() * years
    return sheet_log(machine, means, Fault("break", 200 * DAY, until=210 * DAY))


def analyse_s(path, machine):
    """The whole command, from the file to its JSON, less the start of Python."""
    start = time.process_time()
    outcome = windpump("analyse", path, "--machine", machine, "--json")
    spent_s = time.process_time() - start
    assert "no-water" in [alert["kind"] for alert in outcome.json()["alerts"]]
    return spent_s


def one_at_a_time_ms(machine):
    """As the host works: load the state, feed one record, save the state."""
    model, log = pump_model(load_machine(machine)), log_of(machine, 1)
    diagnosis = Diagnosis(model)
    diagnosis.feed(log[: 30 * DAY])
    saved = json.dumps(diagnosis.state())
    records = [log[row : row + 1] for row in range(30 * DAY, 37 * DAY)]
    start = time.process_time()
    for record in records:
        diagnosis = Diagnosis(model, json.loads(saved))
        diagnosis.feed(record)
        saved = json.dumps(diagnosis.state())
    return 1000 * (time.process_time() - start) / len(records), len(saved)


def measure(folder, machine):
    one, ten = (write_csv(folder / f"{years}.csv", log_of(machine, years)) for years in (1, 10))
    first_s = analyse_s(one, machine)
    before_s, ten_s, after_s = (analyse_s(path, machine) for path in (one, ten, one))
    one_s = (before_s + after_s) / 2
    rates, growth = (YEAR / one_s, 10 * YEAR / ten_s), ten_s / one_s
    each_ms, state_bytes = one_at_a_time_ms(machine)
    print(
        f"{machine}: {rates[0]:,.0f} records/s for a year and {rates[1]:,.0f} for ten (target "
        f"{LEAST_RECORDS_PER_S:,}), after {max(first_s - one_s, 0):.1f} s of imports and tables; "
        f"ten years cost x{growth:.1f} (target {MAX_GROWTH}); one record at a time "
        f"{each_ms:.2f} ms (target {MOST_MS_A_RECORD}), with a state of {state_bytes:,} bytes"
    )
    return (
        min(rates) >= LEAST_RECORDS_PER_S and growth <= MAX_GROWTH and each_ms <= MOST_MS_A_RECORD
    )


def main():
    with tempfile.TemporaryDirectory() as name:
        met = [measure(Path(name), machine) for machine in ("rope-pump", "piston-pump")]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
