"""Operating points a second on a 1,000-point rotor map, against CCBlade on the same blades."""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.ccblade import load_ccblade, peer_rotor, slow_rotor
from windpump.machine import load_machine
from windpump.models.pump_model import pump_model

LEAST_RATIO = 20


def timed(work, repeats):
    """The least CPU time that it took."""
    times_s = []
    for _ in range(repeats):
        start_s = time.process_time()
        work()
        times_s.append(time.process_time() - start_s)
    return min(times_s)


def compare(ccblade, name, blades, top_ratio):
    grid = np.meshgrid(np.linspace(3, 15, 25), np.linspace(0.05, 1, 40) * top_ratio)
    wind_m_s, ratio = (each.ravel() for each in grid)
    rpm = ratio * wind_m_s / blades.tip_radius_m * 30 / np.pi
    peer = peer_rotor(ccblade, blades)

    def solve():
        rings = blades.rings(ratio, wind_m_s)  # the solver, and not the table made from it
        return rings.torque_coefficient.sum(axis=1), rings.thrust_coefficient.sum(axis=1)

    our_s = timed(solve, 5)
    peer_s = timed(lambda: peer.evaluate(wind_m_s, rpm, np.zeros(len(rpm))), 2)
    print(
        f"{name}, {len(blades.radius_m)} rings: {len(rpm) / our_s:,.0f} points/s, CCBlade "
        f"{len(rpm) / peer_s:,.0f}: {peer_s / our_s:.0f} times (target {LEAST_RATIO})"
    )
    return peer_s / our_s


def main():
    if not (ccblade := load_ccblade()):
        sys.exit("This needs CCBlade: pip install --no-deps wisdem")
    fast = pump_model(load_machine("rope-pump")).rotor.coefficients
    ratios = [
        compare(ccblade, "Rope pump's rotor", fast, 14),
        compare(ccblade, "Twelve-blade rotor", slow_rotor(20), 3),
    ]
    sys.exit(min(ratios) < LEAST_RATIO)


if __name__ == "__main__":
    main()
