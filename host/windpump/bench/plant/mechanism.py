"""One simulated machine in its well: the full models, reduced to tables for the time steps."""

import math
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from windpump.bench.plant.arrays import Flags, Floats
from windpump.bench.plant.faults import Condition
from windpump.bench.plant.loads import Loads, Rated
from windpump.bench.plant.motion import (
    FLOATS,
    GULPING_M,
    INTAKE_HEIGHT_M,
    RATIO_CELLS,
    SPEED_CELLS,
    Arithmetic,
    Gusts,
    Load,
    Lookup,
    Motion,
    State,
    Steps,
    rows_for_floats,
)
from windpump.bench.plant.setup import Setup
from windpump.models.numerics import RAD_S_PER_RPM
from windpump.models.pump_model import Calibration, pump_model
from windpump.models.rope_pump import RopePump

# The rotor's table has a row for each of these winds, since its Reynolds number follows them.
TABLE_WINDS_M_S = np.geomspace(1.5, 48.0, 64)
FASTEST_WIND_M_S = 25.0  # the pump's table ends at runaway in this wind, and then goes straight on
CALM_M_S = 1e-3
WELL_YIELD = 20.0  # times the rated flow, with the level down at the intake (assumed)
WELL_MINUTES = 5.0  # of the rated flow stand over the intake (assumed)


def is_loaded(level_m: Floats, is_broken: Flags | bool) -> Flags:
    """Whether the pump is coupled to the rotor and has water to lift."""
    return np.asarray((level_m > INTAKE_HEIGHT_M + GULPING_M / 2) & np.logical_not(is_broken))


class Mechanism:
    """`model` is the true machine: its file, with the hidden differences."""

    def __init__(self, setup: Setup) -> None:
        hidden, site, well = setup.differences(), setup.machine.site, setup.well
        lift = hidden.lift * (well.lift_m or site.lift_m) / site.lift_m
        true = Calibration(hidden.rotor_torque, hidden.drive_efficiency, hidden.leakage, lift)
        self.model = pump_model(setup.machine, true)
        self.rotor = self.model.rotor_map
        rated = Rated.of(self.model)
        self.rated_l_min = rated.flow_l_min

        self._well_l_m = WELL_MINUTES * rated.flow_l_min / well.submergence_m
        if well.diameter_m:
            self._well_l_m = 1000 * math.pi / 4 * well.diameter_m**2
        yield_m3_s = well.yield_m3_s or site.well_yield_m3_s
        self._ratio_per_cell = self.rotor.coefficients.max_tip_speed_ratio / RATIO_CELLS
        self._coasting_m_rad = self.rotor.radius_m / self.rotor.coefficients.max_tip_speed_ratio
        self._fastest_rad_s = FASTEST_WIND_M_S / self._coasting_m_rad
        self.loads = Loads(
            self.model,
            rated,
            speeds_rad_s=np.linspace(0, self._fastest_rad_s, SPEED_CELLS + 1),
            well_yield_l_min=60_000 * yield_m3_s if yield_m3_s else WELL_YIELD * rated.flow_l_min,
            well_litres=self._well_l_m * well.submergence_m,
        )
        # A riser drains when it stands; a foot valve keeps a piston pump's pipe full.
        fill = 0.0 if isinstance(self.model.pump, RopePump) else 1.0
        self.at_rest = State(0.0, fill, INTAKE_HEIGHT_M + well.submergence_m)
        self._prepared = lru_cache(maxsize=8)(self._prepare)

    def run(self, state: State, condition: Condition, wind_m_s: Floats) -> tuple[State, Steps]:
        """One step for each second of wind."""
        motion, load = self._prepared(condition)
        return motion.run(state, load, Gusts(*(each.tolist() for each in self.gusts(wind_m_s))))

    def motion(self, arithmetic: Arithmetic, rotor: Lookup, pump: Lookup, step_s: int) -> Motion:
        return Motion(
            arithmetic,
            rotor_rows=rotor,
            pump_rows=pump,
            cells_per_rad_s=SPEED_CELLS / self._fastest_rad_s,
            coasting_m_rad=self._coasting_m_rad,
            inertia_kg_m2=self.model.machine.rotor.inertia_kg_m2,
            rest_level_m=self.at_rest.level_m,
            well_l_m=self._well_l_m,
            step_s=step_s,
        )

    def gusts(self, wind_m_s: Floats) -> tuple[Floats, Floats, Floats]:
        """The columns of `Gusts`, in the precision of the wind."""
        axial_m_s = np.maximum(self.rotor.axial_wind_m_s(wind_m_s), CALM_M_S)
        lightest, second = TABLE_WINDS_M_S[:2].tolist()
        row = np.log(axial_m_s * (1 / lightest)) * (1 / math.log(second / lightest)) + 0.5
        first_cell = np.clip(row, 0, len(TABLE_WINDS_M_S) - 1).astype(np.int32) * RATIO_CELLS
        return axial_m_s, first_cell, (self.rotor.radius_m / self._ratio_per_cell) / axial_m_s

    @cached_property
    def rotor_table(self) -> Floats:
        """Torque is V (V standing + slope omega) in each cell. The third column is its damping."""
        ratios = np.arange(RATIO_CELLS + 1) * self._ratio_per_cell
        winds_m_s, per_wind = TABLE_WINDS_M_S[:, None], ratios / self.rotor.radius_m
        facing = replace(self.rotor, furling=None)
        torque = facing.torque_nm(winds_m_s, per_wind * winds_m_s / RAD_S_PER_RPM) / winds_m_s**2
        slope = np.diff(torque) / np.diff(per_wind)
        standing = torque[:, :-1] - slope * per_wind[:-1]
        return np.column_stack([standing.ravel(), slope.ravel(), np.maximum(-slope, 0).ravel()])

    @cached_property
    def _rotor_rows(self) -> Lookup:
        return rows_for_floats(self.rotor_table)

    def _prepare(self, condition: Condition) -> tuple[Motion, Load]:
        load, table = self.loads.under(dict(condition))
        return self.motion(FLOATS, self._rotor_rows, rows_for_floats(table), step_s=1), load
