"""From the trends of leakage, slip and drag to the part that each one dates."""

from collections.abc import Mapping

from windpump.health import symptoms as measured
from windpump.machine import Machine
from windpump.maintenance.life_inputs import InUse, Symptom
from windpump.maintenance.pace import DAY_S

# The share of water lost, or of torque added, at which a part counts as worn out (assumed).
_LIMIT = 0.25
_LEAST_LEVEL = 0.3
_SURE_DEVIATIONS = 3.0
_SETTLED_S = 90 * DAY_S


def part_symptoms(
    machine: Machine, trends: measured.Trends, in_use: Mapping[str, InUse]
) -> dict[str, Symptom]:
    """By part. A symptom that several parts share is put down to the most used of them."""
    symptoms = {}
    for trend, kinds in (
        (trends.leakage, ("pistons", "seals")),
        (trends.slip, ("rope",)),
        (trends.drag, ("bearing",)),
    ):
        suspects = {part.name: in_use[part.name] for part in machine.parts if part.kind in kinds}
        if trend and suspects:
            fitted_s = max(fitted.since_s for fitted in suspects.values())
            if symptom := _if_telling(trend, fitted_s):
                symptoms[max(suspects, key=lambda name: suspects[name].use)] = symptom
    return symptoms


def _if_telling(trend: measured.Symptom, fitted_s: float) -> Symptom | None:
    """None unless the symptom is marked and surely rising, or has settled beyond its limit."""
    level = trend.level / _LIMIT
    if trend.per_s is None or trend.per_s_sd is None or trend.at_s <= fitted_s:
        return None
    rising = level >= _LEAST_LEVEL and trend.per_s > _SURE_DEVIATIONS * trend.per_s_sd
    # A new part that did not cure the symptom was not its cause, so it gets time.
    settled = level >= 1 and trend.at_s - fitted_s > _SETTLED_S
    if not (rising or settled):
        return None
    return Symptom(level, trend.per_s / _LIMIT, trend.per_s_sd / _LIMIT)
