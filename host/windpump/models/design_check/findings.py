"""What an engineer should be told that no safety factor shows."""

from collections.abc import Iterator

import numpy as np

from windpump.elements.arrays import safety_factor
from windpump.machine.drive import BevelGears
from windpump.machine.parts.base import Rope
from windpump.machine.parts.blades import HubBolts
from windpump.machine.parts.rotating import Shaft
from windpump.machine.parts.support import Tail, YawBearing
from windpump.models import limits
from windpump.models.design_check.criteria import Criteria
from windpump.models.design_check.lives import hours_a_year_above
from windpump.models.limits import WINDS_M_S, Limit, first_limit, safe_wind_m_s
from windpump.models.pump_model import PumpModel
from windpump.models.structure import linkage, shaft_forces, support
from windpump.models.structure.loads import Loads, steady_loads
from windpump.models.validity import why_it_never_pumps

_NOTABLY_LESS = 0.9
_SPANS = ((0.2, "weeks"), (2, "months"), (10, "years"))  # by the life, in years


def findings(criteria: Criteria) -> list[str]:
    model = criteria.model
    return [
        *_running(criteria),
        *_other_states(model),
        *_fatigue(criteria),
        *_rope(model),
        *_head(criteria),
        *_alarm(model),
    ]


def uplift_wind_m_s(model: PumpModel) -> float | None:
    """The wind at which the bevel teeth lift the head off its yaw bearing."""
    machine, loads = model.machine, steady_loads(model, WINDS_M_S, "pumping")
    weight_n = sum(bearing.carried_weight_n for bearing in machine.parts_of(YawBearing))
    if not weight_n or not (shaft := _shaft_down_the_tower(model)):
        return None
    stage = shaft_forces.stages_beside(machine, shaft)[0]
    assert isinstance(stage, BevelGears)
    torque_nm = _torque_down_the_tower_nm(model, loads) / (stage.ratio * stage.efficiency)
    signs = shaft_forces.layouts_of(machine, shaft).input_spiral
    on_gear = shaft_forces.stage_forces(stage, torque_nm[:, None], np.unique(signs))[1]
    down_n = on_gear.axial_n * (1 if shaft.input.apex == "start" else -1)
    return limits.wind_reaching(safety_factor(weight_n, down_n.max(axis=-1, initial=0)))


def _running(criteria: Criteria) -> Iterator[str]:
    model = criteria.model
    if reason := why_it_never_pumps(model):
        yield reason
    if (limit := first_limit(model, "pumping")) and limit.wind_m_s < criteria.wind_m_s:
        yield f"While pumping it reaches a limit {_reached(limit)}, below its design wind."
    if not model.running_rpm(criteria.wind_m_s):
        yield f"It cannot pump in its design wind of {criteria.wind_m_s:.3g} m/s."


def _other_states(model: PumpModel) -> Iterator[str]:
    below_m_s = _NOTABLY_LESS * safe_wind_m_s(model, True)
    crank = model.machine.drive.crank
    if (limit := first_limit(model, "unloaded")) and limit.wind_m_s < below_m_s:
        lost = "a broken pin or a dry well" if crank else "a broken rope or a dry well"
        yield f"Overspeed: with {lost}, the rotor reaches {limit.rpm:.0f} rpm {_reached(limit)}."
    if (limit := first_limit(model, "tied")) and limit.wind_m_s < below_m_s:
        yield f"Do not tie the rotor down facing a storm. It reaches a limit {_reached(limit)}."
    if crank and (limit := first_limit(model, "jammed")) and limit.wind_m_s < below_m_s:
        yield f"If the pump jams at mid-stroke, the drive reaches a limit {_reached(limit)}."


def _reached(limit: Limit) -> str:
    return f"at {limit.wind_m_s:.1f} m/s ({limit.part}: {limit.mode})"


def _fatigue(criteria: Criteria) -> Iterator[str]:
    """Such a life swings too much with the load to be given as more than an order of size."""
    model, mean_m_s = criteria.model, criteria.mean_wind_m_s
    safe_m_s = safe_wind_m_s(model, True)
    onsets = [x for x in limits.limits(model, "pumping") if x.fatigue and x.wind_m_s < safe_m_s]
    for part in model.machine.parts:
        if onset := next((limit for limit in onsets if limit.part == part.name), None):
            hours = float(f"{hours_a_year_above(onset.wind_m_s, mean_m_s):.2g}")
            years = criteria.life_years(part)
            soon = next(
                (f" It could crack within {span}." for most, span in _SPANS if years < most), ""
            )
            yield (
                f"Each turn damages the {part.name} above {onset.wind_m_s:.1f} m/s ({onset.mode}): "
                f"about {hours:,.0f} hours a year at a mean wind of {mean_m_s:g} m/s.{soon}"
            )
        elif isinstance(part, HubBolts) and criteria.life_years(part) < _SPANS[-1][0]:
            yield (
                f"The {part.name} gather fatigue damage in ordinary winds, since they feel "
                f"{part.load_share:.0%} of the blade's swing. Preload them, and keep them tight."
            )


def _rope(model: PumpModel) -> Iterator[str]:
    for rope in model.machine.parts_of(Rope):
        if not rope.working_load_n:
            continue
        tension_n = linkage.tight_side_n(model.machine, steady_loads(model, WINDS_M_S, "pumping"))
        if (wind_m_s := limits.wind_reaching(rope.working_load_n / tension_n)) is not None:
            always = wind_m_s < model.stall_wind_m_s + WINDS_M_S[1]
            when = "whenever it pumps" if always else f"from {wind_m_s:.1f} m/s"
            yield f"The {rope.name} passes its working load of {rope.working_load_n:.0f} N {when}."


def _head(criteria: Criteria) -> Iterator[str]:
    model, machine = criteria.model, criteria.model.machine
    if (wind_m_s := uplift_wind_m_s(model)) is not None:
        yield (
            f"From {wind_m_s:.1f} m/s the bevel teeth can lift the head off its yaw bearing. "
            "Hold it down, or choose the spiral's hand so that it pulls the other way."
        )
    torque_nm = float(_torque_down_the_tower_nm(model, criteria.loads))
    for tail in machine.parts_of(Tail):
        moment_nm = support.tail_moment_nm(machine, tail, criteria.wind_m_s)
        if moment_nm < torque_nm:
            yield (
                f"At the design load the {tail.name} holds {moment_nm:.0f} N m against the "
                f"vertical shaft's {torque_nm:.0f} N m, so the rotor will turn out of the wind. "
                "Every figure here is for a rotor that faces it."
            )


def _alarm(model: PumpModel) -> Iterator[str]:
    limit, top_rpm = limits.speed_limit(model), model.machine.sensors.rotor.max_rpm
    if limit and limit.rpm > top_rpm:
        yield (
            f"The rotor sensor reads only to {top_rpm:.0f} rpm, so it cannot see the safe speed "
            f"of {limit.rpm:.0f} rpm. Raise sensors.rotor.max_speed."
        )


def _shaft_down_the_tower(model: PumpModel) -> Shaft | None:
    for shaft in model.machine.parts_of(Shaft):
        driver = shaft_forces.stages_beside(model.machine, shaft)[0]
        if shaft.vertical and isinstance(driver, BevelGears):
            return shaft
    return None


def _torque_down_the_tower_nm(model: PumpModel, loads: Loads) -> np.ndarray:
    shaft = _shaft_down_the_tower(model)
    return np.asarray(shaft_forces.shaft_torque_nm(model.machine, shaft, loads) if shaft else 0.0)
