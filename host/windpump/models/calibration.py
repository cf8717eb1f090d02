"""Fits what no data sheet knows to a healthy stretch of a pump's own measurements.

Two balances hold in every interval of steady pumping, whatever the gusts did: the rotor's mean
torque equals the mean load, and the water follows the turns. Some factors enter only as a
product, so each has a prior, which shares out what the measurements cannot.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from windpump.errors import InputError
from windpump.machine import Machine
from windpump.models.duty import SCATTER_WEIGHTS, Duty, duty_of
from windpump.models.intervals import Intervals
from windpump.models.numerics import Floats, Mask, Values, rising_root
from windpump.models.pump_model import Calibration, PumpModel, pump_model

# Standard deviations of each factor's logarithm (assumed). The rotor's also covers the air's
# density and an error in the lift. `flow_meter` is the meter's reading over the true flow.
PRIORS = {
    "rotor_torque": 0.15,
    "drive_efficiency": 0.08,
    "leakage": 0.5,
    "grip": 0.3,
    "wind": 0.06,
    "flow_meter": 0.05,
}
LEAST_PUMPING_S = 6 * 3600
LARGEST_FACTOR = 4.0

_OPEN_PRIOR = 0.5
_MOST_INTERVALS = 400
# Errors of neighbouring intervals are alike, so more of them than this add no certainty.
_INDEPENDENT_INTERVALS = 100
_WIND_ERROR = 0.01
_FLOW_ERROR = 0.002
_MOST_DRIFT = 0.03
_MOST_ERROR = 0.1
_MOST_PRIORS = 5


@dataclass(frozen=True, eq=False)
class Modelled:
    """Each interval's speed from its wind, and its flow from its measured speed."""

    rpm: Floats
    flow_l_min: Floats


@dataclass(frozen=True, eq=False)
class Fit:
    """`factors` and their relative `uncertainty` are by the names in `PRIORS`.

    `drift` is the larger change, of speed or of flow, from the first third of the stretch to the
    last, against the fitted model.
    """

    factors: dict[str, float]
    uncertainty: dict[str, float]
    used: Intervals
    before: Modelled
    after: Modelled
    drift: float

    @property
    def calibration(self) -> Calibration:
        """The meter's factor is left out: only a bucket test may change what was delivered."""
        return Calibration.from_json(self.factors)

    def doubts(self) -> list[str]:
        """Reasons not to trust the fit."""
        doubts = []
        if self.drift > _MOST_DRIFT:
            doubts.append(
                f"The pump changed by {self.drift:.0%} during this stretch, so the fit would take "
                "wear for normal. Choose a shorter one, from when it was new or just serviced."
            )
        if (error := relative_error(self.after.rpm, self.used.rpm)) > _MOST_ERROR:
            doubts.append(
                f"The fitted speed is still {error:.0%} out. "
                "Check the machine file and the sensors."
            )
        for name, factor in self.factors.items():
            if abs(np.log(factor)) > min(
                _MOST_PRIORS * PRIORS[name], 0.99 * np.log(LARGEST_FACTOR)
            ):
                doubts.append(
                    f"A factor of {factor:.2f} for {name.replace('_', ' ')} is unlikely in a "
                    "healthy pump. Check the machine file, the sensors and the pump."
                )
        return doubts

    def remarks(self) -> list[str]:
        remarks = []
        if self.uncertainty["rotor_torque"] and self.uncertainty["drive_efficiency"]:
            product = self.factors["rotor_torque"] * self.factors["drive_efficiency"]
            remarks.append(
                f"The records show only rotor torque times drive efficiency, {product:.3f}. How it "
                "is split is an estimate: hold the one that you know."
            )
        if abs((meter := self.factors["flow_meter"]) - 1) > 0.03:
            error = f"{abs(meter - 1):.0%} {'high' if meter > 1 else 'low'}"
            remarks.append(f"The flow meter seems to read {error}. A bucket test would settle it.")
        return remarks


def steady_pumping(model: PumpModel, intervals: Intervals) -> Mask:
    """Intervals that pumped throughout, in the sensors' range, unfurled and mostly gripping."""
    wind_m_s, furling = intervals.wind_m_s, model.machine.rotor.furling
    unbroken = np.where(
        np.isnan(intervals.flowing_share),
        wind_m_s > 1.4 * model.stall_wind_m_s,
        intervals.flowing_share > 0.98,
    )
    measured = (wind_m_s > 0) & (intervals.rpm > 0) & (intervals.flow_l_min > 0)
    one_interval = (intervals.seconds >= 300) & (intervals.seconds <= 3600)
    gripping = intervals.rpm < (model.slip_rpm or np.inf)
    facing = np.fmax(intervals.gust_m_s, wind_m_s) < (furling.starts_m_s if furling else np.inf)
    usable = unbroken & measured & one_interval & gripping & facing & (intervals.flags == 0)
    return np.asarray(usable)


def fit(machine: Machine, intervals: Intervals, hold: Collection[str] = ()) -> Fit:
    """Always from the machine file, never from an earlier fit. Factors in `hold` stay at 1."""
    from scipy.optimize import least_squares

    nominal = pump_model(machine)
    used = _sample(intervals[steady_pumping(nominal, intervals)])
    duty = duty_of(nominal, used, used.wind_m_s, used.rpm)
    held = {*hold} if nominal.slip_rpm else {*hold, "grip"}
    free = [name for name in PRIORS if name not in held]
    # With no rotor factor to share the blame with, the records alone decide the efficiency.
    widened = {"drive_efficiency": _OPEN_PRIOR} if "rotor_torque" in held else {}
    priors = np.array([(PRIORS | widened)[name] for name in free])
    weight = min(1, (_INDEPENDENT_INTERVALS / len(used)) ** 0.5)
    # A speed error counts as the wind error that would explain it.
    gustier = replace(duty, wind_m_s=1.05 * duty.wind_m_s)
    per_wind_nm = np.abs(_net_torque_nm(nominal, gustier) - _net_torque_nm(nominal, duty)) / 0.05
    torque_error_nm = _WIND_ERROR * np.maximum(per_wind_nm, nominal.load_torque_nm(used.rpm))
    pulse_l_min = 60 * machine.sensors.flow.litres_per_pulse / used.seconds
    flow_error_l_min = np.hypot(_FLOW_ERROR * used.flow_l_min, pulse_l_min / 2)

    def factors_of(logarithms: Floats) -> dict[str, float]:
        return dict.fromkeys(PRIORS, 1.0) | dict(
            zip(free, np.exp(logarithms).tolist(), strict=True)
        )

    def residuals(logarithms: Floats) -> Floats:
        factors = factors_of(logarithms)
        model = PumpModel(machine, Calibration.from_json(factors))
        metered_l_min = factors["flow_meter"] * _mean(duty, model.flow_l_min(duty.rpm))
        torque = _net_torque_nm(model, duty) / torque_error_nm
        flow = (metered_l_min - used.flow_l_min) / flow_error_l_min
        return np.concatenate(
            [weight * _softened(torque), weight * _softened(flow), logarithms / priors]
        )

    logarithms, deviations = np.zeros(len(free)), np.zeros(len(free))
    if free:
        highest = np.full(len(free), np.log(LARGEST_FACTOR))
        if "drive_efficiency" in free:  # a drive cannot pass on more than it takes in
            highest[free.index("drive_efficiency")] = 1e-9 - np.log(machine.drive.efficiency)
        bounds = (-np.log(LARGEST_FACTOR), highest)
        found = least_squares(
            residuals, np.minimum(highest - 0.05, 0), bounds=bounds, x_scale=priors, xtol=1e-5
        )
        logarithms = found.x
        deviations = np.sqrt(np.diag(np.linalg.inv(found.jac.T @ found.jac)))
    factors = factors_of(logarithms)
    after = _modelled(PumpModel(machine, Calibration.from_json(factors)), duty, used)
    return Fit(
        factors,
        dict.fromkeys(PRIORS, 0.0) | dict(zip(free, deviations.tolist(), strict=True)),
        used,
        _modelled(nominal, duty, used),
        after,
        max(_drift(used.rpm, after.rpm), _drift(used.flow_l_min, after.flow_l_min)),
    )


def relative_error(modelled: Floats, measured: Floats) -> float:
    """The root mean square of the differences, over the mean that was measured."""
    return float(np.sqrt(np.mean((modelled - measured) ** 2)) / measured.mean())


def _sample(usable: Intervals) -> Intervals:
    if (hours := usable.seconds.sum() / 3600) < LEAST_PUMPING_S / 3600:
        raise InputError(
            f"A fit needs {LEAST_PUMPING_S // 3600} hours of steady pumping, with all three "
            f"sensors working, and this stretch has {hours:.1f}. "
            "Wait for wind, or choose another stretch."
        )
    rows = np.linspace(0, len(usable) - 1, min(len(usable), _MOST_INTERVALS))
    return usable[np.rint(rows).astype(int)]


def _softened(residuals: Floats) -> Floats:
    """Squared, these grow only linearly far out, so a few odd intervals cannot drag the fit."""
    return np.asarray(residuals * np.sqrt(2 / (1 + np.hypot(1, residuals))))


def _mean(duty: Duty, values: Values) -> Floats:
    return np.asarray(np.average(values, weights=duty.seconds, axis=1))


def _net_torque_nm(model: PumpModel, duty: Duty) -> Floats:
    torque_nm = model.rotor_map.torque_nm(duty.wind_m_s, duty.rpm[..., None]) @ SCATTER_WEIGHTS
    return _mean(duty, torque_nm - model.load_torque_nm(duty.rpm))


def _modelled(model: PumpModel, duty: Duty, used: Intervals) -> Modelled:
    def shortfall_nm(scale: Floats) -> Floats:
        return -_net_torque_nm(model, replace(duty, rpm=duty.rpm * scale[:, None]))

    steady_scale = np.clip(model.running_rpm(used.wind_m_s) / used.rpm, 0.2, 5)
    scale = rising_root(shortfall_nm, 0.5 * steady_scale, np.maximum(1.5 * steady_scale, 1.2), 1e-3)
    return Modelled(used.rpm * scale, _mean(duty, model.flow_l_min(duty.rpm)))


def _drift(measured: Floats, modelled: Floats) -> float:
    first, _, last = np.array_split(measured / np.maximum(modelled, 1e-9), 3)
    return float(abs(np.median(last) / np.median(first) - 1))
