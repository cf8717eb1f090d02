"""CCBlade, from WISDEM, set up on the same blades and polars as one of our rotors.

`pip install --no-deps wisdem` is enough, since only that one module is loaded.
"""

import importlib
import importlib.util
import sys

import numpy as np
from scipy.interpolate import RectBivariateSpline

from windpump.models.bem import Blades
from windpump.models.polar import Polar, PolarCurve

AIR_KG_M3 = 1.225


def load_ccblade():
    """The module, or None. The package's own start-up, which needs OpenMDAO, is not run."""
    if "wisdem" not in sys.modules:
        if not (spec := importlib.util.find_spec("wisdem")):
            return None
        sys.modules["wisdem"] = importlib.util.module_from_spec(spec)
    return importlib.import_module("wisdem.ccblade.ccblade")


def peer_rotor(ccblade, blades):
    angles_deg = np.unique([*np.arange(-180, 181, 2.0), *np.arange(-20, 40, 0.25)])
    reynolds = np.geomspace(1e3, 1e8, 101)
    lift, drag = blades.polar.coefficients(
        np.radians(angles_deg)[:, None], blades.polar.row(reynolds)
    )
    airfoil = ccblade.CCAirfoil(angles_deg, [], lift[:, 0], drag[:, 0])
    # CCBlade would smooth the polars, and they would no longer be the same.
    airfoil.cl_spline, airfoil.cd_spline = (
        RectBivariateSpline(np.radians(angles_deg), reynolds, table, kx=1, ky=1)
        for table in (lift, drag)
    )
    return ccblade.CCBlade(
        blades.radius_m,
        blades.chord_m,
        np.degrees(blades.twist_rad),
        [airfoil] * len(blades.radius_m),
        Rhub=blades.radius_m[0] - blades.width_m[0] / 2,
        Rtip=blades.tip_radius_m,
        B=blades.count,
        rho=AIR_KG_M3,
        mu=AIR_KG_M3 * blades.air_viscosity_m2_s,
        shearExp=0,
        nSector=1,
        hubloss=False,
    )


def slow_rotor(rings):
    """Twelve wide cambered plates, best at a tip speed ratio near 1.5: unlike the rope pump's."""
    edges_m = np.linspace(0.5, 1.5, rings + 1)
    radii_m = (edges_m[1:] + edges_m[:-1]) / 2
    plate = PolarCurve(
        1e5,
        np.radians([-10, -4, 0, 4, 8, 12, 16, 20]),
        [-0.3, 0.1, 0.5, 0.9, 1.25, 1.4, 1.35, 1.25],
        [0.12, 0.06, 0.035, 0.03, 0.045, 0.1, 0.2, 0.3],
    )
    twist_rad = np.radians(np.interp(radii_m, [0.5, 1.5], [38, 18]))
    chord_m = np.interp(radii_m, [0.5, 1.5], [0.18, 0.28])
    return Blades(
        12, 1.5, radii_m, np.diff(edges_m), chord_m, twist_rad, Polar([plate], 1.3), 1.5e-5
    )
