"""The sentences and table cells that the terminal and the page share."""

import math

from windpump.elements.catalogue import MPA
from windpump.models import limits
from windpump.models.design_check.result import DesignCheck, PartCheck, Proposal
from windpump.models.limits import STRONGEST_WIND_M_S, Limit
from windpump.models.structure.loads import Loads
from windpump.models.structure.modes import Cycle, DetailCycle, Mode


def verdict(check: DesignCheck) -> str:
    if not check.parts:
        return "Nothing was checked: the machine file gives the strength of no part."
    weakest, failed = check.parts[0], sum(part.safety_factor < 1 for part in check.parts)
    least = f"The weakest is the {weakest.part.name}, at {factor(weakest.safety_factor)}."
    if failed:
        return f"Fails: {failed} of {len(check.parts)} parts cannot bear the design load. {least}"
    count = len(check.proposals)
    marginal = f", but {count} {'is' if count == 1 else 'are'} marginal" if count else ""
    return f"Passes: every part checked bears the design load{marginal}. {least}"


def headline_figures(check: DesignCheck) -> list[tuple[str, str, str]]:
    """A name, a value and a remark for each."""
    model, alarm = check.model, check.speed_limit
    figures = [
        ("Starts from rest", _wind(model.start_wind_m_s), "steady wind at the hub"),
        ("Stalls below", _wind(model.stall_wind_m_s), "once it is running"),
    ]
    if model.slip_wind_m_s is not None:
        figures.append(("Rope slips from", _wind(model.slip_wind_m_s), "which caps the torque"))
    unset = "the top of the sensor's range, since no blade joint sets it"
    return [
        *figures,
        ("Safe wind, pumping", *_safe_wind(check, check.pumping_limit)),
        ("Safe wind, unloaded", *_safe_wind(check, check.unloaded_limit)),
        (
            "Safe rotor speed",
            f"{limits.safe_rpm(model):.0f} rpm",
            _cause(alarm) if alarm else unset,
        ),
    ]


def design_case(check: DesignCheck) -> str:
    criteria, machine = check.criteria, check.model.machine
    force = "coupler force" if machine.drive.crank else "rope pull"
    kind = "met once, so fatigue is shown apart" if criteria.extreme else "met every turn"
    text = (
        f"The design load is {kind}: {_case(criteria.loads, criteria.loads.drive_torque_nm)}, "
        f"{force} {figure(criteria.loads.pump_force_n)} N."
    )
    if machine.design and machine.design.blades:
        blades = criteria.blade_loads
        text += f" For the blades: {_case(blades, blades.blade_torque_nm)}."
    if not machine.design:
        text += " The file has no [design], so this is the machine pumping at that wind."
    return text + _stated_loads(check)


def _stated_loads(check: DesignCheck) -> str:
    """Says why a change to the file may not move the factors."""
    if not (design := check.model.machine.design):
        return ""
    loads = check.criteria.loads
    pairs = {
        "torque": (design.torque_nm, loads.drive_torque_nm),
        "thrust": (design.thrust_n, loads.thrust_n),
        "pump_force": (design.pump_force_n, loads.pump_force_n),
    }
    raised = [key for key, (stated, used) in pairs.items() if stated and used > stated]
    fixed = [key for key, (stated, _) in pairs.items() if stated and key not in raised]
    text = ""
    if raised:
        text += f" Raised from [design] to what this machine gives: {', '.join(raised)}."
    if fixed:
        text += f" Fixed by [design], and not taken from the model: {', '.join(fixed)}."
    return text


def limit_winds(part: PartCheck) -> list[str]:
    return ["-" if wind_m_s is None else f"{wind_m_s:.1f}" for wind_m_s in part.winds_m_s]


def remedy(proposal: Proposal) -> str:
    if not proposal.fix:
        return "No simple change is enough. Lessen its load, or redesign it."
    after = proposal.safety_factor or math.inf
    gain = f" (design factor {factor(after)})" if math.isfinite(after) else ""
    return f"Use {proposal.fix.change}{gain}."


def working(mode: Mode) -> tuple[str, str]:
    """The demand and the capacity."""
    if isinstance(mode, Cycle):
        demand = f"{figure(mode.mean_pa / MPA)} ± {figure(mode.alternating_pa / MPA)} MPa"
        limit, strength = figure(mode.endurance_pa / MPA), figure(mode.tensile_pa / MPA)
        return demand, f"endurance {limit}, ultimate {strength} MPa"
    if isinstance(mode, DetailCycle):
        return f"range {figure(mode.range_pa / MPA)} MPa", f"{figure(mode.knee_pa / MPA)} MPa"
    scale, unit = (MPA, "MPa") if mode.unit == "Pa" else (1.0, mode.unit)
    return f"{figure(mode.demand / scale)} {unit}", f"{figure(mode.capacity / scale)} {unit}"


def factor(value: float) -> str:
    """A factor that fails is never rounded up to 1."""
    decimals = 2 if value < 10 else 1 if value < 100 else 0
    return f"{min(value, 0.99) if value < 1 else value:,.{decimals}f}"


def figure(value: float) -> str:
    return f"{float(value):.3g}" if abs(value) < 100 else f"{float(value):,.0f}"


def _case(loads: Loads, torque_nm: float) -> str:
    return (
        f"wind {figure(loads.wind_m_s)} m/s, {figure(loads.rpm)} rpm, torque "
        f"{figure(torque_nm)} N m, thrust {figure(loads.thrust_n)} N"
    )


def _safe_wind(check: DesignCheck, limit: Limit | None) -> tuple[str, str]:
    if limit:
        return _wind(limit.wind_m_s), _cause(limit)
    unreached = f"no part checked reaches its limit below {STRONGEST_WIND_M_S:g} m/s"
    return "unknown", unreached if check.parts else "no part was checked"


def _cause(limit: Limit) -> str:
    return f"{limit.part}: {limit.mode}"


def _wind(wind_m_s: float) -> str:
    return f"{wind_m_s:.1f} m/s" if math.isfinite(wind_m_s) else "never"
