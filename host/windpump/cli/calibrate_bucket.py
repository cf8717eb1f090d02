"""The bucket test of `windpump calibrate`."""

from windpump.cli.amounts import amount
from windpump.cli.common import print_json
from windpump.errors import InputError
from windpump.models.bucket_test import Trial, meter_constant, with_meter_constant
from windpump.service.pumps import change_pump
from windpump.store import Store
from windpump.store.pumps import Pump

_LIKELY_CHANGE = 2.0  # a constant that is further out suggests a slip in the figures


def trials_of(buckets: list[str], pulses: list[str], seconds: list[str]) -> list[Trial]:
    if len(pulses) != len(buckets) or len(seconds) not in (0, len(buckets)):
        raise InputError(
            "Give each trial its own --bucket and --pulses, and --seconds for all or none."
        )
    return [
        Trial(
            amount("--bucket", buckets[at], "L", 0.1, 1e6),
            amount("--pulses", pulses[at], "", 0, 1e9),
            amount("--seconds", seconds[at], "s", 1, 86400) if seconds else None,
        )
        for at in range(len(buckets))
    ]


def run(
    store: Store, pump: Pump, trials: list[Trial], *, apply: bool, force: bool, as_json: bool
) -> None:
    meter = pump.machine.sensors.flow
    found = meter_constant(meter, trials)
    factor = found.litres_per_pulse / meter.litres_per_pulse
    corrected = with_meter_constant(pump.machine, found)
    if apply and not force and not 1 / _LIKELY_CHANGE <= factor <= _LIKELY_CHANGE:
        raise InputError(
            f"The test makes a pulse {factor:.3g} times what the machine file says. Check the "
            "litres and the pulses. If they are right, add --force."
        )
    if apply:
        change_pump(store, pump, machine=corrected)
    if as_json:
        before = {"litres_per_pulse": meter.litres_per_pulse, "tip_time_s": meter.tip_time_s}
        print_json({"pump": pump.name, **vars(found), "before": before, "applied": apply})
        return
    print(
        f"{pump.name}: one pulse is {found.litres_per_pulse:.4g} L, give or take "
        f"{found.precision:.1%}. The machine file had {meter.litres_per_pulse:.4g} L."
    )
    if meter.tip_time_s:
        print(f"A tip takes {found.tip_time_s:.2f} s. The file had {meter.tip_time_s:.2f} s.")
    if not apply:
        print("Nothing has changed. Add --apply to correct the meter, and all its past litres.")
        return
    print("Applied to the pump's stored machine file. Its past litres will be worked out again.")
    if pump.calibration:
        print("Its model was fitted with the old constant. Fit it again, with --hold flow-meter.")
