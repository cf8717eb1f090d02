"""The whole design check, as one value that the terminal, JSON and the report all present."""

import math
from dataclasses import dataclass
from typing import Any, SupportsFloat

from windpump.machine.parts.base import Part, Rope, WearingPart
from windpump.machine.parts.rotating import Bearing, Shaft
from windpump.machine.parts.support import Tail
from windpump.machine.values import YEAR_S
from windpump.models import limits
from windpump.models.design_check.criteria import Criteria
from windpump.models.design_check.findings import findings
from windpump.models.design_check.fixes import Fix, smallest_fix
from windpump.models.limits import Limit
from windpump.models.pump_model import PumpModel
from windpump.models.structure import rotating, shaft_forces, support
from windpump.models.structure.loads import Loads, State
from windpump.models.structure.modes import Cycle, DetailCycle, Mode, worst
from windpump.models.validity import range_notes


@dataclass(frozen=True)
class PartCheck:
    """A wind of None is one that is not reached below `limits.STRONGEST_WIND_M_S`."""

    part: Part
    modes: list[Mode]  # weakest first
    pumping_limit_m_s: float | None
    unloaded_limit_m_s: float | None
    fatigue_from_m_s: float | None

    @property
    def safety_factor(self) -> float:
        return float(self.modes[0].safety_factor)

    @property
    def winds_m_s(self) -> tuple[float | None, ...]:
        return self.pumping_limit_m_s, self.unloaded_limit_m_s, self.fatigue_from_m_s

    @property
    def first_wind_m_s(self) -> float | None:
        return min((wind for wind in self.winds_m_s if wind is not None), default=None)


@dataclass(frozen=True)
class Proposal:
    part: Part
    shortfalls: list[str]
    fix: Fix | None
    safety_factor: float | None  # once it is fixed


@dataclass(frozen=True)
class Life:
    """The calendar caps it, since grease, dirt and weather do not wait for a calculated life."""

    part: Part
    years: float
    governed_by: str


@dataclass(frozen=True)
class DesignCheck:
    criteria: Criteria
    parts: list[PartCheck]  # weakest first
    unchecked: list[str]
    pumping_limit: Limit | None
    unloaded_limit: Limit | None
    speed_limit: Limit | None
    proposals: list[Proposal]
    lives: list[Life]
    findings: list[str]
    range_notes: list[str]

    @property
    def model(self) -> PumpModel:
        return self.criteria.model

    @property
    def passed(self) -> bool:
        return all(part.safety_factor >= 1 for part in self.parts)

    def to_json(self) -> dict[str, Any]:
        model, criteria = self.model, self.criteria
        summary = {
            "machine": model.machine.name,
            "passed": self.passed,
            "safe_wind_m_s": limits.safe_wind_m_s(model, True),
            "safe_wind_unloaded_m_s": limits.safe_wind_m_s(model, False),
            "safe_rpm": limits.safe_rpm(model),
            "set_by": {
                "safe_wind": _limit_json(self.pumping_limit),
                "safe_wind_unloaded": _limit_json(self.unloaded_limit),
                "safe_rpm": _limit_json(self.speed_limit),
            },
            "start_wind_m_s": model.start_wind_m_s,
            "stall_wind_m_s": model.stall_wind_m_s,
            "slip_wind_m_s": model.slip_wind_m_s,
            "design_load": {"extreme": criteria.extreme, **_loads_json(model, criteria.loads)},
            "blade_load": vars(criteria.blade_loads),
            "parts": [_part_json(part) for part in self.parts],
            "unchecked": self.unchecked,
            "target_safety_factor": criteria.target,
            "fixes": [_proposal_json(proposal) for proposal in self.proposals],
            "mean_wind_m_s": criteria.mean_wind_m_s,
            "lives": [
                {"name": life.part.name, "years": life.years, "governed_by": life.governed_by}
                for life in self.lives
            ],
            "findings": self.findings,
            "notes": self.range_notes,
        }
        return {key: _plain(value) for key, value in summary.items()}


def check_design(criteria: Criteria) -> DesignCheck:
    model, machine = criteria.model, criteria.model.machine
    modes = {part.name: criteria.design_modes(part) for part in machine.parts}
    parts = [
        _check_part(model, part, modes[part.name]) for part in machine.parts if modes[part.name]
    ]
    parts.sort(key=lambda part: part.safety_factor)
    others = [part for part in machine.parts if not modes[part.name]]
    proposals = (_proposal(criteria, part) for part in (*(row.part for row in parts), *others))
    lives = (_life(criteria, part) for part in machine.parts)
    pumping = limits.first_limit(model, "pumping")
    return DesignCheck(
        criteria,
        parts,
        [part.name for part in others],
        pumping,
        limits.first_limit(model, "unloaded"),
        limits.speed_limit(model),
        sorted(filter(None, proposals), key=lambda proposal: _slightness(criteria, proposal)),
        sorted((life for life in lives if life), key=lambda life: life.years),
        findings(criteria),
        range_notes(model, pumping.wind_m_s, pumping.rpm) if pumping else [],
    )


def _check_part(model: PumpModel, part: Part, modes: list[Mode]) -> PartCheck:
    def wind_m_s(state: State, fatigue: bool) -> float | None:
        own = (limit for limit in limits.limits(model, state) if limit.part == part.name)
        return next((limit.wind_m_s for limit in own if limit.fatigue == fatigue), None)

    winds = wind_m_s("pumping", False), wind_m_s("unloaded", False), wind_m_s("pumping", True)
    return PartCheck(part, modes, *winds)


def _proposal(criteria: Criteria, part: Part) -> Proposal | None:
    if not (shortfalls := criteria.shortfalls(part)):
        return None
    fix = smallest_fix(criteria, part)
    return Proposal(part, shortfalls, fix, criteria.safety_factor(fix.part) if fix else None)


def _slightness(criteria: Criteria, proposal: Proposal) -> tuple[bool, bool]:
    """A part that fails comes first, and one that only misses the target comes last."""
    factor = criteria.safety_factor(proposal.part)
    return factor >= 1, factor < criteria.target and len(proposal.shortfalls) == 1


def _life(criteria: Criteria, part: Part) -> Life | None:
    """Steel under fatigue has a margin and no life: its life is either endless or very short."""
    if not isinstance(part, Bearing | Rope | WearingPart):
        return None
    by_use = criteria.life_years(part)
    by_calendar = (part.calendar_life_s or math.inf) / YEAR_S
    if by_use < by_calendar:
        return Life(part, by_use, "load" if isinstance(part, Bearing) else "travel")
    return Life(part, by_calendar, "calendar") if part.calendar_life_s else None


def _loads_json(model: PumpModel, loads: Loads) -> dict[str, Any]:
    machine, shafts = model.machine, []
    for shaft in machine.parts_of(Shaft):
        layouts = shaft_forces.layouts_of(machine, shaft)
        solved = shaft_forces.solve_shaft(machine, shaft, loads, layouts)
        places = (*solved.loads, solved.left, solved.right)
        moments_nm = (worst(solved.bending_moment_nm(at.position_m)) for at in places)
        torque_nm = shaft_forces.shaft_torque_nm(machine, shaft, loads)
        shafts.append({"name": shaft.name, "torque_nm": torque_nm, "moment_nm": max(moments_nm)})
    bearings = [
        {"name": bearing.name, "radial_n": radial_n, "axial_n": axial_n}
        for bearing in machine.parts_of(Bearing)
        if bearing.shaft
        for radial_n, axial_n in [rotating.bearing_loads_n(machine, bearing, loads)]
    ]
    tails_nm = [support.tail_moment_nm(machine, t, loads.wind_m_s) for t in machine.parts_of(Tail)]
    return {
        **vars(loads),
        "tail_moment_nm": sum(tails_nm) if tails_nm else None,
        "base_moment_nm": support.base_loads(machine, loads)[1],
        "shafts": shafts,
        "bearings": bearings,
    }


def _part_json(check: PartCheck) -> dict[str, Any]:
    return {
        "name": check.part.name,
        "safety_factor": check.safety_factor,
        "mode": check.modes[0].name,
        "limit_wind_m_s": check.pumping_limit_m_s,
        "limit_wind_unloaded_m_s": check.unloaded_limit_m_s,
        "fatigue_wind_m_s": check.fatigue_from_m_s,
        "modes": [
            {"name": mode.name, "safety_factor": mode.safety_factor, **_working_json(mode)}
            for mode in check.modes
        ],
    }


def _working_json(mode: Mode) -> dict[str, Any]:
    if isinstance(mode, Cycle | DetailCycle):
        return {key: value for key, value in vars(mode).items() if key != "name"}
    suffix = mode.unit.lower().replace(" ", "")
    return {f"demand_{suffix}": mode.demand, f"capacity_{suffix}": mode.capacity}


def _proposal_json(proposal: Proposal) -> dict[str, Any]:
    return {
        "name": proposal.part.name,
        "shortfalls": proposal.shortfalls,
        "change": proposal.fix and proposal.fix.change,
        "keys": proposal.fix and proposal.fix.keys,
        "safety_factor": proposal.safety_factor,
    }


def _limit_json(limit: Limit | None) -> dict[str, str] | None:
    return {"name": limit.part, "mode": limit.mode} if limit else None


def _plain(value: object) -> object:
    """NumPy's numbers become floats of six figures, and one that is never reached becomes None."""
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_plain(inner) for inner in value]
    if isinstance(value, bool) or not isinstance(value, SupportsFloat):
        return value
    return float(f"{float(value):.6g}") if math.isfinite(value) else None
