import math
import subprocess
import sys

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windpump.errors import InputError
from windpump.inputs.quantities import parse_quantity
from windpump.inputs.units import EVERYDAY

POUND_FORCE_N = 0.45359237 * 9.80665


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("32 mm", "m", 0.032),
        (" 32mm ", "m", 0.032),
        ("32\u00a0mm", "m", 0.032),
        ("\u22121.5e1 µm", "m", -15e-6),
        ("3 day", "s", 259_200),
        ("3 days", "s", 259_200),
        ("18 month", "s", 1.5 * 365.25 * 86_400),
        *((f"15 {torque}", "N*m", 15) for torque in ("N*m", "N m", "Nm", "N·m", "N.m", "N * m")),
        ("10 lbf*in", "N*m", 10 * POUND_FORCE_N * 0.0254),
        ("60 L/min", "m^3/s", 0.001),
        *((f"2 kg/{volume}", "kg/m^3", 2) for volume in ("m^3", "m**3", "m3", "m³")),
        ("2 kg m^-3", "kg/m^3", 2),
        ("3 W/(m^2*degC)", "W/(m^2*K)", 3),
        ("1 kpsi", "Pa", 1000 * POUND_FORCE_N / 0.0254**2),
        ("180 deg", "rad", math.pi),
        ("90°", "rad", math.pi / 2),
        ("60 rpm", "rad/s", math.tau),
        ("1 Hz", "rad/s", math.tau),
        ("60 1/min", "rad/s", math.tau),
        ("1 rev/s", "rad/s", math.tau),
        ("120 rpm", "Hz", 2),
        ("20 °C", "K", 293.15),
        ("212 degF", "degC", 100),
        ("9 degF", "delta_degC", 5),
        ("5 %", "", 0.05),
        ("0.05", "", 0.05),
    ],
)
def test_conversion(text, unit, expected):
    assert parse_quantity(text, unit) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("32", "m", "has no unit"),
        ("20", "rad", "has no unit"),
        ("20 %", "rad", "wrong kind"),
        ("20 deg", "", "wrong kind"),
        ("3 kg", "N", "wrong kind"),
        ("3,5 mm", "m", "Use a point"),
        ("1 500 mm", "m", "more than one number"),
        ("1/2 in", "m", "more than one number"),
        ("nan m", "m", "finite"),
        ("inf m", "m", "finite"),
        ("1e999 m", "m", "finite"),
        ("3 mmm", "m", '"mm"'),
        ("3 kgs_", "kg", "unknown unit"),
        ("15 ton", "kg", "tonne"),
        ("3 dB", "", "unknown unit"),
        ("1 m**9**9**9", "m", "cannot be read"),
        ("1 ((m))", "m", "cannot be read"),
        ("1 m*", "m", "cannot be read"),
        ("1 (ym^9*ym^9)^-9", "m", "cannot be read"),
        ("1 __import__('os')", "m", "cannot be read"),
        ("1 " + "m*" * 100 + "m", "m", "longer than 80"),
    ],
)
def test_refusal_gives_the_cause_and_an_example(text, unit, cause):
    with pytest.raises(InputError, match=f"{cause}.*Write it like"):
        parse_quantity(text, unit)


def test_the_everyday_units_agree_with_pint():
    registry = pint.UnitRegistry()
    for name in EVERYDAY:
        expected = registry.Quantity(7.0, name).to_base_units()
        si_unit = "*".join(f"{base}^{power}" for base, power in expected.unit_items())
        assert parse_quantity(f"7 {name}", si_unit) == pytest.approx(expected.magnitude), name


def test_everyday_units_do_not_load_pint():
    script = (
        "import sys; from windpump.inputs.quantities import parse_quantity;"
        "parse_quantity('60 L/min', 'm^3/s'); sys.exit('pint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


PIECES = [*"*/^().-19 ", "m", "mm", "kg", "nan", "inf", "degC", "dB", "pi", "e", "°", "%", "_"]


@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join) | st.text(max_size=20))
def test_any_unit_gives_a_finite_number_or_a_message(unit):
    try:
        assert math.isfinite(parse_quantity(f"2 {unit}", "m"))
    except InputError as error:
        assert "Write it like" in str(error)
