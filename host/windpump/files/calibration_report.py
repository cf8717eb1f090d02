"""A calibration as rows of figures, and as one self-contained page of curves."""

from dataclasses import dataclass
from html import escape
from pathlib import Path

import numpy as np

from windpump.errors import InputError
from windpump.files.charts import BLUE, GREY, RED, Axis, Series, line_chart
from windpump.models.calibration import Fit, relative_error
from windpump.models.numerics import Floats

FACTOR_NAMES = {
    "rotor_torque": "Rotor torque",
    "drive_efficiency": "Drive efficiency",
    "leakage": "Leakage",
    "grip": "Rope grip",
    "wind": "Wind at the rotor",
    "flow_meter": "Flow meter (not applied)",
}
_BINS = 8


@dataclass(frozen=True, eq=False)
class Curve:
    """Measured against modelled. `before` is the machine file alone, and `after` the fit."""

    title: str
    x_label: str
    y_label: str
    x: Floats
    measured: Floats
    before: Floats
    after: Floats

    @property
    def errors(self) -> tuple[float, float]:
        return relative_error(self.before, self.measured), relative_error(self.after, self.measured)

    def rows(self) -> list[tuple[float, ...]]:
        """Means of x, measured, before and after, over equal groups of intervals by rising x."""
        columns = np.column_stack([self.x, self.measured, self.before, self.after])
        groups = np.array_split(columns[np.argsort(self.x)], min(_BINS, len(columns)))
        return [tuple(group.mean(axis=0).round(2).tolist()) for group in groups]


def curves_of(fit: Fit) -> dict[str, Curve]:
    used, before, after = fit.used, fit.before, fit.after
    speed = used.wind_m_s, used.rpm, before.rpm, after.rpm
    flow = used.rpm, used.flow_l_min, before.flow_l_min, after.flow_l_min
    return {
        "speed": Curve("Speed against wind", "Wind, m/s", "Speed, rpm", *speed),
        "flow": Curve("Flow against speed", "Speed, rpm", "Flow, L/min", *flow),
    }


def factor_lines(fit: Fit) -> list[tuple[str, str]]:
    """Each factor that was fitted, with its standard uncertainty."""
    return [
        (label, f"{fit.factors[name]:.3f} +/- {fit.uncertainty[name]:.1%}")
        for name, label in FACTOR_NAMES.items()
        if fit.uncertainty[name]
    ]


def write_report(path: Path, pump_name: str, fit: Fit, notes: list[str]) -> None:
    title = escape(f"Calibration of {pump_name}")
    rows = "".join(f"<tr><td>{label}</td><td>{text}</td></tr>" for label, text in factor_lines(fit))
    page = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f'<meta name="viewport" content="width=device-width"><title>{title}</title>',
        "<style>body{font:15px/1.5 system-ui;max-width:40rem;margin:2rem auto;padding:0 1rem}",
        "td{padding-right:2rem}</style>",
        f"<h1>{title}</h1><p>Each factor is the fitted value over the machine file's.</p>",
        f"<table>{rows}</table>",
        *(f"<p>{escape(note)}</p>" for note in notes),
        *(f"<h2>{curve.title}</h2>{_chart(curve)}" for curve in curves_of(fit).values()),
        "</html>",
    ]
    try:
        path.write_text("\n".join(page), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None


def _chart(curve: Curve) -> str:
    x, _, before, after = np.array(curve.rows()).T
    series = [
        Series("Measured", curve.x, curve.measured, GREY, dots=True),
        Series("Machine file", x, before, RED, dashed=True),
        Series("Fitted", x, after, BLUE),
    ]
    return line_chart(curve.title, series, Axis(curve.x_label), Axis(curve.y_label))
